--- # An error in an annotation leaves the flows to be judged, and causes no findings
goals: { rich: { conditions: { gold: ">= 5" } } }
flows:
  earn: { goap: { effects: { gold: "+1 or 2" } } } #! invalid_value
  orphan: [wave] #! unused_flow
--- # An error in a flow leaves the annotations to be judged, and causes no findings
context: { variables: { price: 5 } }
goals: { rich: { conditions: { gold: ">= 5" } } } #! unreachable_goal
flows:
  start:
    - cond:
        - { when: "${price >}", then: { return: 1 } } #! invalid_expression
        - { when: "${world.open}", then: wave }
    - goto: { args: { to: shop } } #! missing_key
    - wave #! dead_code
  shop: [wave]
--- # An error in the header hides nothing
version: "9"  #! unsupported_version
metadata: { id: future }
context: { variables: { idle: 1 } } #! unused_variable
--- # A missing import may have held anything
imports: [{ file: imported/absent.yml }] #! missing_import
goals: { eat: { conditions: { fed: true } } }
