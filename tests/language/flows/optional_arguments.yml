flows:
  start:
    - call: { flow: greet, args: { name: Ada } } # expect: Ada
    - call: { flow: greet, args: { mood: glad } } # expect: stranger
    - call: greet # expect: stranger
  greet:
    - log: "${args.name ?? 'stranger'}"
