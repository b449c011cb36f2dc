/* NM Script and zai through the real binary: the example, agents, stored files and the commands. */
#include "tests/support/daemon.h"

static Value answer_after_restart(Daemon *daemon, Value run, const char *answer)
{
    daemon_kill(daemon);
    daemon_launch(daemon);
    return daemon_post(daemon, TEXT("/v1/runs/%s/resume", value_member_string(run, "id")),
                       "{'wait': '%s', %s}", json_at(run, "waiting.0.id").string, answer);
}

START_TEST(the_ferry_plan_survives_a_restart_at_every_wait)
{
    Daemon *daemon = daemon_start("--load examples");
    Value run = daemon_post(daemon, "/v1/runs", "{'document': 'ferry'}");
    assert_json(json_at(run, "trace.0.steps.*.flow"), "['get_token', 'take_ferry']");
    assert_json(json_at(run, "trace.2.file"), "'ferry/landing.nms'");
    assert_json(json_at(run, "trace.2.line"), "10");

    run = answer_after_restart(daemon, run, "'choice': 1");
    assert_json(json_at(run, "waiting.0.options.*.index"), "[0, 2, 3]");
    run = answer_after_restart(daemon, run, "'choice': 0");
    assert_json(json_at(run, "waiting.0.flow"), "'pilot.Main'");
    run = answer_after_restart(daemon, run, "'result': 'Mill Quay'");
    assert_json(json_at(run, "waiting.0.answered_by"), "'exec'");
    run = answer_after_restart(daemon, run, "'result': {'depth': 1}");
    assert_json(json_at(run, "waiting.0.answered_by"), "'ai'");
    assert_contains(json_at(run, "waiting.0.params.system").string, "Stay off the sandbars.");
    run = answer_after_restart(daemon, run, "'result': {'channel': 'east'}");
    assert_json(trace_of(run, "log", "message"), "['Landed at Mill Quay.']");
    assert_json(json_at(run, "goal_met"), "true");
    assert_json(json_at(run, "world_state"),
                "{'coins': 1, 'has_token': true, 'across': true, 'knows_lantern': true,"
                " 'Pilot': {'destination': 'Mill Quay', 'depth': 1, 'channel': 'east'}}");
}
END_TEST

START_TEST(a_step_that_a_script_spoils_is_planned_again)
{
    Daemon *daemon = daemon_start("--load examples");
    Value run = daemon_post(
        daemon, "/v1/runs",
        "{'document': 'ferry', 'mocks': {'choice': [{'choice': 3}, {'choice': 0}], 'ask': {},"
        " 'exec': [{'result': {'depth': 9}}, {'result': {'depth': 4}}], 'process': {}}}");
    assert_json(trace_of(run, "step_started", "flow"),
                "['get_token', 'get_token', 'take_ferry', 'take_ferry']");
    assert_json(json_at(run, "goal_met"), "true");
}
END_TEST

/* Stores a document that runs the skill `Main` when its agent gets the event `go`. */
static void start_agent(const Daemon *daemon, const char *name)
{
    daemon_upload(daemon, name,
                  TEXT("imports: [{ file: %s.zai, as: bot }]\n"
                       "events: [{ pattern: go, handler: bot.Main }]\n",
                       name));
    response_ok(
        daemon_call(daemon, "PUT", TEXT("/v1/agents/%s", name), "{'document': '%s'}", name));
}

static Value tick(const Daemon *daemon, const char *name, const char *events)
{
    return daemon_post(daemon, TEXT("/v1/agents/%s/tick", name), "{'events': [%s]}", events);
}

START_TEST(each_notification_ends_one_wait_whichever_comes_first)
{
    const char *folder = test_folder();
    test_write_file(folder, "Cook.zai",
                    text_of("agent Cook skill Main() {\n"
                            "  notify Waiter 1 \"soup\"  notify Waiter 2 \"pie\"\n"
                            "  [code, text] = wait Waiter  say text  success 0 \"\" }"));
    test_write_file(folder, "Waiter.zai",
                    text_of("agent Waiter skill Main() { while true {\n"
                            "  [n, dish] = wait Cook  say \"{n}: {dish}\"\n"
                            "  if n == 2 { notify Cook 0 \"served\" } } }"));
    Daemon *daemon = daemon_start(TEXT("--load %s", folder));
    start_agent(daemon, "Cook");
    start_agent(daemon, "Waiter");
    assert_json(json_at(tick(daemon, "Cook", "{'type': 'go'}"), "waiting.*.action"),
                "['wait_event']");
    assert_json(json_at(tick(daemon, "Waiter", "{'type': 'notify.Stranger'}"), "trace"), "[]");
    daemon_kill(daemon);
    daemon_launch(daemon);
    assert_json(trace_of(tick(daemon, "Waiter", "{'type': 'go'}"), "action", "params.text"),
                "[null, '1: soup', null, '2: pie', null]");
    assert_json(trace_of(tick(daemon, "Cook", ""), "action", "params.text"), "['served']");
    assert_json(json_at(tick(daemon, "Waiter", ""), "trace"), "[]");
}
END_TEST

