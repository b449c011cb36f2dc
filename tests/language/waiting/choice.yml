flows:
  start:
    - choice:
        prompt: "${1 + 1} ways"
        into: picked
        options:
          - { label: secret, condition: "${knows}", then: { log: never } }
          - { label: left, value: west, then: { log: "${picked}" } }
          - right
# expect: do choice {"prompt":"2 ways","options":[{"index":1,"label":"left"},{"index":2,"label":"right"}]}
# expect: waiting ["choice"]
# resume: {"wait": "w1", "choice": 0}
# expect: refused: 'choice' must be the index of an option on offer: 1, 2
# resume: {"wait": "w1", "choice": 1}
# expect: west
