/*
 * Other planners to measure beside. Each is given as the path of a ready binary, in the variable
 * that its function names. A time is negative if the peer is not given or finds no plan.
 */
#ifndef TESTS_BENCH_PLANNING_PEERS_H
#define TESTS_BENCH_PLANNING_PEERS_H

#include "tests/bench/planning/workload.h"

typedef struct {
    double mean_us;
    size_t given_up;
    size_t dearer; /* Plans that cost more than the cheapest. */
} GpgoapResult;

/* GPGOAP: a shared library, for workloads of booleans. Each time is a median of rounds. */
GpgoapResult peer_gpgoap(Arena *arena, const Workload *workload, size_t rounds);

/* FAST_DOWNWARD: its `downward` binary. The "Total time" of astar(lmcut()), in microseconds. */
double peer_fast_downward(Arena *arena, Text sas);

/*
 * NUMERIC_FAST_DOWNWARD: its `downward` binary, with `preprocess` and `translate/` beside it. The
 * "Total time" of astar(lmcutnumeric()) on the request's PDDL export, which leaves out translation.
 */
double peer_numeric_fast_downward(Arena *arena, const Workload *workload,
                                  const WorkRequest *request);

#endif
