flows:
  start:
    - show: [no, yes, on, ~, True, 0x1F, 1e3, 007, "1", 12345678901234567890, !!str 5]
      # expect: do show {"value":["no","yes","on",null,true,31,1000,7,"1","12345678901234567890","5"]}
    - log: 1.50 # expect: 1.50
    - set: { variable: a, value: "42" }
    - set: { variable: b, value: "007" }
    - set: { variable: c, value: "true" }
    - set: { variable: d, value: "${'5'}" }
    - return: "null"
# world: {"a": 42, "b": "007", "c": true, "d": "5"}
