imports:
  - { file: ../lib/errand.nms, as: story }
  - { file: ../lib/clerk.zai }
flows:
  start:
    - call: { flow: visit, args: { errands: 100, reason: mine } }
    - log: back
  visit:
    - call: story.ask
    - call: { flow: clerk.Stamp, args: { form: B7 } }
    - log: "${_result} ${errands} ${reason}"
    - call: story.encore
# expect: do choice {"options":[{"index":0,"label":"Yes"}]}
# expect: waiting ["choice"]
# resume: {"wait": "w1", "choice": 0}
# expect: do play_sound {"id":"chime","count":1}
# expect: {"ok":false,"code":11,"message":null} 100 mine
# expect: do play_sound {"id":"bow"}
# expect: back
# world: {"errands": 1, "Clerk": {"stamped": 11}}
