/*
 * A slice as one request sees it: an action for each value of a `for:`, and a literal in place of
 * each expression that reads nothing that can change. What remains an expression follows the state.
 */
#ifndef PLANNER_MODEL_GROUNDING_H
#define PLANNER_MODEL_GROUNDING_H

#include "planner/model/slice.h"

typedef enum {
    ACTION_USABLE,
    ACTION_EXCLUDED,
    ACTION_BROKEN, /* A folded `when` is false, or a folded expression has no value. */
} Usability;

typedef struct {
    Step step;
    const Goap *goap; /* Folded, if the action is usable. */
    Usability usability;
} GroundAction;

typedef VEC(GroundAction) GroundActions;

typedef struct {
    const Domain *domain;
    const Slice *slice;
    World *world; /* The start. Its arena is the grounding's. */
    Meter *meter;

    Conditions goal;
    bool goal_is_refuted; /* By a part that no action can change, which is still in `goal`. */
    GroundActions actions;
} Grounding;

/* A copy whose conditions and effects may be changed. */
Goap *goap_copy(Arena *arena, const Goap *goap);

/*
 * Fills in the goal and the actions, given the members before them. Fails if a folded expression
 * of the goal has no value, or as expand_actions() does. An action can only be broken.
 */
bool grounding_complete(Grounding *grounding, const Conditions *goal, Error *error);

/* Folds the action and adds it, with the conditions of `in_case`, if any, as preconditions. */
void grounding_add_action(Grounding *grounding, Step step, const Conditions *in_case);

/* Why a broken action is. Returns CHECK_REFUSED for a `when` that is false. */
Check grounding_diagnose(const Grounding *grounding, const GroundAction *action, Error *error);

/* What can be told of an action that is not usable: its effects and literal preconditions. */
const Goap *grounding_salvage(const Grounding *grounding, const GroundAction *action);

/* Adds bytes that two groundings of a domain share only if they compile to the same task. */
void grounding_add_signature(const Grounding *grounding, Buffer *signature);

#endif
