--- # Without a context, any name may be from the world state
flows:
  start:
    - set: { variable: target, value: "${npc.enemy ?? weather}" }
    - log: "${traget}" #! undefined_variable: did you mean 'target'?
    - for_each: { variable: item, collection: "${items}", do: { log: "${item}" } }
--- # With one, a plain name is expected to be declared
context: { variables: { price: 5, mood: { type: "enum(glad, sad)" } } }
flows:
  start:
    - log: "${price} ${npc.name} ${event} ${_result} ${bonus ?? 0} {{ title | default: 'sir' }}"
    - log: "${mood == glad} ${npc.job is smith} ${exists x in npc.bag: x > 1}"
    - log: "{% for ware in npc.wares %}{{ ware }} {{ forloop.index }}{% endfor %}"
    - log: "${discount}" #! undefined_variable: the context does not declare it
    - call: { flow: offer, args: { amount: 3 } }
  offer:
    - log: "${amount} ${args.amount}"
    - log: "${args.currency}" #! undefined_variable: no call or goto passes it
--- # Unused variables
context:
  variables:
    read: 1
    written: 1
    planned: 1
    input: 1
    output: { computed: "${input + 1}" }
    idle: 1 #! unused_variable: declared but never used
flows:
  start:
    - set: { variable: result, value: "${document.read}" }
    - call: helper
  act: { goap: { effects: { planned: "+1" } } }
  helper:
    - set: { variable: written, value: 2 }
    - global: { variable: published, value: 2 }
    - increment: score
    - set: { variable: npc.name, value: Ada }
    - set: { variable: wasted, value: 2 } #! unused_variable: set but never read
    - local: { variable: scratch, value: 2 } #! unused_variable
--- # A callee's variable is gone when it returns
flows:
  start:
    - call: count_arrows
    - log: "${is_low}" #! out_of_scope: 'count_arrows' sets it
  count_arrows:
    - set: { variable: is_low, value: "${entity.arrows < 3}" }
--- # Unless it was there before, is global, or is plainly from the world
flows:
  start:
    - set: { variable: is_low, value: false }
    - call: count_arrows
    - log: "${is_low} ${total} ${gold}"
  count_arrows:
    - set: { variable: is_low, value: true }
    - global: { variable: total, value: 3 }
    - set: { variable: gold, value: "${gold - 1}" }
--- # A callee sees its callers; goto keeps only the first flow's scope
events: [{ pattern: alarm, handler: react }]
on_error: recover
flows:
  react:
    - set: { variable: threat, value: "${event.who}" }
    - goto: { flow: weigh, args: { urgency: 1 } }
  weigh:
    - set: { variable: odds, value: 2 }
    - for_each: { variable: ally, collection: "${world.allies}", do: { call: shout } }
    - log: "${ally}" #! out_of_scope: only for the loop
    - goto: fight
  shout: [{ log: "${threat} ${odds} ${ally} ${urgency}" }]
  fight:
    - log: "${threat}"
    - log: "${odds}" #! out_of_scope
    - log: "${args.urgency}" #! out_of_scope: an argument of 'weigh'
  recover: [{ log: "${odds}" }]
--- # Each channel has a scope of its own
flows:
  aim: [{ set: { variable: angle, value: 3 } }]
channels:
  camera:
    - set: { variable: shot, value: wide }
    - call: aim
    - log: "${angle}"
    - branch: closing
  closing: [{ log: "${shot}" }]
  hero: [{ log: "${shot}" }] #! out_of_scope: ends with that channel
--- # An import's reads count, and its faults are its own
imports: [{ file: imported/library.yml, as: lib }]
context: { variables: { visitor: Ada } }
flows:
  start: [{ call: lib.greet }]
