# run: {"world_state": {"x": 0, "hero": {"hp": 5}}}
channels:
  a:
    - set: { variable: x, value: 1 }
    - decrement: hero.hp
    - global: { variable: y, value: 2 }
    - log: "${x} ${hero.hp}" # expect: a: 1 4
    - emit: done # expect: a: emit done
  b:
    - wait_for: done
    - log: "${x} ${hero.hp} ${y}" # expect: b: 0 5 2
# world: {"x": 0, "hero": {"hp": 5}}