START_TEST(a_changed_header_gives_its_importers_a_new_revision)
{
    static const char bundle[] =
        "{'files': {'doc.yml': '{version: 2, metadata: {id: doc}, imports: [{file: a/bot.zai}]}',"
        " 'a/bot.zai': 'agent B import \\'b.zaih\\' skill S() { fail n n }',"
        " 'a/b.zaih': 'context { n: 1 }'}}";
    Daemon *daemon = daemon_start("");
    assert_json(json_at(daemon_post(daemon, "/v1/bundles", bundle), "items.*.imports"),
                "[['a/bot.zai', 'a/b.zaih']]");
    Response refused = daemon_call(daemon, "POST", "/v1/bundles", "{'files': {'a/b.zaih': ''}}");
    assert_contains(assert_problem(refused, 422, "invalid_document"),
                    "a/bot.zai:1:42: no variable 'n'");
    daemon_post(daemon, "/v1/bundles", "{'files': {'a/b.zaih': 'context { n: 2 }'}}");
    Value run = daemon_post(daemon, "/v1/runs", "{'document': 'doc', 'flow': 'bot.S'}");
    assert_json(json_at(run, "revision"), "2");
    assert_json(json_at(run, "result"), "{'ok': false, 'code': 2, 'message': 2}");
}
END_TEST

START_TEST(a_script_may_be_replaced_by_its_conversion)
{
    Daemon *daemon = daemon_start("");
    daemon_post(daemon, "/v1/documents?path=tale.nms", "scene a { wait 1 }");
    assert_json(json_at(daemon_upload(daemon, "tale", "flows: { a: [bow] }"), "path"),
                "'tale.yml'");
}
END_TEST

START_TEST(the_terminal_plays_both_languages)
{
    Outcome played = shell("printf '1\\n!home\\n\\n!no model\\n' | "
                           "goapd run examples/ferry/ferry.yml --max-replans 0");
    assert_contains(played.output, "  Odile: Here is your token. Mind the step.\n");
    assert_contains(played.output, "Where are you bound?\ndestination: !home\n");
    assert_contains(played.output, "The water stands at 3 feet.");
    assert_contains(played.output, "channel: !no model\n  error: no model\n");
    ck_assert_int_eq(played.status, 1);
}
END_TEST

START_TEST(check_and_convert_take_scripts)
{
    const char *folder = test_folder();
    const char *good = test_write_file(folder, "good.NMS", text_of("scene no { wait 1 }"));
    const char *bad = test_write_file(folder, "sub/bad.nms", text_of("scene a {\n goto b }"));
    test_write_file(folder, "alone.zaih", text_of("context { }"));
    Outcome checked = shell("goapd check %s", folder);
    assert_contains(checked.output, "bad.nms:2:7: error: there is no scene 'b'");
    assert_contains(checked.output, "2 files checked: 1 error, 0 warnings");

    Outcome converted = shell("goapd convert %s", good);
    ck_assert_str_eq(converted.output, "version: \"2.0\"\nmetadata: { id: good }\nflow: \"no\"\n"
                                       "flows:\n  \"no\":\n    - wait: { duration: 1 }\n");
    ck_assert_int_eq(converted.status, 0);
    ck_assert_int_eq(shell("goapd convert %s", bad).status, 1);
    ck_assert_int_eq(shell("goapd convert examples/haggle.yml").status, 2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_ferry_plan_survives_a_restart_at_every_wait);
    tcase_add_test(tests, a_step_that_a_script_spoils_is_planned_again);
    tcase_add_test(tests, each_notification_ends_one_wait_whichever_comes_first);
    tcase_add_test(tests, a_changed_header_gives_its_importers_a_new_revision);
    tcase_add_test(tests, a_script_may_be_replaced_by_its_conversion);
    tcase_add_test(tests, the_terminal_plays_both_languages);
    tcase_add_test(tests, check_and_convert_take_scripts);
}
