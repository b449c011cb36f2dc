flows:
  start:
    - walk: { to: gate, await: completion, duration: 9s } # expect: do walk {"to":"gate","duration":"9s"}
    # expect: waiting ["action"]
    # resume: {"wait": "w2"}
    # expect: refused: the wait 'w2' is not open
    # resume: {"wait": "w1"}
    - roll: { result_variable: die, on_success: { log: "rolled ${die}" } } # expect: do roll {}
    # expect: waiting ["action"]
    # resume: {"wait": "w2", "result": 6}
    # expect: rolled 6
    - pick_lock: { on_failure: { log: "${_error.message}" } } # expect: do pick_lock {}
    # expect: waiting ["action"]
    # resume: {"wait": "w3", "error": "snapped"}
    # expect: snapped
    - kick: { await: completion } # expect: do kick {}
    # expect: waiting ["action"]
    # resume: {"wait": "w4", "error": "ouch"}
    # expect: error action_failed
    # expect: failed on line 16: ouch
