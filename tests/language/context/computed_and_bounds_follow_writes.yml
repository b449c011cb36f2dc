# run: {"world_state": {"hero": {"energy": 0.5}}}
context:
  variables:
    energy: { source: "${hero.energy}", min: 0, max: 1 }
    tired: { computed: "${energy < 0.3}" }
    mood: { computed: "${tired ? 'cross' : 'calm'}" }
flows:
  start:
    - decrement: { variable: energy, by: 2 }
    - log: "${energy} ${mood}" # expect: 0 cross
    - wait: { until: "${!tired}" } # expect: waiting ["condition"]
    # resume: {"world_state": {"hero": {"energy": "lots"}}}
    # expect: refused: 'tired' cannot be worked out: cannot compare the text "lots" with the number 0.3
    # resume: {"world_state": {"hero": {"energy": 0.9}}}
    - log: "${energy} ${mood}" # expect: 0.9 calm
