/* Small tasks whose answers are known. Each is planned for its goal `g`. */
#include "tests/unit/planner/fixture.h"

/* clang-format off */
static const struct {
    const char *yaml;
    const char *state;
    const char *plan;
} CASES[] = {
    /* Decimals are exact. */
    {GOAL("hunger: <= 0.3")
     ACTION("eat", "effects: { hunger: -0.7 }"),
     "{'hunger': 1.0}", "eat = 1"},
    {GOAL("level: 0.3")
     ACTION("drip", "effects: { level: +0.1 }, cost: 0.1"),
     "{}", "drip drip drip = 0.3"},

    /* A successor that leaves the range does not exist, even for a key that nothing reads. */
    {GOAL("done: true")
     ACTION("boast", "effects: { done: true, fame: +9000000000000 }")
     ACTION("toil", "effects: { done: true }, cost: 5"),
     "{'fame': 1000000000000}", "toil = 5"},
    {GOAL("x: <= -9000000000000, y: >= 9000000000000")
     ACTION("sink", "effects: { x: -4500000000000 }, cost: 4000000000000")
     ACTION("soar", "preconditions: { x: < -5000000000000 }, effects: { y: +9000000000000 }"),
     "{}", "sink sink soar = 8000000000001"},

    /* Free steps are taken no more often than they are needed. */
    {GOAL("fed: true")
     ACTION("beg", "effects: { gold: +1 }, cost: 0")
     ACTION("buy", "preconditions: { gold: >= 2 }, effects: { gold: -2, fed: true }"),
     "{}", "beg beg buy = 1"},

    /* Infinite spaces: by parity, by a bound, and by a conflict that only a search sees. */
    {GOAL("x: 7")
     ACTION("up", "effects: { x: +2 }, cost: 0")
     ACTION("down", "effects: { x: -2 }, cost: 0"),
     "{}", "unreachable"},
    {GOAL("wood: >= 10, gold: >= 5")
     ACTION("earn", "effects: { gold: +1 }")
     ACTION("chop", "preconditions: { wood: < 6 }, effects: { wood: +3 }"),
     "{}", "unreachable"},
    {GOAL("x: >= 2, y: >= 2, gold: >= 1")
     ACTION("earn", "effects: { gold: +1 }, cost: 0")
     ACTION("left", "preconditions: { y: >= 1, gold: >= 1 }, effects: { x: +1, y: -1, gold: -1 }")
     ACTION("right", "preconditions: { x: >= 1 }, effects: { x: -1, y: +1 }"),
     "{'x': 3}", "unreachable"},
    {VARIABLE("rich: { type: bool, computed: \"${gold >= 3 && licensed}\" }")
     GOAL("rich: true")
     ACTION("earn", "effects: { gold: +1 }"),
     "{'licensed': false}", "unreachable"},

    /* `min` and `max` clamp what effects write, and not the start. */
    {VARIABLE("energy: { type: float, max: 1 }")
     GOAL("energy: 1")
     ACTION("sleep", "effects: { energy: +0.7 }"),
     "{'energy': 0}", "sleep sleep = 2"},
    {VARIABLE("energy: { type: float, max: 1 }")
     GOAL("energy: <= 1")
     ACTION("sleep", "effects: { energy: +0.7 }"),
     "{'energy': 5}", "sleep = 1"},

    /* Expressions are folded, split by cases, or evaluated in each state. */
    {GOAL("gold: \">= ${npc.target}\"")
     ACTION("earn", "effects: { gold: \"+${wage * 2}\" }"),
     "{'npc': {'target': 7}, 'wage': 2}", "earn earn = 2"},
    {GOAL("at: c")
     ACTION("go", "for: { to: [a, b, c] }, effects: { at: \"${to}\" }, cost: \"${far[at][to]}\""),
     "{'at': 'a', 'far': {'a': {'b': 1, 'c': 9}, 'b': {'c': 2}}}", "go(b) go(c) = 3"},
    {GOAL("gold: >= 8")
     ACTION("invest", "effects: { gold: \"${gold * 2}\" }, cost: \"${gold}\"")
     ACTION("work", "effects: { gold: +1 }, cost: 3"),
     "{'gold': 2}", "invest invest = 6"},
    {GOAL("a: 2, b: 1")
     ACTION("swap", "effects: { a: \"${b}\", b: \"${a}\" }"),
     "{'a': 1, 'b': 2}", "swap = 1"},
    {GOAL_WHEN("name == 'abb'")
     ACTION("add", "effects: { name: \"${name}b\" }"),
     "{'name': 'a'}", "add add = 2"},
    {GOAL("sum: 12")
     ACTION("put", "for: { a: [1, 2], b: \"${tens}\" }, effects: { sum: \"${a + b}\" }"),
     "{'tens': [10, 20]}", "put(2)(10) = 1"},

    /* The values of a `for` follow the state, and the parameters before them. */
    {GOAL("at: z")
     ACTION("walk", "for: { to: \"${roads[at]}\" }, effects: { at: \"${to}\" }")
     ACTION("fly", "effects: { at: z }, cost: 50"),
     "{'at': 'x', 'roads': {'x': ['y'], 'y': ['x', 'z']}}", "walk(y) walk(z) = 2"},
    {GOAL("at: z")
     ACTION("walk", "for: { at: \"${roads[at]}\" }, effects: { at: \"${at}\" }"),
     "{'at': 'x', 'roads': {'x': ['y'], 'y': ['x'], 'w': ['z']}}", "unreachable"},
    {GOAL("cell: 3")
     ACTION("hop", "for: { to: \"${lit ? next[cell] : []}\" }, effects: { cell: \"${to}\" }")
     ACTION("light", "effects: { lit: true }"),
     "{'next': [[2], [], [1, 3]]}", "light hop(2) hop(3) = 3"},
    {GOAL("trip: xz")
     ACTION("go", "for: { a: [w, x], b: \"${roads[a]}\" }, effects: { trip: \"${a}${b}\" }"),
     "{'roads': {'x': ['y', 'z']}}", "go(x)(z) = 1"},
    {GOAL("bag.ore: 2")
     ACTION("dig", "for: { it: \"${keys(bag)}\" }, effects: { bag.ore: +1 }"),
     "{}", "dig(ore) dig(ore) = 2"},

    /* A computed variable follows its inputs, whether or not it is a key. */
    {VARIABLE("worth: { computed: \"${gold + 10 * gems}\" }")
     GOAL_WHEN("worth >= 20")
     ACTION("earn", "effects: { gold: +1 }")
     ACTION("dig", "effects: { gems: +1 }, cost: 4"),
     "{}", "dig dig = 8"},

    /* An expression without a value rules out its action, and not the request. */
    {GOAL("done: true")
     ACTION("broken", "effects: { done: true }, cost: \"${missing.price}\"")
     ACTION("negative", "effects: { done: true }, cost: \"${0 - 1}\"")
     ACTION("sound", "effects: { done: true }, cost: 9"),
     "{}", "sound = 9"},
    {GOAL("done: true")
     ACTION("share", "effects: { done: true, each: \"${6 / guests}\" }")
     ACTION("invite", "effects: { guests: +1 }"),
     "{}", "invite share = 2"},
};
/* clang-format on */

