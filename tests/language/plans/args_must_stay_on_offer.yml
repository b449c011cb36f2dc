# run: {"world_state": {"stock": ["axe"]}}
goals:
  equipped: { conditions: { owned: 2 } }
flows:
  buy:
    goap: { for: { item: "${stock}" }, effects: { owned: +1 } }
    actions: [{ pay: { item: "${item}", await: completion } }]
# expect: plan ["buy","buy"]
# expect: step_started buy
# expect: do pay {"item":"axe"}
# expect: waiting ["action"]
# resume: {"wait": "w1", "world_state": {"stock": ["bow"]}}
# expect: plan ["buy"]
# expect: step_started buy
# expect: do pay {"item":"bow"}
# expect: waiting ["action"]
