/* Explanations of unreachable goals. */
#include "tests/unit/planner/fixture.h"

/* clang-format off */
static const struct {
    const char *yaml;
    const char *blames;
    const char *message; /* Of the last blame, as deep as they go. */
} CASES[] = {
    {GOAL("written: true, signed: true")
     ACTION("write", "effects: { written: true }"),
     "signed", "'signed' is false, and no action makes it true"},
    {GOAL("door: open")
     ACTION("earn", "effects: { gold: +1 }")
     ACTION("unlock", "preconditions: { key: true, gold: >= 3 }, effects: { door: open }")
     ACTION("steal", "preconditions: { skill: > 2 }, effects: { key: true }"),
     "door[unlock(key[steal(skill)])]", "'skill' is 0, and no action makes it more than 2"},
    {GOAL("a: true")
     ACTION("make_a", "preconditions: { b: true }, effects: { a: true }")
     ACTION("make_b", "preconditions: { a: true }, effects: { b: true }"),
     "a[make_a(b[make_b(a)])]",
     "'a' is false, and every action that could make it true is blocked"},
    {GOAL("wood: >= 10")
     ACTION("chop", "preconditions: { wood: < 6 }, effects: { wood: +3 }"),
     "wood",
     "'wood' is 0, and no sequence of actions makes it at least 10: it gets no higher than 6"},
    {GOAL("x: 7")
     ACTION("up", "effects: { x: +2 }"),
     "x", "'x' is 0, and no sequence of actions makes it 7: it moves in steps of 2"},

    /* Each is possible, and two of them are not together. */
    {GOAL("fed: true, hidden: true, seen: true")
     ACTION("eat", "effects: { fed: true }")
     ACTION("hide", "effects: { hidden: true, seen: false }")
     ACTION("wave", "effects: { hidden: false, seen: true }"),
     "hidden seen", "'seen' cannot be true while 'hidden' is true"},
    {GOAL("fed: true, won: true")
     ACTION("eat", "effects: { fed: true }")
     ACTION("hide", "effects: { hidden: true, seen: false }")
     ACTION("wave", "effects: { hidden: false, seen: true }")
     ACTION("win", "preconditions: { hidden: true, seen: true }, effects: { won: true }"),
     "won[win(hidden seen)]", "'seen' cannot be true while 'hidden' is true"},

    {GOAL("done: true")
     ACTION("act", "when: \"${weather == 'dry'}\", effects: { done: true }"),
     "done[act(when)]", "${weather == 'dry'} is false, and no action makes it true"},
    {GOAL("done: true")
     ACTION("act", "effects: { done: true }, cost: \"${0 - 1}\""),
     "done[act(expression)]", "${0 - 1} fails: a cost cannot be negative"},
    {GOAL("done: true")
     ACTION("arm", "effects: { armed: true, x: \"= -1\" }")
     ACTION("act", "preconditions: { armed: true }, effects: { done: true }, cost: \"${x}\""),
     "done[act(expression)]", "${x} fails: a cost cannot be negative"},

    /* An action whose `when` is false has its other faults named too. */
    {GOAL("done: true")
     ACTION("act", "when: \"${pass}\", preconditions: { gold: >= 5 }, effects: { done: true }"),
     "done[act(gold when)]", "${pass} is false, and no action makes it true"},

    /* The value that its own `when` rules out neither stands for the flow nor brings in gold. */
    {GOAL("armed: true")
     ACTION("buy", "for: { price: [1, 9] }, when: \"${price > 5}\", "
                   "preconditions: { gold: \">= ${price}\" }, "
                   "effects: { gold: \"-${price}\", armed: true }"),
     "armed[buy(gold)]", "'gold' is 0, and no action makes it at least 9"},

    /* An effect may not break a declared type. */
    {VARIABLE("gold: { type: int, default: 9 }") GOAL("bread: 1")
     ACTION("buy", "effects: { gold: \"-${3 * 0.9}\", bread: +1 }"),
     "bread[buy(expression)]", "${3 * 0.9} fails: 'gold' is int, and cannot change by 2.7"},
    {VARIABLE("gold: { type: int, default: 9 }") GOAL("gold: < 5")
     ACTION("halve", "effects: { gold: \"${gold / 2}\" }"),
     "gold[halve(expression)]", "${gold / 2} fails: 'gold' must be int, not the number 4.5"},
    {VARIABLE("at: { type: \"enum(home, inn)\", default: home }") GOAL("at: [!= home, != inn]")
     ACTION("fly", "for: { to: [moon] }, effects: { at: \"${to}\" }"),
     "at[fly(expression)]", "${to} fails: 'at' must be one of home, inn, not the text \"moon\""},
};
/* clang-format on */

static const char *last_message(const Blames *blames)
{
    const Blame *last = &vec_last(blames);
    return last->blocked.count > 0 ? last_message(&vec_last(&last->blocked).needs) : last->message;
}

START_TEST(only_what_is_at_fault_is_blamed)
{
    Plan plan = fixture_plan(fixture_create(CASES[_i].yaml), "g", "{}");
    assert_plan(plan, "unreachable");
    ck_assert_str_eq(blames_summary(&plan.why), CASES[_i].blames);
    ck_assert_str_eq(last_message(&plan.why), CASES[_i].message);
}
END_TEST

START_TEST(an_explanation_stays_small)
{
    Buffer yaml = {.arena = test_arena()};
    buffer_add_string(&yaml, GOAL("k0: true"));
    for (size_t i = 0; i < 2000; i++) {
        buffer_format(&yaml,
                      ACTION("a%zu", "preconditions: { k%zu: true }, effects: { k%zu: true }"), i,
                      i / 20 + 1, i / 20);
    }
    Plan plan = fixture_plan(fixture_create(buffer_text(&yaml).data), "g", "{}");
    ck_assert_uint_eq(plan.why.count, 1);
    ck_assert_uint_lt(strlen(blames_summary(&plan.why)), 1000);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, only_what_is_at_fault_is_blamed, 0, COUNT_OF(CASES));
    tcase_add_test(tests, an_explanation_stays_small);
}
