/* The plainest search there is, over whole worlds and through step.h alone, to compare with. */
#ifndef TESTS_UNIT_PLANNER_EXHAUSTIVE_H
#define TESTS_UNIT_PLANNER_EXHAUSTIVE_H

#include "planner/planner.h"

typedef struct {
    PlanStatus status; /* PLAN_LIMIT if there were too many states to tell. */
    Decimal cost;      /* For PLAN_LIMIT, one that no plan beats. */
} Verdict;

/* PLAN_UNREACHABLE means that no plan has at most `max_depth` steps. */
Verdict exhaustive_search(World *start, const Goal *goal, size_t max_depth, size_t most_states);

#endif
