/*
 * Chooses the patterns of a task's tables.
 *
 * A pattern starts as one field of the goal. Its projection is solved, the fields that its cheapest
 * paths most often take for granted are added, and so on until it is as large as it may be.
 *
 * One group of tables joins as many of the goal's fields as fit, and so sees how they interfere.
 * A second has a small table for each, and so sees more of what each needs.
 */
#ifndef PLANNER_HEURISTICS_PATTERNS_H
#define PLANNER_HEURISTICS_PATTERNS_H

#include "planner/heuristics/tables.h"

/* Tables of at most `size` states each. They borrow nothing. */
Tables *patterns_build(Arena *arena, const Task *task, const FieldExtent *extents, size_t size,
                       Meter *meter);

#endif
