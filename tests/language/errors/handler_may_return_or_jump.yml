flows:
  start:
    - call: fallback
    - log: "${_result}"
    - log: { message: "${1 / 0}", on_error: { goto: recover } }
  fallback:
    on_error: [{ set: { variable: _error_handled, value: true } }, { return: spare }]
    actions: [{ log: "${a.b}" }, { log: never }]
  recover:
    - log: "recovering from ${_error.code}"
# expect: error null_access
# expect: spare
# expect: error division_by_zero
# expect: recovering from division_by_zero
