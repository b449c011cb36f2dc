# run: {"flow": "start", "args": {"who": "Ada"}}
imports:
  - { file: ../lib/greetings.yml, as: lib }
flows:
  start:
    - call: lib.hello
    - call: lib.manners.bow
    - log: "${unseen} ${config}"
  farewell:
    - log: the wrong farewell
# expect: hail, Ada
# expect: do bow {}
# expect: farewell from the library
# expect: do bow {}
# expect: null null
