/*
 * A slice is the part of a domain that can matter to one goal.
 *
 * An action is in it if one of its effects can help a condition of the goal or of another action
 * in it: by assigning the wanted value, by moving a number the wanted way, or by changing what an
 * expression reads. Taking any other action out of a plan leaves a plan, and no dearer one.
 */
#ifndef PLANNER_MODEL_SLICE_H
#define PLANNER_MODEL_SLICE_H

#include "planner/model/domain.h"
#include "planner/support/meter.h"

/* Each list is in ascending order. */
typedef struct {
    Indices actions;
    Indices tracked; /* The fluents that a state must hold. */
    Indices keys;    /* All that are read, those that only folded expressions read included. */
    bool is_literal; /* Neither the goal nor an action has anything to fold. */
} Slice;

/*
 * Effects on fluents that nothing reads are left untracked, though one can make its action
 * impossible, by failing or by leaving the range of numbers. `tracks_all_effects` is for the rare
 * request in which that happens.
 */
const Slice *slice_create(Arena *arena, const Domain *domain, const Conditions *goal,
                          bool tracks_all_effects, Meter *meter);

/* The place of a fluent among those that are tracked, or NOT_FOUND. */
size_t slice_place(const Slice *slice, size_t fluent);

#endif
