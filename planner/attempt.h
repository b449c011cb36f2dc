/*
 * An attempt at one goal: slice, ground, compile and search. What it has found stays readable
 * however it ends, until it is destroyed.
 */
#ifndef PLANNER_ATTEMPT_H
#define PLANNER_ATTEMPT_H

#include "planner/search/portfolio.h"

typedef struct {
    const Domain *domain;
    const World *world;
    Meter *meter;
    const Conditions *goal;
    size_t goal_index;       /* Among the document's goals; NOT_FOUND for any other. */
    bool tracks_all_effects; /* See slice_create(). */
    PlanMode mode;
    size_t max_depth;
    Work most_work;
} AttemptOptions;

typedef enum {
    ATTEMPT_SATISFIED,
    ATTEMPT_FOUND,
    ATTEMPT_REFUTED,
    ATTEMPT_UNDECIDED,
    ATTEMPT_FAILED,
} AttemptOutcome;

typedef struct {
    AttemptOptions options;
    Arena *arena;
    Arena *search_arena; /* Held to `max_memory`. */
    World world;         /* The request's, but allocating in `arena`. */

    AttemptOutcome outcome;
    PlanLimit limit;
    Error error; /* For ATTEMPT_FAILED. */

    /* Each is all zeros if the attempt did not get that far. */
    Grounding grounding;
    Instance instance;
    Findings findings;
} Attempt;

/* The attempt is in a child of `arena`. */
Attempt *attempt_run(Arena *arena, const AttemptOptions *options);

/* Caches all that the goal's attempts have in common. The world is any of the document's. */
void attempt_prepare(Arena *arena, const AttemptOptions *options);

/* NULL is allowed. */
void attempt_destroy(Attempt *attempt);

#endif
