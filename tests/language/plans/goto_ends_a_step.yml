# run: {"plan": ["open", "tend", "lib.rest"]}
imports: [{ file: ../lib/greetings.yml, as: lib }]
flows:
  open:
    goap: { effects: { open: true } }
    actions: [{ goto: tend }]
  tend:
    goap: { preconditions: { open: true } }
    actions: [{ goto: routine }]
  routine:
    triggers: [{ condition: true }]
    actions: [{ log: once }, { goto: routine }]
# expect: step_started open
# expect: step_started tend
# expect: once
# expect: step_started lib.rest
# expect: do snore {}
# world: {"open": true, "rested": true}
