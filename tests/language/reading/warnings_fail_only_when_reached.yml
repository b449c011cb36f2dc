imports: [{ schema: nowhere.yaml, types: [Thing] }] # diagnostic: missing_schema
variables:
  a: { type: Thing }
  b: { type: flaot } # diagnostic: unknown_type
flows:
  start:
    actons: [] # diagnostic: unknown_key
    actions:
      - log: fine # expect: fine
      - goto: nowhere # diagnostic: unknown_flow
  unused:
    - log: "${lenght(a)}" # diagnostic: unknown_function
  greet:
    triggers: [{ event: met }] # diagnostic: idle_trigger
    goap: { for: { who: [ann] }, effects: { greeted: true } }
# expect: error unknown_flow
# expect: failed on line 10: there is no flow 'nowhere'
