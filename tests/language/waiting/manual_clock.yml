# run: {"clock": "manual", "now": "2030-01-01T00:00:00Z"}
flows:
  start:
    - set: { variable: pause, value: "${1s}" }
    - repeat: { times: 3, do: [{ wait: "${pause}" }, { log: "${now()} ${type_of(pause)}" }] }
# expect: waiting ["timer"]
# resume: {"advance_ms": 999}
# expect: waiting ["timer"]
# resume: {"advance_ms": 1500}
# expect: 1000ms 2030-01-01T00:00:01Z duration
# expect: 2000ms 2030-01-01T00:00:02Z duration
# expect: waiting ["timer"]
# resume: {"advance_ms": 501}
# expect: 3000ms 2030-01-01T00:00:03Z duration
