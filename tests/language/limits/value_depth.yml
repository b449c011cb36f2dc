flows:
  start:
    - repeat: { times: 999, do: { set: { variable: x, value: { inner: "${x}" } } } }
# expect: error value_limit
# expect: failed on line 3: the value is nested more than 128 deep
