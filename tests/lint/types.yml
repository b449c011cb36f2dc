--- # Storybook's rules, where types are declared
context:
  variables:
    count: { type: int }
    health: { type: float }
    name: { type: string }
    armed: { type: bool }
    pause: { type: duration }
    mood: { type: "enum(glad, sad)" }
    gait: { type: "enum(walk, run)" }
    bag: { type: list<int> }
    pet: { type: object, properties: { age: int, kind: "enum(cat, dog)" } }
    notes: { type: object }
flows:
  sound:
    - log: "${count == 5 && health > 0 && health < count && name != null && !armed}"
    - log: "${name + count} ${bag.length > 0} ${pet && pet.age > 1} ${notes.anything}"
    - log: "${mood is glad} ${mood == 'sad'} ${pet.kind in ['cat']} ${pause > 2}"
    - log: "${forall count in world.names: count == 'x'} ${world.x == 'x' && world.x > 1}"
    - set: { variable: health, value: "${count * 2}" }
    - set: { variable: name, value: null }
  comparisons:
    - log: "${count == '5'}" #! incompatible_types: 'count' (int) is compared with text
    - log: "${health < true}" #! incompatible_types
    - log: "${count == health}" #! incompatible_types
    - log: "${count == 2.5}" #! incompatible_types
    - log: "${name < 'm'}" #! incompatible_types: have an order
    - log: "${mood == gait}" #! incompatible_types
    - log: "${exists n in bag: n == 'one'}" #! incompatible_types
    - log: "${name * 2}" #! incompatible_types: is used as a number
    - log: "${armed + 1}" #! incompatible_types
    - set: { variable: pet.age, value: old } #! incompatible_types: is set to text
    - increment: name #! incompatible_types
  others:
    - log: "${armed and count}" #! not_boolean: 'count' (int)
    - log: "${not name}" #! not_boolean
    - log: "${forall x in count: x}" #! not_collection
    - for_each: { variable: x, collection: "${health}", do: wave } #! not_collection
    - log: "${pet.aeg}" #! unknown_field: did you mean 'age'?
    - log: "${count.length}" #! unknown_field
    - log: "${count / 0}" #! division_by_zero
  enums:
    - log: "${mood is gald}" #! unknown_enum_value: did you mean 'glad'?
    - log: "${'cow' == pet.kind}" #! unknown_enum_value
    - log: "${gait in ['run', 'fly']}" #! unknown_enum_value: 'fly'
    - set: { variable: mood, value: cross } #! unknown_enum_value
    - switch: { value: "${mood}", cases: { glad: wave, bored: wave } } #! unknown_enum_value
  act:
    goap:
      preconditions: { mood: happy } #! unknown_enum_value
      effects: { gait: rnu, mood: sad } #! unknown_enum_value: did you mean 'run'?
--- # A loop's variable hides the declared one
context: { variables: { item: { type: int } } }
flows:
  start:
    - log: "${item}"
    - for_each: { variable: item, collection: [a, b], do: { log: "${item == 'a'}" } }
