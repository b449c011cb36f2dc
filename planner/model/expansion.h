/* The actions that `for:` makes. */
#ifndef PLANNER_MODEL_EXPANSION_H
#define PLANNER_MODEL_EXPANSION_H

#include "planner/model/grounding.h"

/*
 * Adds every action of the slice to the grounding, once for each of its args. Fails with
 * `expansion_limit`, or with `unbounded_for` if there is no telling which args a plan may meet.
 */
bool expand_actions(Grounding *grounding, Error *error);

#endif
