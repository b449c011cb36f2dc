/*
 * Chooses the patterns of a task's tables.
 *
 * A pattern starts as one field of the goal. Its projection is solved, the fields that its cheapest
 * paths most often take for granted are added, and so on until it is as large as it may be.
 */
#ifndef PLANNER_HEURISTICS_PATTERNS_H
#define PLANNER_HEURISTICS_PATTERNS_H

#include "planner/heuristics/tables.h"

/* Tables of at most `size` states each. They borrow nothing. */
Tables *patterns_build(Arena *arena, const Task *task, const FieldExtent *extents, size_t size,
                       Meter *meter);

#endif
