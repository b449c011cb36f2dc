# A villager who eats, rests, earns and trades. It shows numbers as needs and resources, and text as
# a place. Try: goapd plan examples/village.yml --state @examples/states/hungry.json
version: "2.0"
metadata:
  id: village
  type: behavior
  description: Needs, money and trade

context:
  variables:
    location:
      type: enum(home, market, tavern, forest, mine, forge)
      default: home
    energy: { type: float, default: 1 }

goals:
  stay_fed:
    priority: 100
    conditions: { hunger: "<= 0.3" }
  wind_down:
    priority: 60
    conditions: { energy: ">= 0.6", mood: ">= 0.7", location: home }
  earn_money:
    priority: 50
    conditions: { gold: ">= 35" }
  stock_shop:
    priority: 40
    conditions: { swords: ">= 1" }

flows:
  # Getting about

  walk_to_home:
    goap:
      preconditions: { location: "!= home", energy: ">= 0.05" }
      effects: { location: home, energy: "-0.05" }
      cost: 1
    actions:
      - move_to: { destination: home }

  walk_to_market:
    goap:
      preconditions: { location: "!= market", energy: ">= 0.05" }
      effects: { location: market, energy: "-0.05" }
      cost: 2
    actions:
      - move_to: { destination: market }

  walk_to_tavern:
    goap:
      preconditions: { location: "!= tavern", energy: ">= 0.05" }
      effects: { location: tavern, energy: "-0.05" }
      cost: 2
    actions:
      - move_to: { destination: tavern }

  walk_to_forest:
    goap:
      preconditions: { location: "!= forest", energy: ">= 0.05" }
      effects: { location: forest, energy: "-0.05" }
      cost: 3
    actions:
      - move_to: { destination: forest }

  walk_to_mine:
    goap:
      preconditions: { location: "!= mine", energy: ">= 0.05" }
      effects: { location: mine, energy: "-0.05" }
      cost: 4
    actions:
      - move_to: { destination: mine }

  walk_to_forge:
    goap:
      preconditions: { location: "!= forge", energy: ">= 0.05" }
      effects: { location: forge, energy: "-0.05" }
      cost: 2
    actions:
      - move_to: { destination: forge }

  # Rest and food

  sleep:
    goap:
      preconditions: { location: home, energy: "<= 0.5" }
      effects: { energy: "+0.5", hunger: "+0.1" }
      cost: 4
    actions:
      - animate: { animation: sleep, duration: 8h }

  nap:
    goap:
      preconditions: { energy: "< 0.2" }
      effects: { energy: "+0.15" }
      cost: 5
    actions:
      - animate: { animation: doze, duration: 30m }

  eat_bread:
    goap:
      preconditions: { bread: ">= 1", hunger: ">= 0.3" }
      effects: { bread: "-1", hunger: "-0.3" }
      cost: 1
    actions:
      - consume: { item: bread }

  eat_meal:
    goap:
      preconditions: { location: tavern, gold: ">= 5", hunger: "> 0.5" }
      effects: { hunger: "-0.7", gold: "-5" }
      cost: 3
    actions:
      - purchase: { item: meal, price: 5 }
      - consume: { item: meal }

  forage:
    goap:
      preconditions: { location: forest, hunger: ">= 0.2", energy: ">= 0.1" }
      effects: { hunger: "-0.2", energy: "-0.1" }
      cost: 4
    actions:
      - harvest: { resource: berries }
      - consume: { item: berries }

  buy_bread:
    goap:
      preconditions: { location: market, gold: ">= 2", bread: "< 3" }
      effects: { gold: "-2", bread: "+1" }
      cost: 1
    actions:
      - purchase: { item: bread, price: 2 }

  # Tools and work

  buy_axe:
    goap:
      preconditions: { location: market, gold: ">= 10", has_axe: false }
      effects: { gold: "-10", has_axe: true }
      cost: 1
    actions:
      - purchase: { item: axe, price: 10 }

  buy_pick:
    goap:
      preconditions: { location: market, gold: ">= 15", has_pick: false }
      effects: { gold: "-15", has_pick: true }
      cost: 1
    actions:
      - purchase: { item: pick, price: 15 }

  gather_sticks:
    goap:
      preconditions: { location: forest, energy: ">= 0.1", wood: "< 6" }
      effects: { wood: "+1", energy: "-0.1" }
      cost: 4
    actions:
      - harvest: { resource: sticks }

  chop_wood:
    goap:
      preconditions: { location: forest, has_axe: true, energy: ">= 0.2", wood: "< 6" }
      effects: { wood: "+3", energy: "-0.2" }
      cost: 3
    actions:
      - harvest: { resource: wood, tool: axe }

  mine_ore:
    goap:
      preconditions: { location: mine, has_pick: true, energy: ">= 0.25", ore: "< 4" }
      effects: { ore: "+2", energy: "-0.25", hunger: "+0.1" }
      cost: 4
    actions:
      - harvest: { resource: ore, tool: pick }

  buy_ore:
    goap:
      preconditions: { location: market, gold: ">= 9", ore: "< 4" }
      effects: { gold: "-9", ore: "+1" }
      cost: 1
    actions:
      - purchase: { item: ore, price: 9 }

  light_forge:
    goap:
      preconditions: { location: forge, wood: ">= 2", forge_lit: false }
      effects: { wood: "-2", forge_lit: true }
      cost: 1
    actions:
      - use: { object: forge, with: wood }

  forge_sword:
    goap:
      preconditions: { location: forge, forge_lit: true, ore: ">= 2", energy: ">= 0.2" }
      effects: { ore: "-2", swords: "+1", energy: "-0.2" }
      cost: 5
    actions:
      - craft: { item: sword }

  sell_wood:
    goap:
      preconditions: { location: market, wood: ">= 1" }
      effects: { wood: "-1", gold: "+3" }
      cost: 1
    actions:
      - sell: { item: wood, price: 3 }

  sell_sword:
    goap:
      preconditions: { location: market, swords: ">= 1" }
      effects: { swords: "-1", gold: "+30" }
      cost: 1
    actions:
      - sell: { item: sword, price: 30 }
      - speak: { text: "That makes ${gold + 30} gold. A fine day's work." }

  wash_dishes:
    goap:
      preconditions: { location: tavern, energy: ">= 0.15" }
      effects: { gold: "+4", energy: "-0.15" }
      cost: 4
    actions:
      - animate: { animation: wash_dishes }

  # Company

  chat:
    goap:
      preconditions: { location: tavern, mood: "< 0.9" }
      effects: { mood: "+0.2" }
      cost: 2
    actions:
      - speak: { text: "Any news from the mine?" }

  buy_round:
    goap:
      preconditions: { location: tavern, gold: ">= 6", mood: "< 0.9" }
      effects: { mood: "+0.4", gold: "-6" }
      cost: 1.5
    actions:
      - purchase: { item: ale, price: 6 }
      - speak: { text: "This one's on me!" }
