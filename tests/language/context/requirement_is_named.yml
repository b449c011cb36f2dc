# run: {"world_state": {"adult": true, "rank": 1}}
context:
  requirements:
    adult: true
    banned: false
    senior: "${rank > 2}"
flows: { start: [] }
# expect: refused: the requirement 'senior' is not met: ${rank > 2} is false
