/* Storing, querying and deleting documents over HTTP. */
#include "tests/support/daemon.h"

#define HEAD(id) "version: \"2.0\"\nmetadata: { id: " id " }\n"

static const char SHOP[] =
    "goals:\n"
    "  rich: { priority: \"${greed * 10}\", conditions: { gold: [\">= 10\", \"< 99\"] } }\n"
    "  fed: { conditions: { fed: true }, when: \"${!sick}\" }\n"
    "flows:\n"
    "  work: { goap: { effects: { gold: +5, debt: = -1 }, cost: 2.5 } }\n"
    "  eat:\n"
    "    goap:\n"
    "      for: { dish: [soup, pie] }\n"
    "      preconditions: { gold: \">= ${price}\" }\n"
    "      effects: { gold: -3, fed: true }\n"
    "  idle: [yawn]\n";

static Response send_text(const Daemon *daemon, const char *method, const char *path,
                          const char *text, const char *headers)
{
    return http_send(test_arena(), daemon, method, path, text_of(text), headers);
}

static Response send_bundle(const Daemon *daemon, const char *const *paths_and_texts)
{
    Object files = {0};
    for (; *paths_and_texts; paths_and_texts += 2) {
        object_put(test_arena(), &files, paths_and_texts[0], value_string(paths_and_texts[1]));
    }
    Text text = json_text(test_arena(), value_object(test_arena(), &files));
    return send_text(daemon, "POST", "/v1/bundles", TEXT("{\"files\":%s}", text.data), NULL);
}

#define BUNDLE(daemon, ...) send_bundle((daemon), (const char *const[]){__VA_ARGS__, NULL})

START_TEST(revisions_follow_the_bytes)
{
    Daemon *daemon = daemon_start("");
    const char *first = HEAD("a") "flows: { start: [{ log: one }] }\r\n";
    Response created = send_text(daemon, "POST", "/v1/documents", first, NULL);
    ck_assert_int_eq(created.status, 201);
    assert_json(json_at(created.json, "path"), "'a.yml'");

    Response same = send_text(daemon, "POST", "/v1/documents", first, NULL);
    ck_assert_int_eq(same.status, 200);
    assert_json(json_at(same.json, "revision"), "1");

    assert_json(json_at(daemon_upload(daemon, "a", "flows: { start: [{ log: two }] }"), "revision"),
                "2");
    assert_json(json_at(daemon_get(daemon, "/v1/documents/a/revisions"), "items.*.revision"),
                "[1, 2]");
    ck_assert_str_eq(
        daemon_call(daemon, "GET", "/v1/documents/a/source?revision=1", NULL).body.data, first);
    assert_json(trace_of(daemon_post(daemon, "/v1/runs", "{'document': 'a', 'revision': 1}"), "log",
                         "message"),
                "['one']");
    assert_json(trace_of(daemon_post(daemon, "/v1/runs", "{'document': 'a'}"), "log", "message"),
                "['two']");
    assert_problem(daemon_call(daemon, "GET", "/v1/documents/a?revision=3", NULL), 404,
                   "unknown_revision");
}
END_TEST

START_TEST(put_honours_if_match_and_the_id)
{
    Daemon *daemon = daemon_start("");
    assert_problem(send_text(daemon, "PUT", "/v1/documents/a", HEAD("a"), "If-Match: *"), 412,
                   "revision_mismatch");
    assert_contains(send_text(daemon, "PUT", "/v1/documents/a", HEAD("a"), NULL).headers.data,
                    "ETag: \"1\"");
    response_ok(send_text(daemon, "PUT", "/v1/documents/a", HEAD("a") "# 2", "If-Match: \"1\""));
    assert_problem(send_text(daemon, "PUT", "/v1/documents/a", HEAD("a") "# 3", "If-Match: \"1\""),
                   412, "revision_mismatch");
    assert_problem(send_text(daemon, "PUT", "/v1/documents/b", HEAD("a"), NULL), 422,
                   "id_mismatch");
    assert_json(json_at(daemon_get(daemon, "/v1/documents"), "items.*.revision"), "[2]");
}
END_TEST

