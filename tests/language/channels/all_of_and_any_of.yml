channels:
  quick: [{ wait: 1 }, { emit: q }]
  slow: [{ wait: 2500ms }, { emit: s }]
  all: [{ wait_for: { signals: [@quick.q, @slow.s], mode: all_of } }, { log: "${_signal.name}" }]
  any: [{ wait_for: { any_of: [s, q] } }, { log: "${_signal.name}" }]
# expect: 1000ms quick: emit q
# expect: 1000ms any: q
# expect: 2500ms slow: emit s
# expect: 2500ms all: s
