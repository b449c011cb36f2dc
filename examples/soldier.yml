# A soldier in the classic GOAP style, where every fact is true or false. Try:
# goapd plan examples/soldier.yml --goal defeat_enemy --state @examples/states/ambushed.json
version: "2.0"
metadata:
  id: soldier
  type: behavior
  description: Finding, fighting and reporting an enemy

context:
  variables:
    has_drone: { type: bool, default: false }
    has_key: { type: bool, default: false }
    has_radio: { type: bool, default: false }

goals:
  defeat_enemy:
    priority: 80
    conditions: { enemy_down: true }
  win_unhurt:
    priority: 70
    conditions: { enemy_down: true, wounded: false, in_cover: true }
  finish_mission:
    priority: 60
    conditions: { enemy_down: true, reported: true, loaded: true }
  recover:
    priority: 90
    conditions: { wounded: false, in_cover: true }

flows:
  # Finding the enemy

  patrol:
    goap:
      preconditions: { alert: false }
      effects: { heard_enemy: true, in_cover: false }
      cost: 3
    actions:
      - move_to: { destination: next_waypoint }

  investigate:
    goap:
      preconditions: { heard_enemy: true }
      effects: { sees_enemy: true, alert: true, in_cover: false }
      cost: 2
    actions:
      - move_to: { destination: last_noise, stance: crouch }

  scan_with_drone:
    goap:
      preconditions: { has_drone: true }
      effects: { sees_enemy: true, alert: true, has_drone: false }
      cost: 2
    actions:
      - use: { object: drone }

  search_area:
    goap:
      effects: { sees_enemy: true, alert: true, in_cover: false }
      cost: 7
    actions:
      - search: { radius: 30 }

  # Supplies

  go_to_armory:
    goap:
      preconditions: { at_armory: false }
      effects:
        at_armory: true
        near_enemy: false
        in_cover: false
        sees_enemy: false
        aimed: false
        flanking: false
      cost: 4
    actions:
      - move_to: { destination: armory }

  leave_armory:
    goap:
      preconditions: { at_armory: true }
      effects: { at_armory: false }
      cost: 2
    actions:
      - move_to: { destination: yard }

  take_rifle:
    goap:
      preconditions: { at_armory: true, armory_open: true }
      effects: { has_rifle: true }
      cost: 1
    actions:
      - pick_up: { item: rifle }

  take_ammo:
    goap:
      preconditions: { at_armory: true, armory_open: true }
      effects: { has_ammo: true }
      cost: 1
    actions:
      - pick_up: { item: ammo }

  take_grenade:
    goap:
      preconditions: { at_armory: true, armory_open: true }
      effects: { has_grenade: true }
      cost: 2
    actions:
      - pick_up: { item: grenade }

  take_medkit:
    goap:
      preconditions: { at_armory: true }
      effects: { has_medkit: true }
      cost: 1
    actions:
      - pick_up: { item: medkit }

  unlock_armory:
    goap:
      preconditions: { at_armory: true, has_key: true }
      effects: { armory_open: true }
      cost: 1
    actions:
      - use: { object: armory_door, with: key }

  force_armory:
    goap:
      preconditions: { at_armory: true, wounded: false }
      effects: { armory_open: true, alert: true }
      cost: 6
    actions:
      - animate: { animation: kick_door }

  # Fighting

  draw_rifle:
    goap:
      preconditions: { has_rifle: true }
      effects: { rifle_drawn: true }
      cost: 1
    actions:
      - equip: { item: rifle }

  holster_rifle:
    goap:
      preconditions: { rifle_drawn: true }
      effects: { rifle_drawn: false, aimed: false }
      cost: 1
    actions:
      - unequip: { item: rifle }

  reload:
    goap:
      preconditions: { rifle_drawn: true, has_ammo: true }
      effects: { loaded: true, has_ammo: false, aimed: false }
      cost: 2
    actions:
      - animate: { animation: reload }

  aim:
    goap:
      preconditions: { rifle_drawn: true, sees_enemy: true, at_armory: false }
      effects: { aimed: true }
      cost: 1
    actions:
      - aim_at: { target: enemy }

  shoot:
    goap:
      preconditions: { aimed: true, loaded: true, enemy_in_cover: false }
      effects: { enemy_down: true, loaded: false }
      cost: 2
    actions:
      - fire: { target: enemy }

  shoot_from_flank:
    goap:
      preconditions: { aimed: true, loaded: true, flanking: true }
      effects: { enemy_down: true, loaded: false }
      cost: 1
    actions:
      - fire: { target: enemy }

  suppress:
    goap:
      preconditions: { aimed: true, loaded: true }
      effects: { enemy_pinned: true, loaded: false }
      cost: 2
    actions:
      - fire: { target: enemy_cover, burst: true }

  flank:
    goap:
      preconditions: { enemy_pinned: true, wounded: false, at_armory: false }
      effects: { flanking: true, in_cover: false, aimed: false }
      cost: 3
    actions:
      - move_to: { destination: enemy_flank }

  throw_grenade:
    goap:
      preconditions: { has_grenade: true, sees_enemy: true, near_enemy: false, at_armory: false }
      effects: { enemy_in_cover: false, has_grenade: false }
      cost: 3
    actions:
      - throw: { item: grenade, target: enemy_cover }

  close_in:
    goap:
      preconditions: { sees_enemy: true, at_armory: false }
      effects: { near_enemy: true, in_cover: false, aimed: false }
      cost: 5
    actions:
      - move_to: { destination: enemy, speed: sprint }

  melee:
    goap:
      preconditions: { near_enemy: true, wounded: false, rifle_drawn: false }
      effects: { enemy_down: true, wounded: true }
      cost: 9
    actions:
      - strike: { target: enemy }

  # Recovering and reporting

  fall_back:
    goap:
      preconditions: { near_enemy: true }
      effects: { near_enemy: false, flanking: false }
      cost: 2
    actions:
      - move_to: { destination: rally_point }

  take_cover:
    goap:
      preconditions: { near_enemy: false, at_armory: false }
      effects: { in_cover: true, aimed: false, flanking: false }
      cost: 2
    actions:
      - move_to: { destination: nearest_cover }

  heal:
    goap:
      preconditions: { has_medkit: true, in_cover: true, rifle_drawn: false }
      effects: { wounded: false, has_medkit: false }
      cost: 3
    actions:
      - use: { object: medkit }

  call_support:
    goap:
      preconditions: { has_radio: true, in_cover: true, sees_enemy: true }
      effects: { enemy_pinned: true }
      cost: 4
    actions:
      - speak: { text: "Contact! Requesting fire support.", channel: radio }

  report:
    goap:
      preconditions: { has_radio: true, enemy_down: true }
      effects: { reported: true }
      cost: 1
    actions:
      - speak: { text: "Target down.", channel: radio }

  report_in_person:
    goap:
      preconditions: { at_armory: true, enemy_down: true }
      effects: { reported: true }
      cost: 3
    actions:
      - speak: { text: "Target down, sergeant." }