START_TEST(the_cheapest_plan_is_found)
{
    assert_plan(fixture_plan(fixture_create(CASES[_i].yaml), "g", CASES[_i].state), CASES[_i].plan);
}
END_TEST

START_TEST(a_free_income_can_be_spent_far_beyond_its_first_horizon)
{
    Fixture *fixture = fixture_create(
        GOAL("bread: >= 40") ACTION(
            "beg", "preconditions: { inside: false }, effects: { gold: +1 }, cost: 0")
            ACTION("enter", "effects: { inside: true }") ACTION(
                "buy",
                "preconditions: { inside: true, gold: >= 2 }, effects: { gold: -2, bread: +1 }"));
    Plan plan = fixture_plan(fixture, "g", "{}");
    ck_assert(plan.is_optimal);
    ck_assert_int_eq(plan.cost, 41 * DECIMAL_ONE);
    ck_assert_uint_eq(plan.steps.count, 80 + 41);
}
END_TEST

/* clang-format off */
static const char *const SHOP =
    "goals:\n"
    "  crown: { priority: 90, conditions: { crowned: true } }\n"
    "  calm: { priority: 80, conditions: { angry: false } }\n"
    "  eat: { priority: \"${hunger * 100}\", conditions: { hunger: 0 } }\n"
    "  save: { conditions: { gold: >= 2 } }\n"
    "flows:\n"
    ACTION("earn", "for: { pay: [1, 2] }, effects: { gold: \"+${pay}\", sweat: +1 }")
    ACTION("dine", "preconditions: { gold: >= 1 }, effects: { hunger: 0 }");
/* clang-format on */

START_TEST(the_most_important_goal_with_a_plan_is_chosen)
{
    Fixture *fixture = fixture_create(SHOP);
    Plan plan = fixture_plan(fixture, NULL, "{'hunger': 0.7, 'gold': 1}");
    assert_plan(plan, "dine = 1");
    ck_assert_int_eq(plan.considered.items[0].status, PLAN_UNREACHABLE);
    ck_assert_int_eq(plan.considered.items[1].status, PLAN_SATISFIED);
    ck_assert_int_eq(plan.considered.items[2].priority, 70 * DECIMAL_ONE);
    ck_assert(plan.considered.items[3].is_skipped);
    assert_plan(fixture_plan(fixture, NULL, "{'hunger': 0.2}"), "earn(2) = 1");

    plan = fixture_plan(fixture, NULL, "{'gold': 2}");
    assert_plan(plan, "unreachable");
    ck_assert_str_eq(plan.goal->name, "crown");
    assert_plan(fixture_plan(fixture, NULL, "{'gold': 2, 'crowned': true}"), "satisfied");
}
END_TEST

