flows:
  start:
    on_error:
      - increment: errors
      - if: { condition: "${errors == 1}", then: { set: { variable: _error_handled, value: true } } }
    actions:
      - log: "${1 / 0}" # expect: error division_by_zero
      - log: "${a.b}" # expect: error null_access
      - log: never
# world: {"errors": 2}
