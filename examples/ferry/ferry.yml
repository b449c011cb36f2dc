# A plan with one step in NM Script and one in zai. Try: goapd run examples/ferry/ferry.yml
version: "2.0"
metadata:
  id: ferry
  type: behavior
  description: A traveller talks her way onto the night ferry

imports:
  - { file: landing.nms, as: landing }
  - { file: pilot.zai, as: pilot }

context:
  variables:
    coins: { type: int, default: 4, min: 0 }
    has_token: { type: bool, default: false }
    across: { type: bool, default: false }

goals:
  cross_the_river:
    conditions: { across: true }

flows:
  get_token:
    goap:
      preconditions: { has_token: false }
      effects: { has_token: true }
    actions:
      - call: landing.toll_house

  take_ferry:
    goap:
      preconditions: { has_token: true }
      effects: { across: true }
    actions:
      - call: { flow: pilot.Main, args: { boat: the Heron }, into: crossing }
      - log: "${crossing.message}"
      # What a step writes stands in place of its effect, so a failed crossing is planned again.
      - global: { variable: across, value: "${crossing.ok}" }
