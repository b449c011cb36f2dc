# run: {"world_state": {"given": 1, "hero": {"wit": 7}, "nulled": null, "count": "5", "flag": "true"}}
context:
  variables:
    doubled: { computed: "${sourced * 2}" }
    given: { source: "${hero.wit}", default: 9 }
    sourced: { source: "${hero.wit}", default: 9 }
    absent: { source: "${ghost.wit}", default: 9 }
    nulled: { default: 3 }
    count: { type: int }
    flag: { type: bool }
    pause: { type: duration, default: 1.5s }
    nothing: { type: int }
goals:
  g: { conditions: { stats.luck: 0, title: "" } }
flows:
  start:
    - log: "${pause * 2}" # expect: 3s
# world: {"given": 1, "sourced": 7, "doubled": 14, "absent": 9, "nulled": 3, "count": 5, "flag": true, "nothing": null, "stats": {"luck": 0}, "title": ""}
