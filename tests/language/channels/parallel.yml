flows:
  start:
    - parallel:
        - [{ wait: 2 }, { set: { variable: slow, value: 1 } }]
        - [{ wait: 1 }, { log: quick }]
        - log: at once
    - log: "joined ${slow}"
    - parallel:
        branches:
          - [{ wait: 5 }, { log: never }]
          - log: "${1 / 0}"
        on_error: [{ log: caught }]
# expect: at once
# expect: 1000ms quick
# expect: 2000ms joined 1
# expect: 2000ms error division_by_zero
# expect: 2000ms caught
