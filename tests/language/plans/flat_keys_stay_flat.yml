# run: {"world_state": {"stats.energy": 1.0, "note": {"kept": 0.30000000000000004}}}
goals:
  tired: { conditions: { stats.energy: <= 0.3 } }
flows:
  run: { goap: { effects: { stats.energy: -0.7 } }, actions: [{ log: "${stats.energy}" }] }
# expect: plan ["run"]
# expect: step_started run
# expect: 1
# world: {"stats.energy": 0.3, "stats": null, "note": {"kept": 0.30000000000000004}}
