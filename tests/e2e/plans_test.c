/* Planning over HTTP: the shape of requests and replies. The planner's own tests are elsewhere. */
#include "tests/support/daemon.h"

static Daemon *start(void)
{
    Daemon *daemon = daemon_start("--load examples");
    daemon_upload(daemon, "door",
                  "goals:\n"
                  "  inside: { priority: 90, conditions: { inside: true } }\n"
                  "  rich: { conditions: { gold: '>= 2' } }\n"
                  "  rested: { priority: 99, conditions: { tired: false } }\n"
                  "flows:\n"
                  "  enter: { goap: { preconditions: { key: true }, effects: { inside: true } } }\n"
                  "  beg: { goap: { effects: { gold: +1 } } }\n"
                  "  work: { goap: { preconditions: { tired: false }, effects: { gold: +2 }, cost: "
                  "1.5 } }\n");
    return daemon;
}

START_TEST(a_plan_lists_its_steps_with_their_changes)
{
    Value plan = daemon_post(start(), "/v1/plans",
                             "{'document': 'village', 'goal': 'stay_fed', 'world_state': "
                             "{'hunger': 1.0, 'gold': '7', 'energy': 0.5},"
                             " 'options': {'exclude': ['buy_bread']}}");
    assert_json(json_at(plan, "status"), "'found'");
    assert_json(json_at(plan, "optimal"), "true");
    assert_json(json_at(plan, "cost"), "5");
    assert_json(
        json_at(plan, "steps"),
        "[{'flow': 'walk_to_tavern', 'cost': 2, 'changes': {'location': 'tavern', 'energy': 0.45}},"
        " {'flow': 'eat_meal', 'cost': 3, 'changes': {'hunger': 0.3, 'gold': 2}}]");
    assert_contains(json_text(test_arena(), json_at(plan, "assumed")).data, "\"bread\"");
}
END_TEST

START_TEST(each_status_is_an_answer)
{
    Daemon *daemon = start();
    Value none = daemon_post(daemon, "/v1/plans", "{'document': 'door', 'goal': 'inside'}");
    assert_json(json_at(none, "status"), "'unreachable'");
    assert_json(json_at(none, "why.*.key"), "['inside']");
    assert_json(json_at(none, "why.0.blocked.*.flow"), "['enter']");
    assert_json(json_at(none, "why.0.blocked.0.needs.*.key"), "['key']");

    Value met = daemon_post(daemon, "/v1/plans", "{'document': 'door', 'goal': 'rested'}");
    assert_json(json_at(met, "status"), "'satisfied'");
    assert_json(json_at(met, "cost"), "0");

    Value cut = daemon_post(
        daemon, "/v1/plans",
        "{'document': 'door', 'goal': {'conditions': {'gold': 9}}, 'options': {'max_depth': 2}}");
    assert_json(json_at(cut, "status"), "'limit'");
    assert_json(json_at(cut, "limit"), "'max_depth'");

    Value chosen = daemon_post(daemon, "/v1/plans", "{'document': 'door'}");
    assert_json(json_at(chosen, "goal"), "'rich'");
    assert_json(json_at(chosen, "considered.*.status"), "['satisfied', 'unreachable', 'found']");
}
END_TEST

static const struct {
    const char *body;
    long status;
    const char *code;
    const char *detail;
} MISTAKES[] = {
    {"", 400, "missing_member", "'document'"},
    {"[]", 400, "invalid_member", "JSON object"},
    {"{'document': 'door',}", 400, "invalid_json", "line 1, column 21"},
    {"{'document': 'door', 'worldState': {}}", 400, "unknown_member", "did you mean 'world_state'"},
    {"{'document': 'door', 'options': {'max_dept': 1}}", 400, "unknown_member",
     "did you mean 'max_depth'"},
    {"{'document': 'door', 'options': {'max_depth': -1}}", 400, "invalid_member", "whole number"},
    {"{'document': 'door', 'options': {'mode': 'quick'}}", 400, "invalid_member", "\"fast\""},
    {"{'document': 'door\\u0000x'}", 400, "invalid_member", "'document'"},
    {"{'document': 'door', 'world_state': {'id': 9007199254740993}}", 400, "invalid_json",
     "send it as text"},
    {"{'document': 'dor'}", 404, "unknown_document", "did you mean 'door'"},
    {"{'document': 'door', 'revision': 2}", 404, "unknown_revision", "revision 2"},
    {"{'document': 'door', 'goal': 'rihc'}", 404, "unknown_goal", "did you mean 'rich'"},
    {"{'document': 'door', 'options': {'exclude': ['wrok']}}", 404, "unknown_flow",
     "did you mean 'work'"},
    {"{'document': 'door', 'goal': {'conditions': {'gold': '=> 1'}}}", 422, "invalid_goal",
     "operator"},
    {"{'document': 'door', 'world_state': {'gold': 'plenty'}}", 422, "type_mismatch",
     "'gold' must be a number"},
    {"{'document': 'door', 'world_state': {'gold': '0,5'}}", 422, "type_mismatch", "decimal point"},
    {"{'document': 'door', 'world_state': {'key': 'yes'}}", 422, "type_mismatch", "true or false"},
    {"{'document': 'door', 'world_state': {'gold': 1e13}}", 422, "out_of_range", "'gold'"},
};

