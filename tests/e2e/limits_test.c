/* Each limit gives a clear refusal, under a cap on memory, and the server goes on serving. */
#include <sys/socket.h>
#include <unistd.h>

#include "tests/support/crowd.h"

#define HEAD "version: 2.0\nmetadata: { id: big }\n"

/* A search that cannot end: the goal is odd, the steps are even, and the expressions hide that. */
#define ENDLESS                                             \
    "goals: { odd: { when: '${(a + b + c) % 2 == 1}' } }\n" \
    "flows:\n"                                              \
    "  a: { goap: { effects: { a: '${a + 2}' } } }\n"       \
    "  b: { goap: { effects: { b: '${b + 2}' } } }\n"       \
    "  c: { goap: { effects: { c: '${c + 2}' } } }\n"

/* The sanitizers reserve terabytes of addresses, so the cap is for the plain build. */
static Daemon *start_capped(const char *options)
{
    Daemon *daemon = daemon_create(options);
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
    daemon->prelude = "ulimit -d 400000";
#endif
    daemon_launch(daemon);
    return daemon;
}

static const char *numbered(const char *format, int count)
{
    Buffer out = {.arena = test_arena()};
    for (int i = 0; i < count; i++) {
        buffer_format(&out, format, i + 1, i, i);
    }
    return buffer_text(&out).data;
}

static void assert_refused(const Daemon *daemon, const char *yaml, const char *code)
{
    Response response = http_send(test_arena(), daemon, "POST", "/v1/documents",
                                  text_of(TEXT(HEAD "%s", yaml)), NULL);
    assert_problem(response, 422, "invalid_document");
    assert_contains(json_text(test_arena(), json_at(response.json, "diagnostics.*.code")).data,
                    code);
}

START_TEST(runaway_documents_are_refused)
{
    Daemon *daemon = start_capped("");
    const char *values = numbered("%d,", 100);
    assert_refused(daemon, TEXT("config: %s", numbered("[", 100000)), "depth_limit");
    assert_refused(
        daemon,
        TEXT("config:\n  a0: &a0 [x, x]\n%s", numbered("  a%1$d: &a%1$d [*a%2$d, *a%3$d]\n", 60)),
        "alias_limit");
    assert_refused(daemon,
                   TEXT("config:\n  a0: &a0 x\n%s", numbered("  a%1$d: &a%1$d [*a%2$d]\n", 200)),
                   "alias_limit");
    assert_refused(daemon, TEXT("flows: { f: [{ log: '${%s1}' }] }", numbered("1+", 40000)),
                   "invalid_template");
    assert_refused(daemon, TEXT("flows: { f: [{ log: '${%s1}' }] }", numbered("(", 5000)),
                   "expression_limit");
    assert_refused(daemon,
                   TEXT("flows: { f: { goap: { for: { a: [%s], b: [%s], c: [%s] } } } }", values,
                        values, values),
                   "expansion_limit");
    assert_refused(daemon, TEXT("goals: { g: { conditions: { %s: 1 } } }", numbered("k", 300)),
                   "invalid_name");

    static const char chain[] =
        "'%2$d.yml': '{version: 2.0, metadata: {id: d%2$d}, imports: [{file: %1$d.yml}]}',";
    static const char diamonds[] = "'%2$d.yml': '{version: 2.0, metadata: {id: d%2$d}, imports: "
                                   "[{file: %1$d.yml, as: a}, {file: %1$d.yml, as: b}]}',";
    static const char last[] = "'%d.yml': '{version: 2.0, metadata: {id: end}}'";
    assert_contains(daemon_call(daemon, "POST", "/v1/bundles", "{'files': {%s %s}}",
                                numbered(chain, 40), TEXT(last, 40))
                        .body.data,
                    "import_limit");
    assert_contains(daemon_call(daemon, "POST", "/v1/bundles", "{'files': {%s %s}}",
                                numbered(diamonds, 30), TEXT(last, 30))
                        .body.data,
                    "import_limit");
    assert_json(json_at(daemon_get(daemon, "/v1/documents"), "items"), "[]");
}
END_TEST

