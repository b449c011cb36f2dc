/* Keys, roles, origins, TLS, and what the log and the metrics show. */
#include "tests/support/daemon.h"

#define READER "reader-key-0123456789"
#define RUNNER "runner-key-0123456789"
#define MANAGER "manager-key-0123456789"

static Response send_with(const Daemon *daemon, const char *method, const char *path,
                          const char *body, const char *headers)
{
    return http_send(test_arena(), daemon, method, path,
                     body ? text_of(test_requote(body)) : (Text){0}, headers);
}

START_TEST(each_role_includes_the_one_below)
{
    static const char *const keys[] = {NULL, "X-API-Key: " READER "x", "X-API-Key: " READER,
                                       "Authorization: bearer " RUNNER,
                                       "Authorization: Bearer " MANAGER};
    static const struct {
        const char *method;
        const char *path;
        const char *body;
        long statuses[5];
    } requests[] = {
        {"GET", "/healthz", NULL, {200, 200, 200, 200, 200}},
        {"GET", "/metrics", NULL, {401, 401, 200, 200, 200}},
        {"GET", "/v1/documents/village/source", NULL, {401, 401, 200, 200, 200}},
        {"POST", "/v1/plans", "{'document': 'village'}", {401, 401, 200, 200, 200}},
        {"POST", "/v1/runs", "{'document': 'haggle'}", {401, 401, 403, 201, 201}},
        {"PUT", "/v1/agents/a", "{'document': 'village'}", {401, 401, 403, 201, 200}},
        {"DELETE", "/v1/documents/bridge", NULL, {401, 401, 403, 403, 204}},
    };
    const char *file =
        test_write_file(test_folder(), "keys",
                        text_of("# who may\r\nread:" READER ":designer\r\n\r\nrun:" RUNNER "\r\n"));
    Daemon *daemon = daemon_create(TEXT("--load examples --api-keys %s", file));
    daemon->prelude = "export GOAPD_KEYS=manage:" MANAGER;
    daemon_launch(daemon);
    for (size_t i = 0; i < COUNT_OF(requests); i++) {
        for (size_t j = 0; j < COUNT_OF(keys); j++) {
            long status =
                send_with(daemon, requests[i].method, requests[i].path, requests[i].body, keys[j])
                    .status;
            ck_assert_msg(status == requests[i].statuses[j], "%s with key %zu gave %ld",
                          requests[i].path, j, status);
        }
    }
    assert_contains(daemon_call(daemon, "GET", "/v1/runs?key=" MANAGER, NULL).headers.data,
                    "WWW-Authenticate: Bearer");
    const char *log = test_read_file(daemon->log_path).data;
    assert_contains(log, "\"client\":\"designer\"");
    ck_assert_ptr_null(strstr(log, "0123456789"));
}
END_TEST

