x-defaults: &defaults { volume: 1, loop: false }
flows:
  start:
    - &ring { play: { <<: *defaults, volume: 2 } } # expect: do play {"volume":2,"loop":false}
    - *ring # expect: do play {"volume":2,"loop":false}
