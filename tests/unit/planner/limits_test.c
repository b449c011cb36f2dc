/* Budgets, anytime answers and failed allocations. The clock here counts how often it is read. */
#include "planner/search/portfolio.h"
#include "tests/unit/planner/fixture.h"

#define FEW_BALLS 6
#define MANY_BALLS 40

static int64_t readings;

static int64_t count_reading(void)
{
    return ++readings;
}

static void allow_readings(Fixture *fixture, int64_t count)
{
    readings = 0;
    fixture->options.clock_us = count_reading;
    fixture->options.deadline_us = count;
}

static Decimal cheapest_for(Decimal balls)
{
    return (3 * balls - 1) * DECIMAL_ONE;
}

START_TEST(a_depth_limit_asks_for_the_cheapest_short_plan)
{
    Fixture *fixture = fixture_create(GOAL("x: >= 3") ACTION("step", "effects: { x: +1 }")
                                          ACTION("leap", "effects: { x: +2 }, cost: 5"));
    assert_plan(fixture_plan(fixture, "g", "{}"), "step step step = 3");
    fixture->options.max_depth = 2;
    assert_plan(fixture_plan(fixture, "g", "{}"), "step leap = 6");
    fixture->options.max_depth = 1;
    assert_plan(fixture_plan(fixture, "g", "{}"), "limit: depth");
    assert_plan(fixture_plan(fixture, "{'conditions': {'x': '0.5'}}", "{}"), "unreachable");
    fixture->options.max_depth = 0;
    assert_plan(fixture_plan(fixture, "g", "{'x': 3}"), "satisfied");
}
END_TEST

START_TEST(the_deadline_leaves_the_best_plan_so_far)
{
    Fixture *fixture = fixture_create(errands_yaml(MANY_BALLS));
    allow_readings(fixture, 5000);
    Plan plan = fixture_plan(fixture, "all", "{}");
    ck_assert_int_eq(readings, 5000);
    ck_assert_int_eq(plan.status, PLAN_FOUND);
    ck_assert_int_eq(plan.limit, PLAN_LIMIT_TIME);
    ck_assert(!plan.is_optimal);
    ck_assert_int_ge(plan.cost, cheapest_for(MANY_BALLS));
    ck_assert_int_le(plan.lower_bound, cheapest_for(MANY_BALLS));
    ck_assert_int_ge(plan.lower_bound, cheapest_for(MANY_BALLS) / 2);
}
END_TEST

START_TEST(an_interruption_anywhere_does_no_harm)
{
    const char *yaml = errands_yaml(FEW_BALLS);
    Plan whole = fixture_plan(fixture_create(yaml), "all", "{}");
    Fixture *fixture = fixture_create(yaml);
    Plan plan = {.limit = PLAN_LIMIT_TIME};
    int64_t allowed = 0;
    while (plan.limit == PLAN_LIMIT_TIME) {
        allow_readings(fixture, ++allowed);
        plan = fixture_plan(fixture, "all", "{}");
    }
    ck_assert_int_gt(allowed, 3);
    ck_assert_int_eq(plan.cost, cheapest_for(FEW_BALLS));
    assert_plan(plan, plan_summary(test_arena(), &whole));
}
END_TEST

START_TEST(a_stop_ends_the_search)
{
    Fixture *fixture = fixture_create(errands_yaml(MANY_BALLS));
    atomic_bool stop = true;
    fixture->options.stop = &stop;
    assert_plan(fixture_plan(fixture, "all", "{}"), "limit: time");
}
END_TEST

START_TEST(expansions_are_counted_exactly)
{
    Fixture *fixture = fixture_create(errands_yaml(MANY_BALLS));
    fixture->options.max_expansions = 10;
    assert_plan(fixture_plan(fixture, "all", "{}"), "limit: expansions");
    fixture->options.max_expansions = 2000;
    Plan plan = fixture_plan(fixture, "all", "{}");
    ck_assert_int_eq(plan.status, PLAN_FOUND);
    ck_assert_int_eq(plan.limit, PLAN_LIMIT_EXPANSIONS);
    ck_assert_uint_eq(plan.expanded, 2000);
}
END_TEST

START_TEST(memory_is_a_limit_like_any_other)
{
    Fixture *fixture = fixture_create(errands_yaml(MANY_BALLS));
    fixture->options.max_memory = 100000;
    assert_plan(fixture_plan(fixture, "all", "{}"), "limit: memory");
}
END_TEST

START_TEST(text_that_expressions_make_counts_toward_memory)
{
    Fixture *fixture =
        fixture_create(GOAL("name: x") ACTION("echo", "effects: { name: \"${name}${name}\" }"));
    fixture->options.max_memory = 2000000;
    assert_plan(fixture_plan(fixture, "g", "{'name': 'ab'}"), "limit: memory");
}
END_TEST

