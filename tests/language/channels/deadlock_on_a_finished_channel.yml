channels:
  a: [{ wait_for: @b.y }]
  b: [{ if: { condition: false, then: { emit: y } } }]
# expect: error deadlock
# expect: failed on line 2: deadlock: a waits for @b.y (line 2), which nothing still running emits
