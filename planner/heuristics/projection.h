/*
 * A projection ignores every field outside a pattern. What is left is small enough to solve for all
 * of its states at once, backward from the goal.
 *
 * A state's rank is the sum, over the pattern, of each field's cell times its stride. Costs here
 * are small whole numbers, by operator.
 */
#ifndef PLANNER_HEURISTICS_PROJECTION_H
#define PLANNER_HEURISTICS_PROJECTION_H

#include "planner/heuristics/abstraction.h"

typedef uint16_t Distance;

#define DISTANCE_INFINITE UINT16_MAX
#define DISTANCE_MOST (DISTANCE_INFINITE - 1) /* Longer ones are cut to this. */

/* Every field has at least two cells, and ranks have 32 bits. */
#define MOST_PATTERN_FIELDS 32

typedef struct {
    uint32_t fields[MOST_PATTERN_FIELDS];
    size_t count;
    size_t size; /* In states. */
} Pattern;

typedef struct Projection Projection;

/* The first field's stride is 1, and each next one's is the size of the pattern before it. */
Projection *projection_solve(Arena *arena, const Abstraction *abstraction, const Pattern *pattern,
                             const Distance *costs, Meter *meter);

/* To the goal, by rank. */
const Distance *projection_distances(const Projection *projection);

/*
 * Adds to each field's score how often the cheapest paths from all states take an operator that
 * tests it. Returns the number of those paths.
 */
uint64_t projection_score_fields(const Projection *projection, uint64_t *scores);

/*
 * Takes from `costs` as much as the distances need, and no more. Distances in another projection
 * under what is left may be added to these (saturated cost partitioning).
 */
void projection_saturate(Projection *projection, Distance *costs);

#endif
