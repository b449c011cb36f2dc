# run: {"options": {"max_replans": 1}}
goals:
  rich: { conditions: { gold: 1 } }
flows:
  work: { goap: { effects: { gold: +1 } }, actions: [{ toil: { await: completion } }] }
# expect: plan ["work"]
# expect: step_started work
# expect: do toil {}
# expect: waiting ["action"]
# resume: {"wait": "w1", "world_state": {"gold": 0}}
# expect: plan ["work"]
# expect: step_started work
# expect: do toil {}
# expect: waiting ["action"]
# resume: {"wait": "w2", "world_state": {"gold": 0}}
# expect: error replan_limit
# expect: failed on line 3: max_replans (1) is used up, and the plan no longer reaches the goal: 'gold' must be == 1, and is 0
