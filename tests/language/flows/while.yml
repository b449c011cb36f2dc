flows:
  start:
    - while: { condition: "${false}", do: [{ log: never }] }
    - while:
        condition: "${(n ?? 0) < 2}"
        do:
          - increment: n
          - knock: { await: completion }
    - while: { condition: "${1 / 0}", on_error: [{ set: { variable: _error_handled, value: true } }] }
    - log: "after ${n}"
    - while: { condition: true }
# run: {"options": {"max_steps": 50}}
# expect: do knock {}
# expect: waiting ["action"]
# resume: {"wait": "w1"}
# expect: do knock {}
# expect: waiting ["action"]
# resume: {"wait": "w2"}
# expect: error division_by_zero
# expect: after 2
# expect: error step_limit
# expect: failed on line 11: the run took more than 50 steps in one request; look for an endless loop, or raise max_steps
