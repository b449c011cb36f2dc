flows:
  start:
    - repeat: { times: 99, do: { set: { variable: x, value: "${[x, x]}" } } }
# expect: error value_limit
# expect: failed on line 3: the value is larger than 16 MiB
