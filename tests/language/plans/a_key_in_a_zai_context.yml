imports: [{ file: ../lib/clerk.zai }]
goals:
  done: { conditions: { Clerk.stamped: ">= 2" } }
flows:
  stamp:
    goap: { effects: { Clerk.stamped: +1 } }
    actions: [{ call: { flow: clerk.Stamp, args: { form: B7 } } }]
# expect: plan ["stamp","stamp"]
# expect: step_started stamp
# expect: step_started stamp
# world: {"Clerk": {"stamped": 2}}