START_TEST(unsafe_settings_are_refused_without_showing_a_key)
{
    static const char *const cases[][2] = {
        {"goapd serve --host 0.0.0.0", "--no-auth"},
        {"GOAPD_KEYS=boss:" MANAGER " goapd serve", "GOAPD_KEYS, line 1: the role"},
        {"GOAPD_KEYS=" MANAGER " goapd serve", "ROLE:KEY"},
        {"GOAPD_KEYS=read:0123456789 goapd serve", "16 to 255"},
        {"GOAPD_KEYS=read:" READER " goapd serve --no-auth", "contradicts"},
        {"goapd serve --api-keys /dev/null", "has no keys"},
        {"goapd serve --api-keys read:" READER, "GOAPD_KEYS"},
        {"goapd serve --tls-cert Makefile", "go together"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Outcome outcome = shell("%s --port 0 --db :memory:", cases[i][0]);
        ck_assert_int_eq(outcome.status, 2);
        assert_contains(outcome.output, cases[i][1]);
        ck_assert_ptr_null(strstr(outcome.output, "0123456789"));
    }
}
END_TEST

START_TEST(pages_of_other_origins_are_kept_out)
{
    static const char body[] = "{'expression': '1'}";
    Daemon *daemon = daemon_start("--cors-origin https://game.example --allow-host goapd.test");
    assert_problem(send_with(daemon, "POST", "/v1/evaluate", body, "Origin: https://other.example"),
                   403, "foreign_origin");
    assert_problem(send_with(daemon, "POST", "/v1/evaluate", body, "Origin: null"), 403,
                   "foreign_origin");
    assert_problem(send_with(daemon, "POST", "/v1/evaluate", body, "Origin: http://127.0.0.1:1"),
                   403, "foreign_origin");
    assert_problem(send_with(daemon, "GET", "/v1/runs", NULL, "Host: 127.0.0.1.other.example"), 403,
                   "foreign_host");
    assert_problem(send_with(daemon, "POST", "/v1/evaluate", body,
                             "Host: other.example\nOrigin: http://other.example"),
                   403, "foreign_host");
    response_ok(send_with(daemon, "GET", "/v1/runs", NULL, "Host: goapd.test:80"));
    response_ok(send_with(daemon, "GET", "/v1/runs", NULL, "Host: LOCALHOST"));

    Response own = send_with(daemon, "POST", "/v1/evaluate", body, TEXT("Origin: %s", daemon->url));
    response_ok(own);
    ck_assert_ptr_null(strstr(own.headers.data, "Access-Control"));
    Response preflight =
        send_with(daemon, "OPTIONS", "/v1/evaluate", NULL, "Origin: https://game.example");
    ck_assert_int_eq(preflight.status, 204);
    assert_contains(preflight.headers.data, "Access-Control-Allow-Methods: POST");
    Response allowed =
        send_with(daemon, "POST", "/v1/evaluate", body, "Origin: https://game.example");
    response_ok(allowed);
    assert_contains(allowed.headers.data, "Access-Control-Allow-Origin: https://game.example");
}
END_TEST

START_TEST(tls_is_served)
{
    const char *folder = test_folder();
    ck_assert_int_eq(
        shell(
            "cd %s && openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 "
            "-subj /CN=test -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem",
            folder)
            .status,
        0);
    Daemon *daemon =
        daemon_start(TEXT("--tls-cert %s/cert.pem --tls-key %s/key.pem", folder, folder));
    assert_contains(daemon->url, "https://");
    assert_contains(
        shell("curl -sS --noproxy '*' --cacert %s/cert.pem %s/v1/runs", folder, daemon->url).output,
        "\"items\":[]");
    ck_assert_int_ne(
        shell("curl -sS --noproxy '*' http://127.0.0.1:%d/healthz", daemon->port).status, 0);
    assert_contains(
        shell("goapd serve --port 0 --db :memory: --tls-cert %s/key.pem --tls-key %s/cert.pem",
              folder, folder)
            .output,
        "PEM files");
}
END_TEST

START_TEST(requests_are_logged_and_counted)
{
    Daemon *daemon = daemon_start("--load examples");
    assert_contains(send_with(daemon, "POST", "/v1/plans",
                              "{'document': 'village', 'goal': 'stay_fed'}", "X-Request-Id: mine-1")
                        .headers.data,
                    "X-Request-Id: mine-1");
    ck_assert_ptr_null(
        strstr(send_with(daemon, "GET", "/\"}%0a\xff", NULL, "X-Request-Id: \"forged").headers.data,
               "forged"));
    daemon_post(daemon, "/v1/runs", "{'document': 'village', 'goal': 'stay_fed'}");
    const char *metrics = daemon_call(daemon, "GET", "/metrics", NULL).body.data;
    assert_contains(
        metrics,
        "goapd_http_requests_total{method=\"POST\",route=\"/v1/plans\",status=\"200\"} 1\n");
    assert_contains(
        metrics, "goapd_http_requests_total{method=\"other\",route=\"other\",status=\"404\"} 1\n");
    assert_contains(metrics, "goapd_http_request_duration_seconds_bucket{method=\"POST\",route=\"/"
                             "v1/runs\",le=\"+Inf\"} 1\n");
    assert_contains(metrics, "goapd_plans_total{status=\"satisfied\"} 1\n");
    assert_contains(metrics, "goapd_runs_ended_total{status=\"completed\"} 1\n");

    Text log = text_trim(test_read_file(daemon->log_path));
    assert_contains(
        log.data,
        "\"request_id\":\"mine-1\",\"method\":\"POST\",\"path\":\"/v1/plans\",\"status\":200");
    for (Text line; text_next_field(&log, '\n', &line);) {
        Value entry;
        Error error;
        ck_assert(json_parse(test_arena(), line, &entry, &error) &&
                  value_member_string(entry, "level"));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_role_includes_the_one_below);
    tcase_add_test(tests, unsafe_settings_are_refused_without_showing_a_key);
    tcase_add_test(tests, pages_of_other_origins_are_kept_out);
    tcase_add_test(tests, tls_is_served);
    tcase_add_test(tests, requests_are_logged_and_counted);
}
