goals:
  rich: { conditions: { gold: ">= 3" } }
flows:
  dig: { goap: { effects: { gold: +1 } }, actions: [{ set: { variable: gold, value: 50 } }] }
# expect: plan ["dig","dig","dig"]
# expect: step_started dig
# world: {"gold": 50}
