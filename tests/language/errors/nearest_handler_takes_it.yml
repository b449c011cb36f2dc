# run: {"mocks": {"fail": {"error": "no"}}}
on_error: last_resort
flows:
  start:
    on_error:
      - log: "caller saw ${_error.flow}.${_error.action}: ${_error.message}"
      - set: { variable: _error_handled, value: true }
    actions:
      - fail: { on_error: [{ log: own }, { set: { variable: _error_handled, value: true } }] }
      - call: inner
      - log: after the call
  inner:
    - fail
    - log: never
  last_resort: [{ log: never }]
# expect: do fail {}
# expect: error action_failed
# expect: own
# expect: do fail {}
# expect: error action_failed
# expect: caller saw inner.fail: no
# expect: after the call
