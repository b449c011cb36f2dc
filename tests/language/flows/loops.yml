# run: {"world_state": {"i": "kept", "prices": {"rope": 2}}}
flows:
  start:
    - for_each:
        variable: i
        collection: [1, 2]
        do:
          - repeat: { times: "${i}", do: { increment: total } }
    - log: "${i} ${total}" # expect: kept 3
    - for_each: { variable: p, collection: "${prices}", do: { log: "${p.key} ${p.value}" } } # expect: rope 2
    - for_each: { variable: p, collection: "${missing}", do: never }
    - repeat: { times: 0, do: never }
    - repeat:
        times: 9
        as: round
        do:
          - if: { condition: "${round == 2}", then: { return: "${round}" } } # expect: result 2