START_TEST(runaway_requests_are_refused)
{
    Daemon *daemon = start_capped("--max-body 1M --search-memory 8M");
    Text huge = text_of(numbered("                ", 100000));
    assert_problem(http_send(test_arena(), daemon, "POST", "/v1/plans", huge, NULL), 413,
                   "body_limit");
    assert_problem(http_send(test_arena(), daemon, "POST", "/v1/plans", huge, "Expect:"), 413,
                   "body_limit");
    assert_problem(
        http_send(test_arena(), daemon, "POST", "/v1/plans", huge, "Transfer-Encoding: chunked"),
        413, "body_limit");
    assert_contains(
        assert_problem(daemon_call(daemon, "POST", "/v1/plans", "%s", numbered("[", 100000)), 400,
                       "invalid_json"),
        "128 deep");
    assert_problem(daemon_call(daemon, "POST", "/v1/plans/batch", "{'requests': [%s 0]}",
                               numbered("0,", 100000)),
                   413, "batch_limit");

    daemon_upload(daemon, "endless", ENDLESS);
    Value plan = daemon_post(daemon, "/v1/plans",
                             "{'document': 'endless', 'options': {'timeout_ms': 60000}}");
    assert_json(json_at(plan, "limit"), "'memory'");

    daemon_upload(daemon, "wide",
                  "goals: { g: { conditions: { x: 1 } } }\n"
                  "flows: { f: { goap: { for: { a: '${all}', b: '${all}' }, effects: { x: '${a - "
                  "b}' } } } }");
    assert_problem(daemon_call(daemon, "POST", "/v1/plans",
                               "{'document': 'wide', 'world_state': {'all': [%s 0]}}",
                               numbered("%d,", 5000)),
                   422, "expansion_limit");

    daemon_upload(daemon, "loud", "flows: { start: [{ log: '${text}' }, { goto: start }] }");
    Response loud = daemon_call(daemon, "POST", "/v1/runs",
                                "{'document': 'loud', 'world_state': {'text': '%s'}}",
                                numbered("chatter ", 4000));
    assert_json(json_at(loud.json, "error.code"), "'trace_limit'");
    daemon_get(daemon, "/healthz");
}
END_TEST

static bool sends(int connection, const char *text)
{
    return send(connection, text, strlen(text), MSG_NOSIGNAL) > 0;
}

START_TEST(idle_and_slow_clients_are_dropped)
{
    static const char *const beginnings[] = {
        "GET /healthz HTTP/1.1\r\nX: ", "POST /v1/plans HTTP/1.1\r\nContent-Length: 99999\r\n\r\n"};
    Daemon *daemon = daemon_start("--client-timeout 1s");
    int idle = daemon_connect(daemon);
    int slow = daemon_connect(daemon);
    int sent = 0;
    for (sends(slow, beginnings[_i]); sent < 10000 && sends(slow, "x"); sent++) {
        usleep(20000);
    }
    ck_assert_int_lt(sent, 10000);
    ck_assert_str_eq(socket_read_until(idle, NULL), "");
}
END_TEST

START_TEST(a_connection_serves_many_requests_and_their_number_is_capped)
{
    static const char request[] = "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n";
    Daemon *daemon = daemon_start("--threads 1 --max-connections 2 --client-timeout 5m");
    int connections[3];
    char byte;
    for (size_t i = 0; i < COUNT_OF(connections); i++) {
        connections[i] = daemon_connect(daemon);
        ck_assert(sends(connections[i], request));
    }
    for (int i = 0; i < 6; i++) {
        assert_contains(socket_read_until(connections[i % 2], "\"ok\"}"), "200 OK");
        ck_assert(sends(connections[i % 2], request));
    }
    ck_assert_int_le(recv(connections[2], &byte, 1, MSG_DONTWAIT), 0);
}
END_TEST

START_TEST(long_searches_stall_nothing_and_overload_is_503)
{
    static const char endless[] = "{'document': 'endless', 'options': {'timeout_ms': 60000}}";
    Daemon *daemon = daemon_start("--threads 1 --max-searches 2 --search-memory 4G");
    daemon_upload(daemon, "endless", ENDLESS);
    Pending *searches[] = {post_later(daemon, "/v1/plans", endless, NULL),
                           post_later(daemon, "/v1/plans", endless, NULL)};
    await_page(daemon, "/metrics", "goapd_search_workers_busy 2\n", true);

    Response refused = daemon_call(daemon, "POST", "/v1/plans", endless);
    assert_problem(refused, 503, "overloaded");
    assert_contains(refused.headers.data, "Retry-After: 1");
    daemon_get(daemon, "/v1/documents");

    daemon_stop(daemon);
    for (size_t i = 0; i < COUNT_OF(searches); i++) {
        assert_json(json_at(response_ok(await_response(searches[i])), "status"), "'limit'");
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, runaway_documents_are_refused);
    tcase_add_test(tests, runaway_requests_are_refused);
    tcase_add_loop_test(tests, idle_and_slow_clients_are_dropped, 0, 2);
    tcase_add_test(tests, a_connection_serves_many_requests_and_their_number_is_capped);
    tcase_add_test(tests, long_searches_stall_nothing_and_overload_is_503);
}
