flows:
  start:
    - call: { flow: countdown, args: { n: 1000 }, into: said }
    - log: "${said}"
    - goto: { flow: last, within_call: true }
    - log: never
  countdown:
    - if:
        condition: "${n > 0}"
        then: { goto: { flow: countdown, args: { n: "${n - 1}" }, within_call: true } }
    - launch: { await: completion }
    - return: "lift-off at ${n}"
  last: [{ log: last }]
# expect: do launch {}
# expect: waiting ["action"]
# resume: {"wait": "w1"}
# expect: lift-off at 0
# expect: last
