flows:
  start:
    - repeat: { times: 20, do: { local: { variable: x, value: "${x + x + 'ab'}" } } }
    - repeat: { times: 9999, do: { set: { variable: y, value: "${x + '!'}" } } }
# expect: error memory_limit
# expect: failed on line 4: the run needs more than 256 MiB of memory
