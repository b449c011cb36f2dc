/*
 * Dominance: of a number that is only ever required to be high enough, more is never worse, and
 * likewise less. A node need not be expanded if one that has been is the same but for such numbers,
 * is no worse off in any of them, and was reached at no greater cost.
 */
#ifndef PLANNER_SEARCH_DOMINANCE_H
#define PLANNER_SEARCH_DOMINANCE_H

#include "planner/search/space.h"
#include "planner/task/instance.h"

typedef struct Dominance Dominance;

/* NULL if the task has no such numbers. */
Dominance *dominance_create(Arena *arena, const Instance *instance, const Space *space);

/* Whether the node is dominated. If it is not, it must be expanded, since others may now be. */
bool dominance_prunes(Dominance *dominance, uint32_t id);

#endif
