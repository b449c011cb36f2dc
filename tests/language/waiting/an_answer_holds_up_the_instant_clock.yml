channels:
  a: [{ ask: { await: completion } }]
  b: [{ wait: 1 }, { log: late }]
# expect: a: do ask {}
# expect: waiting ["action","timer"]
# resume: {"wait": "w1"}
# expect: 1000ms b: late