START_TEST(fast_mode_solves_what_optimal_search_cannot)
{
    Fixture *fixture = fixture_create(errands_yaml(MANY_BALLS));
    fixture->options.mode = PLAN_FAST;
    Plan plan = fixture_plan(fixture, "all", "{}");
    ck_assert_int_eq(plan.status, PLAN_FOUND);
    ck_assert_int_eq(plan.limit, PLAN_LIMIT_NONE);
    ck_assert_int_le(plan.cost, cheapest_for(MANY_BALLS) * 3 / 2);
}
END_TEST

START_TEST(a_hard_goal_leaves_time_for_the_next)
{
    const char *yaml = string_format(
        test_arena(), "goals:\n  leave: { priority: 1, conditions: { away: true } }\n%s",
        errands_yaml(MANY_BALLS) + strlen("goals:\n"));
    Fixture *fixture = fixture_create(yaml);
    allow_readings(fixture, 160);
    Plan plan = fixture_plan(fixture, NULL, "{}");
    assert_plan(plan, "go = 1");
    ck_assert_int_eq(plan.considered.items[0].status, PLAN_LIMIT);
    ck_assert_int_eq(plan.limit, PLAN_LIMIT_TIME);
}
END_TEST

START_TEST(cached_tables_stay_within_their_budget)
{
    Fixture *fixture =
        fixture_create(GOAL("x: \">= ${target}\"") ACTION("add", "effects: { x: +100 }"));
    fixture->budget.limit = 100000;
    for (int target = 1; target <= 400; target++) {
        Plan plan =
            fixture_plan(fixture, "g", string_format(test_arena(), "{'target': %d}", target));
        ck_assert_uint_eq(plan.steps.count, (size_t)(target + 99) / 100);
    }
    ck_assert_uint_gt(fixture->budget.used, 0);
    ck_assert_uint_le(fixture->budget.used, fixture->budget.limit);
}
END_TEST

typedef struct {
    const Fixture *fixture;
    Domain *domain;
    Arena *arena;
    Value state;
    Plan plan;
} Planning;

static void plan_in_arena(void *context)
{
    Planning *planning = context;
    Error error;
    World *world = fixture_world(planning->fixture, planning->arena, planning->state);
    planner_plan(planning->domain, world, NULL, &planning->fixture->options, &planning->plan,
                 &error);
}

START_TEST(any_allocation_may_fail)
{
    static const Strategy eager = {.first_table_size = 2, .largest_table_size = 16};
    Fixture *fixture = fixture_create(
        VARIABLE("x: { type: int, max: 4 }") GOAL("a: true, b: true")
            ACTION("earn", "for: { n: [1, 2] }, effects: { x: \"+${n}\" }")
                ACTION("left", "when: \"${x * x > 3}\", effects: { a: true, b: false }")
                    ACTION("right", "preconditions: { x: < 3 }, effects: { a: false, b: true }"));
    fixture->options.strategy = &eager;
    Planning planning = {fixture, .state = test_json("{}")};
    ArenaStatus status = ARENA_OUT_OF_MEMORY;
    for (size_t countdown = 1; status != ARENA_OK; countdown++) {
        Arena *home = arena_create();
        planning.domain = domain_compile(home, fixture->document, &fixture->budget);
        planning.arena = arena_create();
        arena_fail_after(planning.arena, countdown);
        status = arena_protect(planning.arena, plan_in_arena, &planning);
        ck_assert_int_ne(status, ARENA_OVER_LIMIT);
        arena_destroy(planning.arena);
        arena_destroy(home);
        ck_assert_uint_eq(fixture->budget.used, 0);
    }
    ck_assert_int_eq(planning.plan.status, PLAN_UNREACHABLE);
}
END_TEST

START_TEST(landmarks_of_a_long_plan_starve_no_other_search)
{
    Buffer yaml = {.arena = test_arena()};
    buffer_add_string(&yaml, GOAL("k8000: true"));
    for (size_t i = 0; i < 8000; i++) {
        buffer_format(&yaml,
                      ACTION("a%zu", "preconditions: { k%zu: true }, effects: { k%zu: true }"), i,
                      i, i + 1);
    }
    Fixture *fixture = fixture_create(buffer_text(&yaml).data);
    allow_readings(fixture, 8000);
    Plan plan = fixture_plan(fixture, "g", "{'k0': true}");
    ck_assert(plan.is_optimal);
    ck_assert_uint_eq(plan.steps.count, 8000);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, landmarks_of_a_long_plan_starve_no_other_search);
    tcase_add_test(tests, a_depth_limit_asks_for_the_cheapest_short_plan);
    tcase_add_test(tests, the_deadline_leaves_the_best_plan_so_far);
    tcase_add_test(tests, an_interruption_anywhere_does_no_harm);
    tcase_add_test(tests, a_stop_ends_the_search);
    tcase_add_test(tests, expansions_are_counted_exactly);
    tcase_add_test(tests, memory_is_a_limit_like_any_other);
    tcase_add_test(tests, text_that_expressions_make_counts_toward_memory);
    tcase_add_test(tests, fast_mode_solves_what_optimal_search_cannot);
    tcase_add_test(tests, a_hard_goal_leaves_time_for_the_next);
    tcase_add_test(tests, cached_tables_stay_within_their_budget);
    tcase_add_test(tests, any_allocation_may_fail);
}
