/* The successors of one node, made a batch at a time so that their look-ups can overlap. */
#ifndef PLANNER_SEARCH_BROOD_H
#define PLANNER_SEARCH_BROOD_H

#include "planner/search/horizon.h"
#include "planner/search/space.h"
#include "planner/search/stubborn.h"

#define BROOD_BATCH 16

typedef struct {
    Arrival arrival;
    uint32_t hash;
    Word *state;
} Successor;

typedef struct {
    const Instance *instance;
    const Space *space;
    const Horizon *horizon;
    Stubborn *stubborn; /* May be NULL. */

    uint32_t parent;
    uint32_t *operators;
    size_t operator_count;
    size_t taken;

    Successor batch[BROOD_BATCH];
} Brood;

void brood_init(Brood *brood, Arena *arena, const Instance *instance, const Space *space,
                const Horizon *horizon);

/* Begins on the successors of a node, and counts the expansion. */
void brood_begin(Brood *brood, uint32_t parent);

/* Fills the batch with the next of them, and returns how many. 0 means that there are no more. */
size_t brood_next(Brood *brood);

#endif
