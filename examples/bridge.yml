# A cutscene: channels run side by side and meet at signals, and a quick-time event picks the ending.
# Try: goapd run examples/bridge.yml
version: "2.0"
metadata:
  id: bridge
  type: cutscene
  description: A rope bridge gives way

channels:
  camera:
    - camera.fade_in: { duration: 1s }
    - wait: 1s
    - emit: rolling
    - wait_for: @bridge.snapped
    - camera.shake: { intensity: 0.7 }
    - wait_for: @hero.landed
    - camera.cut_to: { shot: "${_signal.payload}" }

  bridge:
    - wait_for: @hero.halfway
    - audio.sfx: { sound: rope_creak }
    - wait: 1.5s
    - animate: { target: bridge, animation: collapse }
    - emit: snapped

  hero:
    - wait_for: @camera.rolling
    - move_to: { target: hero, destination: mid_bridge, duration: 3s }
    - wait: 3s
    - emit: halfway
    - wait_for: @bridge.snapped
    - quick_time_event:
        prompt: Jump!
        window: 800ms
        on_success: { branch: leap }
        on_failure: { branch: fall }

  # These two start only when the hero's channel branches to them.
  leap:
    - parallel:
        - animate: { target: hero, animation: grab_ledge }
        - audio.play: { track: triumph }
    - emit: { signal: landed, payload: far_ledge }
    - return: crossed

  fall:
    - animate: { target: hero, animation: plunge }
    - wait: 2s
    - audio.sfx: { sound: splash }
    - emit: { signal: landed, payload: river }
    - return: swept_away
