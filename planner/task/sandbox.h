/*
 * The sandbox evaluates what follows the state through an expression. It unpacks a state into a
 * private world and asks annotation.h, so a search means by an action just what a run does.
 */
#ifndef PLANNER_TASK_SANDBOX_H
#define PLANNER_TASK_SANDBOX_H

#include "planner/task/task.h"

typedef struct Sandbox Sandbox;

Sandbox *sandbox_create(Arena *arena, const Grounding *grounding, const Task *task);

/*
 * For a dynamic operator whose tests hold in `from`, and whose known updates `to` has: makes the
 * others and gives the cost. Returns false if the operator does not apply after all.
 */
bool sandbox_apply(Sandbox *sandbox, const Operator *op, const Word *from, Word *to, Decimal *cost);

bool sandbox_meets_goal(Sandbox *sandbox, const Word *state);

/* Whether an expression or a computed variable can see the field. */
bool sandbox_observes(const Sandbox *sandbox, size_t field);

/*
 * The first failure of an expression of the grounding's action, or of the goal for NOT_FOUND, in
 * any state so far. NULL if there was none.
 */
const char *sandbox_failure(const Sandbox *sandbox, size_t action);

#endif
