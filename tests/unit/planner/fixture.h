/* Planning from a few lines of YAML and JSON, and plans as short text to compare. */
#ifndef TESTS_UNIT_PLANNER_FIXTURE_H
#define TESTS_UNIT_PLANNER_FIXTURE_H

#include "planner/planner.h"
#include "tests/support/test.h"

/* Pieces of a document: variables, then a goal `g`, then actions. */
#define GOAL(conditions) "goals:\n  g: { conditions: { " conditions " } }\nflows:\n"
#define GOAL_WHEN(when) "goals:\n  g: { when: \"${" when "}\" }\nflows:\n"
#define ACTION(name, goap) "  " name ": { goap: { " goap " } }\n"
#define VARIABLE(text) "context:\n  variables:\n    " text "\n"

typedef struct {
    const Document *document;
    Domain *domain;
    TableBudget budget;
    PlanOptions options;
} Fixture;

/* As test_document() takes it. */
Fixture *fixture_create(const char *yaml);

World *fixture_world(const Fixture *fixture, Arena *arena, Value state);

/* `goal` is a name, JSON as test_json() takes it, or NULL. It must not fail. */
Plan fixture_plan(const Fixture *fixture, const char *goal, const char *state);

/* It must fail. */
Error fixture_error(const Fixture *fixture, const char *goal, const char *state);

/* "earn walk(mine) = 3", "satisfied", "unreachable" or "limit: depth". */
const char *plan_summary(Arena *arena, const Plan *plan);

/* "door[unlock(key gold)]": each key, with what is blocked and what that needs. */
const char *blames_summary(const Blames *blames);

/* A goal `all` that has `count` balls carried two at a time. It costs about 3 for each. */
const char *errands_yaml(size_t count);

#define assert_plan(plan, expected)                                          \
    do {                                                                     \
        Plan asserted = (plan);                                              \
        ck_assert_str_eq(plan_summary(test_arena(), &asserted), (expected)); \
    } while (0)

#endif
