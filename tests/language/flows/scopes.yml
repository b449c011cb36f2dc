# run: {"world_state": {"gold": 1, "hero": {"hp": 5, "name": "Ada"}}}
flows:
  start:
    - set: { variable: x, value: outer }
    - call: inner
    - log: "${x} ${gold} ${fresh} ${shared} ${_result}" # after the call
    - set: { variable: hero.hp, value: 4 }
    - set: { variable: camp.fire.lit, value: true }
    - clear: hero.name
  inner:
    - local: { variable: x, value: inner }
    - set: { variable: gold, value: 2 }
    - set: { variable: fresh, value: 3 }
    - global: { variable: shared, value: 4 }
    - log: "${x} ${document.x}"
    - return: done
# expect: inner outer
# expect: outer 2 null 4 done
# world: {"hero": {"hp": 4}, "camp": {"fire": {"lit": true}}, "_result": null}
