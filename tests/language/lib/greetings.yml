version: "2.0"
metadata: { id: greetings }
imports:
  - { file: ./manners.yml, as: manners }
config: { word: hail }
context:
  variables:
    unseen: { default: 1 }
flows:
  hello:
    - log: "${config.word}, ${who}"
    - call: manners.bow
    - call: farewell
  farewell:
    - log: farewell from the library
  rest:
    goap: { effects: { rested: true } }
    actions: [snore]
