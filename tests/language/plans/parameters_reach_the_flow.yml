goals:
  away: { conditions: { at: mine } }
flows:
  walk:
    goap:
      for: { place: [home, mine] }
      effects: { at: "${place}" }
    actions: [{ move_to: "${args.place} ${place}" }]
# expect: plan ["walk"]
# expect: step_started walk
# expect: do move_to {"value":"mine mine"}
