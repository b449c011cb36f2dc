goals:
  inside: { conditions: { inside: true } }
flows:
  door:
    goap: { effects: { inside: true, tidy: true } }
    on_error: [{ log: locked }]
    actions: [{ log: "${key.cut}" }]
  window:
    goap: { effects: { inside: true }, cost: 5 }
# expect: plan ["door"]
# expect: step_started door
# expect: error null_access
# expect: locked
# expect: step_finished door
# expect: plan ["window"]
# expect: step_started window
# world: {"inside": true, "tidy": false}
