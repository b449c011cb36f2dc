# run: {"world_state": {"stats": {"hp": 0, "mp": 1}}}
flows:
  start: [{ wait: { until: "${stats.hp > 0}" } }]
# expect: waiting ["condition"]
# resume: {"world_state": {"stats.hp": 20, "stats.mp": null}}
# world: {"stats": {"hp": 20}, "stats.hp": null}
