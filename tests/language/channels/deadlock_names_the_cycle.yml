channels:
  bystander: [{ wait_for: @a.x }]
  a: [{ wait_for: @b.y }, { emit: x }]
  b: [{ wait_for: x }, { emit: y }]
# expect: error deadlock
# expect: failed on line 3: deadlock in the cycle a -> b -> a: bystander waits for @a.x (line 2); a waits for @b.y (line 3); b waits for @x (line 4)