START_TEST(goals_and_actions_are_queried_as_rows)
{
    Daemon *daemon = daemon_start("");
    Value stored = daemon_upload(daemon, "shop", SHOP);
    assert_json(json_at(stored, "goals"), "2");
    assert_json(json_at(stored, "actions"), "2");
    assert_json(daemon_get(daemon, "/v1/documents/shop/goals/rich"),
                "{'document': 'shop', 'revision': 1, 'name': 'rich', 'priority': '${greed * 10}',"
                " 'conditions': {'gold': ['>= 10', '< 99']}}");
    assert_json(
        daemon_get(daemon, "/v1/documents/shop/actions/work"),
        "{'document': 'shop', 'revision': 1, 'name': 'work', 'cost': 2.5, 'preconditions': {},"
        " 'effects': {'gold': '+5', 'debt': '= -1'}}");
    assert_json(json_at(daemon_get(daemon, "/v1/documents/shop/actions/eat"), "for"),
                "{'dish': ['soup', 'pie']}");
    assert_json(json_at(daemon_get(daemon, "/v1/goals?key=sick"), "items.*.name"), "['fed']");
    assert_json(json_at(daemon_get(daemon, "/v1/actions?writes=gold"), "items.*.name"),
                "['work', 'eat']");
    assert_json(json_at(daemon_get(daemon, "/v1/actions?reads=price&writes=fed"), "items.*.name"),
                "['eat']");
    assert_json(json_at(daemon_get(daemon, "/v1/actions?reads=x'%20OR%20''='"), "items"), "[]");
    assert_problem(daemon_call(daemon, "GET", "/v1/documents/shop/actions/idle", NULL), 404,
                   "unknown_action");
    assert_contains(assert_problem(daemon_call(daemon, "GET", "/v1/goals?document=shpo", NULL), 404,
                                   "unknown_document"),
                    "did you mean 'shop'");
    assert_contains(assert_problem(daemon_call(daemon, "GET", "/v1/actions?write=gold", NULL), 400,
                                   "invalid_parameter"),
                    "did you mean 'writes'");
}
END_TEST

START_TEST(pages_cover_a_list_once)
{
    Daemon *daemon = daemon_start("");
    Buffer seen = {.arena = test_arena()};
    daemon_upload(daemon, "b", SHOP);
    daemon_upload(daemon, "a", SHOP);
    for (const char *cursor = ""; cursor;) {
        Value page = daemon_get(daemon, TEXT("/v1/actions?limit=3&cursor=%s", cursor));
        buffer_add_json(&seen, json_at(page, "items.*.document"));
        cursor = value_member_string(page, "next_cursor");
    }
    ck_assert_str_eq(buffer_text(&seen).data, "[\"a\",\"a\",\"b\"][\"b\"]");
    assert_json(json_at(daemon_get(daemon, "/v1/documents?limit=1"), "next_cursor"), "'a'");
    assert_json(json_at(daemon_get(daemon, "/v1/documents?limit=1&cursor=a"), "next_cursor"),
                "null");
}
END_TEST

#define MAIN     \
    HEAD("main") \
    "imports: [{ file: ../libs/ai.yml, as: ai }]\nflows: { start: [{ call: ai.hello }] }\n"
#define LIBRARY(word) \
    HEAD("ai")        \
    "flows: { hello: { goap: { effects: { said: true } }, actions: [{ log: " word " }] } }\n"

START_TEST(changing_an_import_revises_its_importers)
{
    Daemon *daemon = daemon_start("");
    Value stored = response_ok(BUNDLE(daemon, "npcs/main.yml", MAIN, "libs/ai.yml", LIBRARY("hi")));
    assert_json(json_at(stored, "items.*.id"), "['main', 'ai']");
    assert_json(json_at(daemon_get(daemon, "/v1/documents/main/actions"), "items.*.name"),
                "['ai.hello']");

    assert_json(
        json_at(response_ok(send_text(daemon, "POST", "/v1/documents", LIBRARY("ho"), NULL)),
                "path"),
        "'libs/ai.yml'");
    daemon_kill(daemon);
    daemon_launch(daemon);
    Value now = daemon_post(daemon, "/v1/runs", "{'document': 'main'}");
    assert_json(json_at(now, "revision"), "2");
    assert_json(trace_of(now, "log", "message"), "['ho']");
    assert_json(trace_of(daemon_post(daemon, "/v1/runs", "{'document': 'main', 'revision': 1}"),
                         "log", "message"),
                "['hi']");
}
END_TEST

START_TEST(a_failed_upload_changes_nothing)
{
    Daemon *daemon = daemon_start("");
    const char *user = HEAD(
        "user") "imports: [{ file: libs/ai.yml }]\ngoals: { g: { conditions: { said: true } } }";
    response_ok(BUNDLE(daemon, "user.yml", user, "libs/ai.yml", LIBRARY("hi")));
    Value before = daemon_get(daemon, "/v1/documents");

    Response broken = BUNDLE(daemon, "fine.yml", HEAD("fine"), "bad.yml",
                             HEAD("bad") "goals: { g: { conditions: { x: => 1 } } }");
    assert_problem(broken, 422, "invalid_document");
    assert_json(json_at(broken.json, "diagnostics.*.file"), "['bad.yml']");

    Response breaks_user =
        send_text(daemon, "POST", "/v1/documents",
                  HEAD("ai") "flows: { f: { goap: { effects: { said: 1 } } } }", NULL);
    assert_contains(assert_problem(breaks_user, 422, "invalid_document"), "user.yml");
    assert_problem(send_text(daemon, "POST", "/v1/documents?path=moved.yml", LIBRARY("hi"), NULL),
                   422, "invalid_document");
    assert_problem(send_text(daemon, "POST", "/v1/documents?path=user.yml", HEAD("other"), NULL),
                   409, "path_taken");
    assert_problem(BUNDLE(daemon, "x.yml", HEAD("twin"), "y.yml", HEAD("twin")), 422,
                   "duplicate_id");
    assert_problem(
        send_text(daemon, "POST", "/v1/documents?strict=true", HEAD("s") "flwos: {}", NULL), 422,
        "invalid_document");
    ck_assert(value_equal(before, daemon_get(daemon, "/v1/documents")));
}
END_TEST