START_TEST(mistakes_are_named)
{
    Daemon *daemon = start();
    for (size_t i = 0; i < COUNT_OF(MISTAKES); i++) {
        Response response = daemon_call(daemon, "POST", "/v1/plans", "%s", MISTAKES[i].body);
        assert_contains(assert_problem(response, MISTAKES[i].status, MISTAKES[i].code),
                        MISTAKES[i].detail);
    }
    assert_contains(assert_problem(daemon_call(daemon, "POST", "/v1/plan", "{}"), 404, "not_found"),
                    "/v1/plans");
    Response wrong_method = daemon_call(daemon, "GET", "/v1/plans", NULL);
    assert_problem(wrong_method, 405, "method_not_allowed");
    assert_contains(wrong_method.headers.data, "Allow: POST");
}
END_TEST

static Value plan_many(const char *options)
{
    Daemon *daemon = daemon_start(TEXT("--load examples %s", options));
    Buffer requests = {.arena = test_arena()};
    for (int i = 0; i < 60; i++) {
        buffer_format(&requests,
                      "{'document': 'village', 'world_state': {'hunger': 0.%d, 'gold': %d}, "
                      "'options': {'timeout_ms': 60000}},",
                      i % 10, i / 2);
    }
    return daemon_post(daemon, "/v1/plans/batch", "{'requests': [%s {'document': 'gone'}, 5]}",
                       buffer_text(&requests).data);
}

START_TEST(a_batch_is_the_same_on_any_number_of_threads)
{
    Value alone = plan_many("--threads 1");
    Value shared = plan_many("--threads 7");
    assert_json(json_at(alone, "results.9.goal"), "'stay_fed'");
    assert_json(json_at(alone, "results.60.code"), "'unknown_document'");
    assert_json(json_at(alone, "results.61.status"), "400");
    ck_assert(value_equal(json_at(alone, "results.*.steps"), json_at(shared, "results.*.steps")));
}
END_TEST

static const char *const VERDICTS[][2] = {
    {"'plan': ['beg', {'flow': 'beg'}]", "[true, 'valid', null, 'continue']"},
    {"'plan': ['beg'], 'world_state': {'gold': 5}", "[true, 'goal_satisfied', null, 'done']"},
    {"'plan': ['beg', 'enter']", "[false, 'precondition_failed', 1, 'replan']"},
    {"'plan': ['beg']", "[false, 'goal_not_reached', null, 'replan']"},
    {"'plan': ['work'], 'world_state': {'key': true}", "[false, 'better_goal', null, 'replan']"},
};

START_TEST(an_earlier_plan_is_judged)
{
    Daemon *daemon = start();
    for (size_t i = 0; i < COUNT_OF(VERDICTS); i++) {
        Value verdict = daemon_post(daemon, "/v1/plans/validate",
                                    "{'document': 'door', 'goal': 'rich', %s}", VERDICTS[i][0]);
        Value members[] = {json_at(verdict, "valid"), json_at(verdict, "reason"),
                           json_at(verdict, "at"), json_at(verdict, "suggestion")};
        assert_json(value_list(test_arena(), members, COUNT_OF(members)), VERDICTS[i][1]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_plan_lists_its_steps_with_their_changes);
    tcase_add_test(tests, each_status_is_an_answer);
    tcase_add_test(tests, mistakes_are_named);
    tcase_add_test(tests, a_batch_is_the_same_on_any_number_of_threads);
    tcase_add_test(tests, an_earlier_plan_is_judged);
}
