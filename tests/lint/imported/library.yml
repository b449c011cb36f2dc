version: "2.0"
metadata: { id: library }
flows:
  idle: []
  greet:
    - log: "${visitor} ${nobody_sets_this}"
    - return: done
    - log: never
  cook:
    goap: { preconditions: { has_wood: true }, effects: { fed: true } }
  dance:
    goap: { effects: { merry: true } }
