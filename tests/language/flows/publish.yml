flows:
  start:
    - publish: { topic: door.opened, payload: { by: "${1 + 1}" } } # expect: publish door.opened {"by":2}
    - publish: { event: Knocked, data: 3 } # expect: publish Knocked 3
