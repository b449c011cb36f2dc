--- # Undefined, unused, unreachable and empty flows
on_error: recover
events: [{ pattern: knock, handler: answer }]
flows:
  start:
    - call: helper
    - call: hepler #! unknown_flow: did you mean 'helper'?
    - choice: { prompt: Well?, options: [] } #! empty_choice
    - ask: { on_failure: sulk }
  helper: [] #! empty_flow
  recover: [shrug]
  answer: [open_door]
  sulk: [frown]
  nightly: { triggers: { time_range: "22:00-23:00" }, actions: [snore] }
  planned: { goap: { effects: { done: true } } }
  orphan: [{ call: orphans_helper }] #! unused_flow
  orphans_helper: [wave] #! unreachable_flow: 'orphan' leads to it
  ping: [{ goto: pong }] #! unreachable_flow
  pong: [{ goto: ping }] #! unreachable_flow
--- # A document with no way in of its own is a library
flows:
  greet: [wave]
  part: [wave]
--- # So is one that says so
version: "2.0"
metadata: { id: kit, type: library }
flows:
  start: [wave]
  part: [wave]
--- # A computed jump may go anywhere
flows:
  start: [{ goto: "on_${mood}" }]
  on_glad: [smile]
--- # Channels that only start each other
channels:
  main: [wave]
  silent: [] #! empty_flow: the channel 'silent'
  left: [{ branch: right }] #! unreachable_flow
  right: [{ branch: left }] #! unreachable_flow
--- # Dead code
flows:
  after_return:
    - return: 1
    - wave #! dead_code: the 'return' on line
    - wave
  after_every_branch:
    - cond:
        - { when: "${a}", then: { goto: after_return } }
        - else: { return: 2 }
    - wave #! dead_code: every branch of the 'cond'
  after_a_choice:
    - choice: { options: [{ label: Go, then: { return: 1 } }] }
    - wave #! dead_code
  branches:
    - cond:
        - { when: "${false}", then: wave } #! dead_code: always false
        - else: wave
        - { when: "${a}", then: wave } #! dead_code: an earlier one always is
    - switch:
        value: "${a}"
        cases:
          - { case: 1, then: wave }
          - { case: "1", then: wave }
          - { case: 1, then: wave } #! dead_code: the same value
  alive:
    - cond: [{ when: "${a}", then: { return: 1 } }]
    - for_each: { variable: x, collection: "${xs}", do: { return: 1 } }
    - parallel: [{ return: 1 }, { return: 2 }]
    - choice: { options: [{ label: Go, then: { return: 1 } }, Stay] }
    - goto: { flow: branches, on_error: shrug }
    - wave
  resumed:
    on_error: { set: { variable: _error_handled, value: true } }
    actions:
      - goto: "${plan_a}"
      - wave
--- # Signals
flows:
  announce: [{ emit: lit }]
channels:
  camera:
    - emit: rolling
    - call: announce
    - branch: later
  later: [{ emit: done }]
  extra: [{ emit: "${cue}" }]
  hero:
    - wait_for: [@camera.rolling, @camera.lit, @camera.done, @extra.anything, done]
    - wait_for: @player_ready
    - wait_for: @camera.roling #! signal_never_emitted: did you mean 'rolling'?
    - wait_for: @later.rolling #! signal_never_emitted: though something else does
    - wait: { until: "@camera.cut" } #! signal_never_emitted: never emits 'cut'
    - wait_for: @rollling #! signal_never_emitted: did you mean 'rolling'?
    - wait_for: @crowd.cheer #! unknown_channel