START_TEST(a_goal_about_what_is_absent_holds_up_no_other)
{
    Fixture *fixture =
        fixture_create("goals:\n"
                       "  flee: { priority: \"${enemy?.threat}\", conditions: { safe: true } }\n"
                       "  chase: { priority: 90, conditions: { at: \"${enemy.at}\" } }\n"
                       "  eat: { conditions: { fed: true } }\n"
                       "flows:\n" ACTION("dine", "effects: { fed: true }"));
    Plan plan = fixture_plan(fixture, NULL, "{}");
    assert_plan(plan, "dine = 1");
    ck_assert_int_eq(plan.considered.items[0].status, PLAN_UNREACHABLE);
    ck_assert_int_eq(plan.considered.items[2].priority, 0);

    plan = fixture_plan(fixture, NULL, "{'fed': true}");
    ck_assert_str_eq(plan.goal->name, "chase");
    ck_assert_str_eq(blames_summary(&plan.why), "expression");
    ck_assert_str_eq(fixture_error(fixture, NULL, "{'enemy': {'threat': 'x'}}").code,
                     "type_mismatch");
}
END_TEST

START_TEST(all_changes_are_reported_and_only_relevant_keys_are_assumed)
{
    Plan plan = fixture_plan(fixture_create(SHOP), "save", "{}");
    ck_assert_uint_eq(plan.assumed.count, 1);
    ck_assert_str_eq(plan.assumed.items[0]->path.whole.data, "gold");
    ck_assert_uint_eq(plan.steps.items[0].outcome.changes.count, 2);
    assert_json(plan.steps.items[0].outcome.changes.items[1].value, "1");
}
END_TEST

START_TEST(an_exclusion_is_of_one_value_or_of_a_whole_flow)
{
    Fixture *fixture = fixture_create(SHOP);
    Step excluded = {fixture->document->actions.items[0], test_json("{'pay': 2}")};
    fixture->options.excluded = &excluded;
    fixture->options.excluded_count = 1;
    assert_plan(fixture_plan(fixture, "save", "{}"), "earn(1) earn(1) = 2");
    excluded.args = value_null();
    Plan plan = fixture_plan(fixture, "save", "{}");
    assert_plan(plan, "unreachable");
    assert_contains(plan.why.items[0].message, "(excluded: 'earn')");
}
END_TEST

START_TEST(a_request_may_bring_its_own_goal_and_keys)
{
    Fixture *fixture = fixture_create(SHOP);
    const char *goal = "{'conditions': {'gold': '>= 4', 'season': 'summer'}}";
    assert_plan(fixture_plan(fixture, goal, "{'season': 'summer'}"), "earn(2) earn(2) = 2");
    Plan plan = fixture_plan(fixture, goal, "{'season': 'winter'}");
    ck_assert_str_eq(blames_summary(&plan.why), "season");
}
END_TEST

START_TEST(a_request_that_makes_no_sense_is_an_error)
{
    Fixture *fixture = fixture_create(GOAL("x: \">= ${npc.target}\"") ACTION(
        "add",
        "for: { a: \"${all}\", b: \"${all}\", c: \"${all}\", d: \"${all}\" }, effects: { x: +1 }"));
    ck_assert_str_eq(fixture_error(fixture, "g", "{}").code, "null_access");
    const char *state = "{'npc': {'target': 1}, 'all': [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, "
                        "14, 15, 16, 17, 18]}";
    ck_assert_str_eq(fixture_error(fixture, "g", state).code, "expansion_limit");
}
END_TEST

/* The plan is long enough for reach analysis to be asked first. */
START_TEST(a_number_can_pass_another_that_has_no_bound)
{
    Fixture *fixture = fixture_create(GOAL("x: \"> ${y}\"") ACTION("gain", "effects: { x: +1 }")
                                          ACTION("slip", "effects: { y: +1 }"));
    Plan plan = fixture_plan(fixture, "g", "{'y': 300}");
    ck_assert_int_eq(plan.status, PLAN_FOUND);
    ck_assert_uint_eq(plan.steps.count, 301);
}
END_TEST

START_TEST(a_for_that_follows_a_sum_is_refused)
{
    Fixture *fixture = fixture_create(
        GOAL("gold: 8") ACTION("bet", "for: { stake: \"${[gold]}\" }, effects: { gold: +1 }"));
    Error error = fixture_error(fixture, "g", "{}");
    ck_assert_str_eq(error.code, "unbounded_for");
    assert_contains(error.message, "'bet' reads 'gold'");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_number_can_pass_another_that_has_no_bound);
    tcase_add_test(tests, a_for_that_follows_a_sum_is_refused);
    tcase_add_loop_test(tests, the_cheapest_plan_is_found, 0, COUNT_OF(CASES));
    tcase_add_test(tests, a_free_income_can_be_spent_far_beyond_its_first_horizon);
    tcase_add_test(tests, the_most_important_goal_with_a_plan_is_chosen);
    tcase_add_test(tests, a_goal_about_what_is_absent_holds_up_no_other);
    tcase_add_test(tests, all_changes_are_reported_and_only_relevant_keys_are_assumed);
    tcase_add_test(tests, an_exclusion_is_of_one_value_or_of_a_whole_flow);
    tcase_add_test(tests, a_request_may_bring_its_own_goal_and_keys);
    tcase_add_test(tests, a_request_that_makes_no_sense_is_an_error);
}
