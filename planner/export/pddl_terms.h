/* The vocabulary of a PDDL export, and conditions, effects and costs in it. */
#ifndef PLANNER_EXPORT_PDDL_TERMS_H
#define PLANNER_EXPORT_PDDL_TERMS_H

#include "planner/model/grounding.h"

typedef struct {
    const char *name; /* Of a boolean or a number. */
    Map spellings;    /* Of the values of any other key... */
    Strings facts;    /* ...and the predicate of each. */
} PddlKey;

typedef struct {
    Arena *arena;
    const Grounding *grounding;
    Buffer out;
    Map taken_names;
    PddlKey *keys;     /* By index. */
    Decimal unit;      /* What 1 stands for in a number... */
    Decimal cost_unit; /* ...and in a cost. */

    /* The requirements that have come up. */
    bool has_disjunctions;
    bool has_conditional_effects;

    bool has_failed;
    Error *error;
} PddlWriter;

/* A name like `wanted` that PDDL allows and that is not yet taken. */
const char *pddl_claim_name(PddlWriter *writer, const char *wanted);

const char *pddl_key_name(PddlWriter *writer, const Key *key);

/* The predicate that says that a key which is no number or boolean has the value. */
const char *pddl_fact_name(PddlWriter *writer, const Key *key, Value value);

const char *pddl_number(PddlWriter *writer, Decimal number, Decimal unit);

/* Records the first thing that cannot be said. */
void pddl_refuse(PddlWriter *writer, Position at, const char *what);

/* Each adds to `out`, with a space before each part. `step` is all zeros for the goal. */
void pddl_write_conditions(PddlWriter *writer, Step step, const Conditions *conditions);
void pddl_write_effects(PddlWriter *writer, const GroundAction *action);

#endif
