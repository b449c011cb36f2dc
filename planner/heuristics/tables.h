/*
 * Pattern tables: exact distances to the goal in projections of the task (pattern databases).
 *
 * The tables of a group share out the operators' costs, so their distances add up. The estimate is
 * the largest sum of any group. It never exceeds the true cost, and it is UNBOUNDED only where
 * there is no plan. Tables are built from the task alone, and serve every start with the same
 * extents.
 */
#ifndef PLANNER_HEURISTICS_TABLES_H
#define PLANNER_HEURISTICS_TABLES_H

#include "planner/heuristics/projection.h"
#include "planner/task/instance.h"

/* A field's part in the rank of one table. */
typedef struct {
    uint32_t table;
    uint32_t stride;
} TableUse;

typedef struct {
    Cells cells;
    VEC(TableUse) uses;
} TableField;

typedef struct {
    VEC(const Distance *) distances;
    Indices group_ends;
    TableField *fields;
    Decimal unit; /* What a distance of 1 costs. */

    Work work;       /* Of building them, which counts whether or not they were cached. */
    bool is_cramped; /* Larger ones might know more. */
} Tables;

/* Tables of at most `size` states each, which last as long as `holder`. */
const Tables *tables_obtain(Arena *holder, const Instance *instance, size_t size);

/* Looks up a state, and then its successors by what differs. */
typedef struct {
    const Tables *tables;
    const Task *task;
    uint32_t *cells;
    uint32_t *ranks;
    uint32_t *next_ranks;
} TableReader;

TableReader table_reader_create(Arena *arena, const Tables *tables, const Task *task);

void table_reader_focus(TableReader *reader, const Word *state);

/* For the state in focus. */
Decimal table_reader_estimate(const TableReader *reader);

/* For a state that differs from the one in focus only in the fields of these updates. */
Decimal table_reader_estimate_next(const TableReader *reader, const Updates *updates,
                                   const Word *state);

#endif
