# A tech tree, where a better tool pays for itself only on a long enough job. The planner works out
# when. Try: goapd plan examples/crafting.yml --goal iron_age
version: "2.0"
metadata:
  id: crafting
  type: behavior
  description: Gathering, tools and recipes

goals:
  stone_age:
    priority: 70
    conditions: { stone_pick: true }
  smithy:
    priority: 60
    conditions: { furnace: true }
  iron_age:
    priority: 50
    conditions: { iron_pick: true }
  railway:
    priority: 40
    conditions: { cart: true, rail: ">= 16" }

flows:
  # Wood

  break_branch:
    goap:
      preconditions: { log: "<= 1" }
      effects: { log: "+1" }
      cost: 4
    actions:
      - harvest: { resource: log }

  chop_with_wood_axe:
    goap:
      preconditions: { wood_axe: true, log: "<= 1" }
      effects: { log: "+1" }
      cost: 2
    actions:
      - harvest: { resource: log, tool: wood_axe }

  chop_with_stone_axe:
    goap:
      preconditions: { stone_axe: true, log: "<= 1" }
      effects: { log: "+1" }
      cost: 1
    actions:
      - harvest: { resource: log, tool: stone_axe }

  saw_planks:
    goap:
      preconditions: { log: ">= 1", plank: "<= 4" }
      effects: { log: "-1", plank: "+4" }
      cost: 1
    actions:
      - craft: { item: plank }

  split_sticks:
    goap:
      preconditions: { plank: ">= 2", stick: "<= 2" }
      effects: { plank: "-2", stick: "+4" }
      cost: 1
    actions:
      - craft: { item: stick }

  # Workshops, and what they make

  build_bench:
    goap:
      preconditions: { plank: ">= 4", bench: false }
      effects: { plank: "-4", bench: true }
      cost: 1
    actions:
      - craft: { item: bench }

  build_furnace:
    goap:
      preconditions: { stone: ">= 8", bench: true, furnace: false }
      effects: { stone: "-8", furnace: true }
      cost: 1
    actions:
      - craft: { item: furnace }

  smelt:
    goap:
      preconditions: { ore: ">= 1", coal: ">= 1", furnace: true, ingot: "<= 5" }
      effects: { ore: "-1", coal: "-1", ingot: "+1" }
      cost: 5
    actions:
      - craft: { item: ingot }

  build_cart:
    goap:
      preconditions: { ingot: ">= 5", bench: true, cart: false }
      effects: { ingot: "-5", cart: true }
      cost: 1
    actions:
      - craft: { item: cart }

  forge_rails:
    goap:
      preconditions: { ingot: ">= 6", stick: ">= 1", bench: true, rail: "<= 16" }
      effects: { ingot: "-6", stick: "-1", rail: "+16" }
      cost: 1
    actions:
      - craft: { item: rail }

  # Tools

  make_wood_pick:
    goap:
      preconditions: { stick: ">= 2", plank: ">= 3", bench: true, wood_pick: false }
      effects: { stick: "-2", plank: "-3", wood_pick: true }
      cost: 1
    actions:
      - craft: { item: wood_pick }

  make_wood_axe:
    goap:
      preconditions: { stick: ">= 2", plank: ">= 3", bench: true, wood_axe: false }
      effects: { stick: "-2", plank: "-3", wood_axe: true }
      cost: 1
    actions:
      - craft: { item: wood_axe }

  make_stone_pick:
    goap:
      preconditions: { stick: ">= 2", stone: ">= 3", bench: true, stone_pick: false }
      effects: { stick: "-2", stone: "-3", stone_pick: true }
      cost: 1
    actions:
      - craft: { item: stone_pick }

  make_stone_axe:
    goap:
      preconditions: { stick: ">= 2", stone: ">= 3", bench: true, stone_axe: false }
      effects: { stick: "-2", stone: "-3", stone_axe: true }
      cost: 1
    actions:
      - craft: { item: stone_axe }

  make_iron_pick:
    goap:
      preconditions: { stick: ">= 2", ingot: ">= 3", bench: true, iron_pick: false }
      effects: { stick: "-2", ingot: "-3", iron_pick: true }
      cost: 1
    actions:
      - craft: { item: iron_pick }

  # Mining

  dig_stone_with_wood_pick:
    goap:
      preconditions: { wood_pick: true, stone: "<= 7" }
      effects: { stone: "+1" }
      cost: 4
    actions:
      - harvest: { resource: stone, tool: wood_pick }

  dig_stone_with_stone_pick:
    goap:
      preconditions: { stone_pick: true, stone: "<= 7" }
      effects: { stone: "+1" }
      cost: 2
    actions:
      - harvest: { resource: stone, tool: stone_pick }

  dig_stone_with_iron_pick:
    goap:
      preconditions: { iron_pick: true, stone: "<= 7" }
      effects: { stone: "+1" }
      cost: 1
    actions:
      - harvest: { resource: stone, tool: iron_pick }

  dig_coal_with_wood_pick:
    goap:
      preconditions: { wood_pick: true, coal: "<= 1" }
      effects: { coal: "+1" }
      cost: 4
    actions:
      - harvest: { resource: coal, tool: wood_pick }

  dig_coal_with_stone_pick:
    goap:
      preconditions: { stone_pick: true, coal: "<= 1" }
      effects: { coal: "+1" }
      cost: 2
    actions:
      - harvest: { resource: coal, tool: stone_pick }

  dig_coal_with_iron_pick:
    goap:
      preconditions: { iron_pick: true, coal: "<= 1" }
      effects: { coal: "+1" }
      cost: 1
    actions:
      - harvest: { resource: coal, tool: iron_pick }

  dig_ore_with_stone_pick:
    goap:
      preconditions: { stone_pick: true, ore: "<= 1" }
      effects: { ore: "+1" }
      cost: 4
    actions:
      - harvest: { resource: ore, tool: stone_pick }

  dig_ore_with_iron_pick:
    goap:
      preconditions: { iron_pick: true, ore: "<= 1" }
      effects: { ore: "+1" }
      cost: 2
    actions:
      - harvest: { resource: ore, tool: iron_pick }
