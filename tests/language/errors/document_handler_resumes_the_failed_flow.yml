on_error: rescue
flows:
  start:
    - call: inner
    - log: start goes on
  inner:
    - log: "${1 / 0}"
    - log: inner goes on
  rescue:
    - log: "rescued ${_error.code} on line ${_error.line}"
    - set: { variable: _error_handled, value: true }
# expect: error division_by_zero
# expect: rescued division_by_zero on line 7
# expect: inner goes on
# expect: start goes on
