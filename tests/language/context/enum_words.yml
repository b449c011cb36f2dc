variables:
  mood: { type: "enum(calm, cross)", default: calm }
  patrol: { type: object, properties: { way: "enum(out, back)" }, default: { way: back } }
flows:
  start:
    - log: "${mood == calm} ${cross != mood} ${patrol.way == back}" # expect: true true true
