/*
 * Splitting an action by cases. `cost: "${distance[location][place]}"` follows the state, so no
 * heuristic knows what it is. But `location` has few values, and for each of them the action is a
 * plain one, with that value as a precondition and a literal cost.
 */
#ifndef PLANNER_MODEL_SPLIT_H
#define PLANNER_MODEL_SPLIT_H

#include "planner/model/grounding.h"

/*
 * Replaces each action whose expressions read only booleans and text with few enough values by its
 * possible cases. One that has none stays as it is, so that it can be explained.
 */
void split_actions(Grounding *grounding);

#endif
