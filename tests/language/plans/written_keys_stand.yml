# run: {"world_state": {"gold": 9, "price": 2, "bag": {"pies": 0}}}
goals:
  fed: { conditions: { bag.pies: 1 } }
flows:
  buy:
    goap:
      effects: { gold: -5, bag.pies: +1, spent: "+${price}" }
    actions:
      - decrement: { variable: gold, by: 4 }
      - set: { variable: price, value: 100 }
# expect: plan ["buy"]
# expect: step_started buy
# world: {"gold": 5, "bag": {"pies": 1}, "spent": 2}
