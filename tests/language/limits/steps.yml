# run: {"options": {"max_steps": 50}}
flows:
  start:
    on_error: [{ log: a limit cannot be handled }]
    actions:
      - goto: start
# expect: error step_limit
# expect: failed on line 6: the run took more than 50 steps in one request; look for an endless loop, or raise max_steps
