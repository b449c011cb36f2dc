# run: {"mocks": {"sell": {"result": "n/a"}}}
goals:
  paid: { conditions: { gold: ">= 5" } }
flows:
  trade: { goap: { effects: { gold: +5 } }, actions: [{ sell: { into: gold } }] }
  toil: { goap: { effects: { gold: +5 }, cost: 2 } }
# expect: plan ["trade"]
# expect: step_started trade
# expect: do sell {}
# expect: error type_mismatch
# expect: step_finished trade
# expect: plan ["toil"]
# expect: step_started toil
# world: {"gold": 5}
