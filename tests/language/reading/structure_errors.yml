version: "1.0" # diagnostic: unsupported_version
metadata: { type: behavior } # diagnostic: missing_key
imports:
  - { file: gone.yml, as: gone } # diagnostic: missing_import
  - { file: structure_errors.yml, as: me } # diagnostic: import_cycle
  - { file: "", as: skipped }
variables:
  n: { type: int, default: 1.5 } # diagnostic: type_mismatch
  m: { type: "list<int" } # diagnostic: invalid_type
  p: { computed: "${q}" }
  q: { computed: "${p}" } # diagnostic: variable_cycle
flows:
  start:
    triggers:
      - time_range: "25:00-26:00" # diagnostic: invalid_schedule
      - schedule: "* * * *" # diagnostic: invalid_schedule
    actions:
      - log: "${1 +}" # diagnostic: invalid_expression
      - wait: soon # diagnostic: invalid_value
      - cond: [{ when: yes, then: [] }] # diagnostic: type_mismatch
      - cond: [{ when: "${a} > 1", then: [] }] # diagnostic: invalid_expression
      - [nested] # diagnostic: invalid_structure
  twice: []
  twice: [] # diagnostic: duplicate_key
