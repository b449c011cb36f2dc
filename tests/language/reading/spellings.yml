config: { greeting: hello }
variables: { coins: 2, bag: { rope: 1 } }
flow: opening
flows:
  opening:
    - wave # expect: do wave {}
    - shout: loudly # expect: do shout {"value":"loudly"}
    - log: "${config.greeting} ${coins} ${bag.rope}" # expect: hello 2 1
    - cond: { if: "${coins > 1}", then: { log: rich }, else: beg } # expect: rich
    - if: { condition: coins > 5, then: beg, else: [{ log: modest }] } # expect: modest
    - switch:
        value: "${coins}"
        cases:
          - { case: 1, then: beg }
          - { case: [2, 3], then: { log: few } } # expect: few
        default: beg
    - switch: { value: "${coins > 9}", cases: { true: beg }, default: { log: other } } # expect: other
    - foreach: { as: c, collection: [a], do: { log: "${c}" } } # expect: a
    - call: { flow: double, args: { n: 4 }, into: twice }
    - clear: coins
    - increment: coins
    - goto: closing
  double:
    return: "${n * 2}"
  closing:
    actions:
      return: "${twice + coins}" # expect: result 9
