on_error: [{ log: "${'c' * 1}" }]
flows:
  start:
    on_error: [{ log: "${b.b}" }]
    actions:
      - log: { message: "${1 / 0}", on_error: [{ log: "${a.a}" }] }
# expect: error division_by_zero
# expect: error null_access
# expect: error null_access
# expect: error type_error
# expect: failed on line 1: '*' needs a number, not the text "c"
