/* Requests written as PDDL. */
#include "planner/export/pddl.h"
#include "tests/unit/planner/fixture.h"

static bool export(const char *yaml, const char *state, Pddl *pddl, Error *error)
{
    Fixture *fixture = fixture_create(yaml);
    return pddl_export(fixture->domain, fixture_world(fixture, test_arena(), test_json(state)),
                       &fixture->document->goals.items[0], pddl, error);
}

/* clang-format off */
static const struct {
    const char *yaml;
    const char *in_domain;
    const char *in_problem;
} CASES[] = {
    {GOAL("hunger: <= 0.25")
     ACTION("Eat", "effects: { hunger: -0.7 }, cost: 1.5"),
     "(:action eat\n    :parameters ()\n    :precondition (and)\n"
     "    :effect (and (decrease (hunger) 70) (increase (total-cost) 15)))",
     "(= (hunger) 100))\n  (:goal (and (<= (hunger) 25)))"},
    {GOAL("at: mine")
     ACTION("go", "for: { to: [mine] }, preconditions: { at: \"!= ${to}\" }, "
                  "effects: { at: \"${to}\" }"),
     "(:action go-mine\n    :parameters ()\n    :precondition (and (not (at-is-mine)))\n"
     "    :effect (and (at-is-mine) (not (at-is-home))",
     "(at-is-home)"},
    {GOAL("not: true")
     ACTION("act", "when: \"${hunger * 2 > 1 || x}\", effects: { not: true, hunger: +1, x: true }"),
     "(or (> (* (hunger) 2) 1) (x))", "(:goal (and (not-"},
    {VARIABLE("hunger: { type: float, min: 0 }")
     GOAL("hunger: 0")
     ACTION("eat", "effects: { hunger: -3 }"),
     "(when (< (- (hunger) 3) 0) (assign (hunger) 0))"
     " (when (and (>= (- (hunger) 3) 0)) (decrease (hunger) 3))",
     "(:goal (and (= (hunger) 0)))"},
};
/* clang-format on */

START_TEST(annotations_are_translated)
{
    Pddl pddl;
    Error error;
    ck_assert(export(CASES[_i].yaml, "{'hunger': 1, 'at': 'home'}", &pddl, &error));
    assert_contains(pddl.domain.data, CASES[_i].in_domain);
    assert_contains(pddl.problem.data, CASES[_i].in_problem);
}
END_TEST

START_TEST(what_pddl_cannot_say_is_refused)
{
    Pddl pddl;
    Error error;
    ck_assert(!export(GOAL("x: >= 9") ACTION("act", "effects: { x: \"+${abs(x)}\" }"), "{}", &pddl,
                      &error));
    ck_assert_str_eq(error.code, "not_exportable");
    assert_contains(error.message, "${abs(x)}");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, annotations_are_translated, 0, COUNT_OF(CASES));
    tcase_add_test(tests, what_pddl_cannot_say_is_refused);
}
