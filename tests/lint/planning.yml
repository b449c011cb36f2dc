--- # A sound domain
context: { variables: { has_key: false } }
goals:
  fed: { conditions: { hunger: "<= 0.3", wounded: false } }
flows:
  unlock: { goap: { preconditions: { has_key: true, open: false }, effects: { open: true } } }
  earn: { goap: { effects: { gold: "+1", wounded: true } } }
  eat:
    goap:
      preconditions: { open: true, gold: [">= 5", "< 90"], hunger: "> 0.5" }
      effects: { hunger: "-0.7", gold: "-5" }
--- # Goals that no effect leads to
context: { variables: { energy: { max: 1 }, indoors: true } }
goals:
  untouched: { conditions: { famous: true } } #! unreachable_goal: no action changes 'famous'
  wrong_way: { conditions: { gold: "< 0" } } #! unreachable_goal: brings about 'gold < 0'
  past_the_bound: { conditions: { energy: ">= 2" } } #! unreachable_goal
  wrong_word: { conditions: { place: tavren } } #! unreachable_goal: did you mean 'tavern'?
  only_a_guard: { conditions: { indoors: true } } #! unreachable_goal
  guarded: { conditions: { indoors: true, gold: ">= 5", energy: 1, place: "!= home" } }
  too_little: { conditions: { level: "> 3" } } #! unreachable_goal
  enough: { conditions: { level: ">= 3" } }
flows:
  work: { goap: { effects: { gold: "+1", energy: "+0.1", place: tavern, level: 3 } } }
--- # A key that is locked behind its own door
goals:
  loot: { conditions: { has_gem: true } } #! unreachable_goal: in a circle
  travel: { conditions: { has_map: true } }
flows:
  unlock: { goap: { preconditions: { has_key: true }, effects: { is_open: true } } }
  take: { goap: { preconditions: { is_open: true }, effects: { has_key: true, has_gem: true } } }
  go_in: { goap: { preconditions: { outside: true }, effects: { outside: false, indoors: true } } }
  go_out: { goap: { preconditions: { indoors: true }, effects: { indoors: false, outside: true } } }
  light: { goap: { preconditions: { indoors: true }, effects: { is_lit: true } } }
  search: { goap: { preconditions: { is_lit: true }, effects: { has_map: true } } }
--- # Expressions and computed variables can provide anything
context:
  variables:
    rich: { computed: "${purse.gold > 10}" }
goals:
  wealth: { conditions: { rich: true } }
  travel: { conditions: { place: mine } }
  custom: { when: "${wood > stone}" }
flows:
  earn: { goap: { effects: { purse.gold: "+1" } } }
  walk: { goap: { for: { to: [home, mine] }, effects: { place: "${to}" } } }
  chop: { goap: { effects: { wood: "+1" } } }
  dump: { goap: { effects: { stone: "-1" } } }
--- # Preconditions that nothing provides
context:
  variables: { has_map: false }
  requirements: { is_adult: true }
goals: { out: { conditions: { escaped: true } } }
flows:
  start:
    - set: { variable: lucky, value: true }
  escape:
    goap:
      preconditions:
        has_rope: true #! unprovided_precondition: no action changes 'has_rope'
        watched: false #! unprovided_precondition
        coins: ">= 1" #! unprovided_precondition: brings about 'coins >= 1'
        has_map: true
        is_adult: true
        lucky: true
      effects: { escaped: true, coins: "-1" }
--- # Actions that serve no goal
goals: { rich: { conditions: { gold: ">= 9" } } }
flows:
  sell: { goap: { preconditions: { at: market, asleep: "!= true" }, effects: { gold: "+3" } } }
  to_market: { goap: { effects: { at: market }, cost: "${load}" } }
  unload: { goap: { effects: { load: "-1" } } }
  wake: { goap: { effects: { asleep: false } } }
  doze: { goap: { effects: { asleep: true } } } #! useless_action
  to_temple: { goap: { effects: { at: temple } } } #! useless_action
  donate: { goap: { preconditions: { at: temple }, effects: { gold: "-1" } } } #! useless_action
  wait: { goap: { cost: 1 } } #! useless_action: it has no effects
  yawn:
    triggers: { event: dusk }
    goap: { effects: { yawned: true } }
--- # Actions without goals are a library's
flows:
  cook: { goap: { preconditions: { has_wood: true }, effects: { fed: true } } }
--- # Keys one letter apart
context: { variables: { stamina: 1 } } #! unused_variable
goals: { armed: { conditions: { has_sword: true, tired: false } } }
flows:
  forge:
    goap:
      preconditions: { energy: ">= 1" }
      effects: { has_sword: true, energy: "-1", tired: false }
  rest: { goap: { effects: { energy: "+1" } } }
  steal:
    goap:
      preconditions:
        stamnia: ">= 1" #! similar_key: did you mean 'stamina'?
        enrgy: ">= 1" #! similar_key: did you mean 'energy'?
        Tired: false #! similar_key: did you mean 'tired'?
      effects:
        has_swords: true #! similar_key: did you mean 'has_sword'?
        enrgy: "-1"
        tired: false
--- # Keys that differ on purpose
goals: { all: { conditions: { wood: 1, slot1: 1, pos.x: 1, plank: 1, plant: 1 } } }
flows:
  one: { goap: { effects: { wood: 1, slot1: 1, pos.x: 1, plank: 1, plant: 1 } } }
  two: { goap: { effects: { wood: 1, food: 1, slot2: 1, slot12: 1, pos.y: 1 } } }
--- # Free actions
context: { variables: { calm: { max: 1 } } }
flows:
  beg: { goap: { effects: { gold: "+1" }, cost: 0 } } #! free_action: changing 'gold'
  gloat: { goap: { preconditions: { gold: "> 0" }, effects: { gold: "+1" }, cost: 0 } } #! free_action
  work: { goap: { effects: { gold: "+1" } } }
  look: { goap: { effects: { seen: true }, cost: 0 } }
  breathe: { goap: { effects: { calm: "+0.1" }, cost: 0 } }
  spend: { goap: { preconditions: { gold: "> 0" }, effects: { gold: "-1", fun: "+1" }, cost: 0 } }
  once: { goap: { preconditions: { seen: false }, effects: { seen: true, fun: "+1" }, cost: 0 } }
--- # Conditions that exclude each other
flows:
  a: { goap: { preconditions: { n: [">= 5", "< 5"] } } } #! impossible_condition: 'n < 5'
  b: { goap: { preconditions: { n: [">= 5", "<= 5"] } } }
  c: { goap: { preconditions: { place: [home, mine] } } } #! impossible_condition
  d: { goap: { preconditions: { place: ["!= home", "!= mine"], n: [3, "> 1"] } } }
--- # Imported actions provide, and are not judged
imports: [{ file: imported/library.yml, as: lib }]
goals: { eat: { conditions: { fed: true } } }
flows:
  chop: { goap: { effects: { has_wood: true } } }