START_TEST(the_servers_disk_is_out_of_reach)
{
    Daemon *daemon = daemon_start("");
    const char *path = test_write_file(daemon->folder, "secret.yml", text_of(HEAD("secret")));
    Response response = send_text(daemon, "POST", "/v1/documents",
                                  TEXT(HEAD("a") "imports: [{ file: %s }]", path), NULL);
    assert_json(json_at(response.json, "diagnostics.*.code"), "['missing_import']");
    assert_problem(send_text(daemon, "POST", "/v1/documents?path=../a.yml", HEAD("a"), NULL), 400,
                   "invalid_parameter");
}
END_TEST

START_TEST(a_schema_that_arrives_later_is_applied)
{
    Daemon *daemon = daemon_start("");
    Value stored = daemon_upload(
        daemon, "typed",
        "imports: [{ schema: api.yaml, types: [Mood] }]\nvariables: { mood: { type: Mood } }");
    assert_json(json_at(stored, "diagnostics.*.code"), "['missing_schema']");
    response_ok(
        BUNDLE(daemon, "api.yaml",
               "openapi: 3.1.0\ncomponents: { schemas: { Mood: { enum: [calm, cross] } } }"));
    Response refused = daemon_call(daemon, "POST", "/v1/plans",
                                   "{'document': 'typed', 'world_state': {'mood': 'odd'}}");
    assert_contains(assert_problem(refused, 422, "type_mismatch"),
                    "'mood' must be one of calm, cross");
}
END_TEST

START_TEST(what_is_needed_cannot_be_deleted)
{
    Daemon *daemon = daemon_start("");
    response_ok(BUNDLE(daemon, "npcs/main.yml", MAIN "  ", "libs/ai.yml", LIBRARY("hi")));
    assert_contains(
        assert_problem(daemon_call(daemon, "DELETE", "/v1/documents/ai", NULL), 409, "in_use"),
        "'main'");

    response_ok(daemon_call(daemon, "PUT", "/v1/agents/ada", "{'document': 'main'}"));
    assert_contains(
        assert_problem(daemon_call(daemon, "DELETE", "/v1/documents/main", NULL), 409, "in_use"),
        "'ada'");
    ck_assert_int_eq(daemon_call(daemon, "DELETE", "/v1/agents/ada", NULL).status, 204);

    daemon_upload(daemon, "main", "flows: { start: [{ nap: { await: completion } }] }");
    const char *run =
        value_member_string(daemon_post(daemon, "/v1/runs", "{'document': 'main'}"), "id");
    assert_contains(
        assert_problem(daemon_call(daemon, "DELETE", "/v1/documents/main", NULL), 409, "in_use"),
        run);
    daemon_post(daemon, TEXT("/v1/runs/%s/cancel", run), NULL);

    ck_assert_int_eq(daemon_call(daemon, "DELETE", "/v1/documents/ai", NULL).status, 204);
    ck_assert_int_eq(daemon_call(daemon, "DELETE", "/v1/documents/main", NULL).status, 204);
    assert_problem(daemon_call(daemon, "POST", "/v1/plans", "{'document': 'main'}"), 404,
                   "unknown_document");
    assert_problem(daemon_call(daemon, "DELETE", "/v1/documents/main", NULL), 404,
                   "unknown_document");
    assert_json(json_at(daemon_upload(daemon, "main", ""), "revision"), "1");
}
END_TEST

START_TEST(validate_stores_nothing)
{
    Daemon *daemon = daemon_start("");
    Value verdict = response_ok(send_text(daemon, "POST", "/v1/validate",
                                          HEAD("a") "flows:\n  f: [{ set: { value: 1 } }]", NULL));
    assert_json(json_at(verdict, "valid"), "false");
    assert_json(json_at(verdict, "diagnostics.0"),
                "{'severity': 'error', 'code': 'missing_key', 'message': '`set` needs `variable`',"
                " 'file': 'a.yml', 'line': 4, 'column': 14}");
    assert_json(
        json_at(response_ok(send_text(daemon, "POST", "/v1/validate", HEAD("a"), NULL)), "valid"),
        "true");
    assert_json(json_at(daemon_get(daemon, "/v1/documents"), "items"), "[]");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, revisions_follow_the_bytes);
    tcase_add_test(tests, put_honours_if_match_and_the_id);
    tcase_add_test(tests, goals_and_actions_are_queried_as_rows);
    tcase_add_test(tests, pages_cover_a_list_once);
    tcase_add_test(tests, changing_an_import_revises_its_importers);
    tcase_add_test(tests, a_failed_upload_changes_nothing);
    tcase_add_test(tests, the_servers_disk_is_out_of_reach);
    tcase_add_test(tests, a_schema_that_arrives_later_is_applied);
    tcase_add_test(tests, what_is_needed_cannot_be_deleted);
    tcase_add_test(tests, validate_stores_nothing);
}
