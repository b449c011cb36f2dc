# Waits in every kind of track and frame that can be stored.
version: "2.0"
metadata: { id: frames }
on_error:
  - apologise: { for: "${_error.message}", await: completion }
  - set: { variable: _error_handled, value: true }
events:
  - { pattern: "bell.*", handler: answer_bell }
goals:
  paid: { conditions: { gold: ">= 2", place: inn } }
channels:
  lead:
    - parallel: [{ wait: 2s }, { wait_for: cue }, { wait: { until: "${lit}" } }]
    - sync: bows
    - emit: { signal: over, payload: "${random(1, 1000000)}" }
  chorus:
    - call: { flow: verses, args: { patience: "${duration('90s')}" }, into: sung }
    - sync: bows
    - wait_for: @lead.over
    - return: "${[sung, _signal.payload]}"
flows:
  verses:
    on_error:
      - cough: { await: completion }
      - set: { variable: _error_handled, value: true }
    actions:
      - for_each:
          variable: verse
          collection: [first, second]
          do:
            - sing: { verse: "${verse}", await: completion, on_error: { hum: { await: completion } } }
      - return: "${type_of(patience)}"
  stumble:
    - trip: { await: completion }
    - return: recovered
  answer_bell:
    - open_door: { to: "${event.from}", await: completion }
    - publish: { topic: bell.rung, to: neighbour }
  patrol:
    triggers: [{ time_range: "06:00-20:00" }]
    actions: [{ look_around: { at: "${now()}" } }, { goto: patrol }]
  chime:
    triggers: [{ schedule: "0 * * * *" }]
    actions: [chime]
  work:
    goap: { effects: { gold: +1 } }
    actions: [{ toil: { await: completion } }]
  walk:
    goap: { for: { to: [inn, well] }, effects: { place: "${to}" } }
    actions: [{ stroll: { to: "${to}", await: completion } }]
