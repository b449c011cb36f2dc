/* The args that a `for:` offers in one world. Each list may read the parameters before its own. */
#ifndef PLANNER_ARGUMENTS_H
#define PLANNER_ARGUMENTS_H

#include "planner/step.h"

/*
 * Lists them, with the last parameter varying fastest. It stops as soon as there are more than
 * `most`. A list that is null has no values.
 */
bool arguments_list(World *world, const Goap *goap, size_t most, Values *offered, Error *error);

/* Whether these are among them. `error` may be NULL. */
Check arguments_check(World *world, Step step, Error *error);

#endif
