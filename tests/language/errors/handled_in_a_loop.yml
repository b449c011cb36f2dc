flows:
  start:
    on_error: { set: { variable: _error_handled, value: true } }
    actions:
      - for_each: { variable: n, collection: [0, 2], do: { log: "${4 / n}" } }
# expect: error division_by_zero
# expect: 2
