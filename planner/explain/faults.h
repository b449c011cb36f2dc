/*
 * Which of a goal's or an action's conditions are to blame for it never being possible.
 *
 * Those that are out of reach are. If none is, short searches look for one that cannot be met even
 * alone, and failing that for a smallest set that cannot be met together.
 */
#ifndef PLANNER_EXPLAIN_FAULTS_H
#define PLANNER_EXPLAIN_FAULTS_H

#include "planner/explain/reach.h"

/* Searches for a while, and returns true only if it proves that no plan meets the conditions. */
typedef struct {
    bool (*refutes)(void *context, const Conditions *conditions);
    void *context;
    size_t tries_left;
} Prober;

typedef enum {
    FAULT_OUT_OF_REACH,
    FAULT_ALONE,
    FAULT_TOGETHER,
} FaultKind;

typedef struct {
    FaultKind kind;
    VEC(Conditions) parts; /* Each is on one key, or is a `when`. */
} Faults;

typedef enum {
    SUSPICION_NONE,    /* Do not search. */
    SUSPICION_SOME,    /* They may be impossible for a reason that only a search shows. */
    SUSPICION_CERTAIN, /* They are known to be impossible. */
} Suspicion;

/* `step` is the conditions' action, or all zeros. */
Faults faults_find(Arena *arena, Reach *reach, Prober *prober, Step step,
                   const Conditions *conditions, Suspicion suspicion);

/* The conditions by key, in the order in which the keys first appear, and then the `when`. */
Faults faults_assume_all(Arena *arena, const Conditions *conditions);

#endif
