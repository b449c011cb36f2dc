/*
 * Plain conditions that a `when` implies. `${gold >= price && !banned}` is planned as if it had
 * been written `gold: ">= ${price}"` and `banned: false`, which the heuristics understand.
 */
#ifndef PLANNER_MODEL_IMPLIED_H
#define PLANNER_MODEL_IMPLIED_H

#include "planner/model/grounding.h"

/*
 * Adds them to the list, and removes the `when` if they say all that it does. `step` is all zeros
 * for a goal.
 */
void implied_add(const Grounding *grounding, Step step, Conditions *conditions);

#endif
