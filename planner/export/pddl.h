/*
 * One request as PDDL 2.1, for other planners and for plan validators.
 *
 * It has the actions that can matter to the goal, grounded and folded for this start. A boolean is
 * a predicate, text is a predicate for each value, and a number is a function. Numbers and costs
 * are multiplied by a power of ten that makes them whole, since other planners compute in floating
 * point; a comment at the top says by which.
 */
#ifndef PLANNER_EXPORT_PDDL_H
#define PLANNER_EXPORT_PDDL_H

#include "planner/planner.h"

typedef struct {
    Text domain;
    Text problem;
} Pddl;

/*
 * The texts are in the world's arena. Fails with `not_exportable` for what PDDL cannot say: a
 * computed variable that changes, or an expression that follows the state by more than
 * comparisons, logic, `+`, `-` and `*`.
 */
bool pddl_export(const Domain *domain, World *world, const Goal *goal, Pddl *pddl, Error *error);

#endif
