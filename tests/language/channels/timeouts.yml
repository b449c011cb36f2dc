channels:
  patient:
    - wait_for: { signal: knock, timeout: 5s, on_timeout: give_up }
    - log: never
  give_up: [{ emit: left }]
  watcher:
    - wait_for: @patient.left
    - wait_for: { signal: "@give_up.left" }
    - wait_for: { signal: knock, timeout: 1 }
# expect: 5000ms give_up: emit left
# expect: 6000ms watcher: error timeout
# expect: failed on line 9: time ran out while waiting for @knock
