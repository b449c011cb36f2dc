channels:
  door:
    - wait_for: player.knocked
    - log: "${_signal.payload} knocks"
  bell:
    - wait: { until: "@player_left", duration: 2s }
    - log: rang
# expect: waiting ["signal","signal"]
# resume: {"signal": "player.knocked", "payload": 3}
# expect: door: 3 knocks
# expect: 2000ms bell: rang
