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

/* A few neighbouring bits of a state, and what each value of them adds to a table's rank. */
typedef struct {
    uint32_t word;
    uint32_t shift;
    Word mask;
    const uint32_t *ranks;
} RankWindow;

/* A number or another wide field, whose cell has to be searched for. */
typedef struct {
    uint32_t field;
    uint32_t stride;
    Cells cells;
} RankTerm;

typedef struct {
    VEC(RankWindow) windows;
    VEC(RankTerm) terms;
    const Distance *distances;
    bool ends_group;
} Table;

typedef struct {
    VEC(Table) list;
    Work lookup_work;
    Decimal unit; /* What a distance of 1 costs. */

    Work work;       /* Of building them, which counts whether or not they were cached. */
    bool is_cramped; /* Larger ones might know more. */
} Tables;

/* Tables of at most `size` states each, which last as long as `holder`. */
const Tables *tables_obtain(Arena *holder, const Instance *instance, size_t size);

/* For patterns.c: adds a table that has copies of what it needs. */
void tables_add(Arena *arena, Tables *tables, const Abstraction *abstraction,
                const Pattern *pattern, const Distance *distances);

static inline Distance table_distance(const Table *table, const Task *task, const Word *state)
{
    uint32_t rank = 0;
    for (size_t i = 0; i < table->windows.count; i++) {
        const RankWindow *window = &table->windows.items[i];
        rank += window->ranks[state[window->word] >> window->shift & window->mask];
    }
    for (size_t i = 0; i < table->terms.count; i++) {
        const RankTerm *term = &table->terms.items[i];
        rank += term->stride *
                cells_find(&term->cells, field_get(&task->fields.items[term->field], state));
    }
    return table->distances[rank];
}

static inline Decimal tables_estimate(const Tables *tables, const Task *task, const Word *state)
{
    int64_t best = 0;
    int64_t sum = 0;
    for (size_t i = 0; i < tables->list.count; i++) {
        Distance distance = table_distance(&tables->list.items[i], task, state);
        if (distance == DISTANCE_INFINITE) {
            return UNBOUNDED;
        }
        sum += distance;
        best = most_of(best, sum);
        sum = tables->list.items[i].ends_group ? 0 : sum;
    }
    return best * tables->unit;
}

#endif
