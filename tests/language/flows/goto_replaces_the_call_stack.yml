flows:
  start:
    - call: middle
    - log: never
  middle:
    - local: { variable: lost, value: 1 }
    - goto: { flow: "e${'nd'}", args: { n: 2 } }
  end:
    - log: "${n} ${args.n} ${lost}" # expect: 2 2 null
