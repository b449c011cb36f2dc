flows:
  start:
    - call: start
# expect: error depth_limit
# expect: failed on line 3: calls are nested more than 256 deep
