# run: {"clock": "manual", "now": "2030-01-01T08:00:00Z"}
flows:
  start:
    - wait: { until: "${now() >= '2030-01-01T09:00:00Z'}" }
    - log: the shop opens
# expect: waiting ["condition"]
# resume: {"advance_ms": 7200000}
# expect: 7200000ms the shop opens
