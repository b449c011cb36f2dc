/* `service_call` against an endpoint that the test plays by hand on loopback. */
#include <arpa/inet.h>
#include <unistd.h>

#include "tests/support/crowd.h"

static const char SHOPPER[] = "events: [{ pattern: shop, handler: start }]\n"
                              "flows:\n"
                              "  start:\n"
                              "    on_error: [{ log: '${_error.message}' }]\n"
                              "    actions:\n"
                              "      - service_call: { service: '${to ?? \"bank\"}', method: pay, "
                              "parameters: { n: 5 }, into: paid }\n"
                              "      - log: 'paid ${paid.left}'\n";

typedef struct {
    int listener;
    Daemon *daemon;
} Bank;

typedef struct {
    int connection;
    const char *head;
    const char *body;
} Incoming;

static Bank open_bank(const char *options)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    Bank bank = {.listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)};
    ck_assert(bind(bank.listener, (struct sockaddr *)&address, size) == 0 &&
              listen(bank.listener, 8) == 0 &&
              getsockname(bank.listener, (struct sockaddr *)&address, &size) == 0);
    bank.daemon = daemon_start(TEXT("--service 'bank=http://127.0.0.1:%d/rpc?token=s3cret,2,"
                                    "unused=http://127.0.0.1:%d' %s",
                                    ntohs(address.sin_port), ntohs(address.sin_port), options));
    daemon_upload(bank.daemon, "shopper", SHOPPER);
    return bank;
}

static Incoming take_call(Bank bank)
{
    Incoming call = {.connection = accept4(bank.listener, NULL, NULL, SOCK_CLOEXEC)};
    call.head = socket_read_until(call.connection, "\r\n\r\n");
    call.body = socket_read_until(call.connection, "}}");
    return call;
}

static void answer(Incoming call, const char *status_and_headers, const char *body)
{
    Text reply = text_of(TEXT("HTTP/1.1 %s\r\nContent-Length: %zu\r\n\r\n%s", status_and_headers,
                              strlen(body), body));
    ck_assert_int_eq(send(call.connection, reply.data, reply.length, MSG_NOSIGNAL),
                     (ssize_t)reply.length);
    close(call.connection);
}

static const char *key_of(Incoming call)
{
    assert_contains(call.head, "Idempotency-Key: ");
    const char *start = strstr(call.head, "Idempotency-Key: ");
    return TEXT("%.*s", (int)strcspn(start, "\r"), start);
}

START_TEST(a_service_answers_the_actions_that_name_it)
{
    Bank bank = open_bank("");
    daemon_upload(bank.daemon, "borrower",
                  "flows:\n"
                  "  start:\n"
                  "    - borrow: { sum: { gold: 5 }, answered_by: bank }\n"
                  "    - log: 'rate ${_result.rate}'\n"
                  "    - beg: { service: bank, answered_by: uncle }\n");
    Pending *run = post_later(bank.daemon, "/v1/runs", "{'document': 'borrower'}", NULL);
    Incoming call = take_call(bank);
    ck_assert_str_eq(call.body, test_requote("{'sum':{'gold':5}}"));
    answer(call, "200 OK", "{\"rate\": 3}");
    Value reply = response_ok(await_response(run));
    assert_json(trace_of(reply, "log", "message"), "['rate 3']");
    assert_json(json_at(reply, "waiting.*.answered_by"), "['uncle']");
}
END_TEST

START_TEST(a_call_holds_up_no_other_request)
{
    Bank bank = open_bank("--service-timeout 5m --threads 1");
    Pending *run = post_later(bank.daemon, "/v1/runs", "{'document': 'shopper'}", NULL);
    Incoming call = take_call(bank);
    assert_contains(call.head, "POST /rpc?token=s3cret,2 ");
    ck_assert_str_eq(call.body,
                     test_requote("{'service':'bank','method':'pay','parameters':{'n':5}}"));

    Value unmapped = daemon_post(bank.daemon, "/v1/runs",
                                 "{'document': 'shopper', 'world_state': {'to': 'elsewhere'}}");
    assert_json(json_at(unmapped, "waiting.*.action"), "['service_call']");
    daemon_upload(bank.daemon, "another", "");

    answer(call, "200 OK", "{\"left\": 3}");
    Value done = response_ok(await_response(run));
    assert_json(json_at(done, "trace.*.type"), "['action', 'log']");
    assert_json(trace_of(done, "log", "message"), "['paid 3']");
}
END_TEST

static const char *const FAILURES[][3] = {
    {"500 Oops", "no funds", "answered with status 500: no funds"},
    {"302 Found\r\nLocation: /again", "", "answered with status 302"},
    {"200 OK", "<html>", "did not answer with JSON: expected a value"},
    {"200 OK", "\"This answer is longer than the operator allows.\"", "sent more than 40 bytes"},
};

START_TEST(a_failure_enters_the_error_chain)
{
    Bank bank = open_bank("--service-timeout 5m --service-max-body 40");
    for (size_t i = 0; i < COUNT_OF(FAILURES); i++) {
        Pending *run = post_later(bank.daemon, "/v1/runs", "{'document': 'shopper'}", NULL);
        answer(take_call(bank), FAILURES[i][0], FAILURES[i][1]);
        assert_json(trace_of(response_ok(await_response(run)), "log", "message"),
                    TEXT("['the service `bank` %s']", FAILURES[i][2]));
    }
    close(bank.listener);
    Response refused = daemon_call(bank.daemon, "POST", "/v1/runs", "{'document': 'shopper'}");
    assert_contains(refused.body.data, "could not be called");
    ck_assert_ptr_null(strstr(refused.body.data, "s3cret"));
}
END_TEST

START_TEST(a_silent_service_times_out)
{
    Bank bank = open_bank("--service-timeout 50ms");
    assert_json(
        trace_of(daemon_post(bank.daemon, "/v1/runs", "{'document': 'shopper'}"), "log", "message"),
        "['the service `bank` did not answer within 50 ms']");
}
END_TEST

START_TEST(a_call_repeated_after_a_crash_has_the_same_key)
{
    static const char *const paths[][3] = {
        {"/v1/runs", "{'document': 'shopper'}", "{'document': 'shopper'}"},
        {"/v1/agents/a/tick", "{'events': [{'type': 'shop'}]}", "{}"},
    };
    Bank bank = open_bank("--service-timeout 5m");
    const char *headers = _i == 0 ? "Idempotency-Key: order-1" : NULL;
    response_ok(daemon_call(bank.daemon, "PUT", "/v1/agents/a", "{'document': 'shopper'}"));
    Pending *lost = post_later(bank.daemon, paths[_i][0], paths[_i][1], headers);
    Incoming first = take_call(bank);
    daemon_kill(bank.daemon);
    ck_assert_int_eq(await_response(lost).status, 0);

    daemon_launch(bank.daemon);
    Pending *retry = post_later(bank.daemon, paths[_i][0], paths[_i][2], headers);
    Incoming second = take_call(bank);
    ck_assert_str_eq(key_of(first), key_of(second));
    answer(second, "200 OK", "{\"left\": 1}");
    assert_json(trace_of(response_ok(await_response(retry)), "log", "message"), "['paid 1']");

    Pending *next = post_later(bank.daemon, paths[_i][0], paths[_i][1], NULL);
    Incoming third = take_call(bank);
    ck_assert_str_ne(key_of(first), key_of(third));
    answer(third, "200 OK", "{}");
    response_ok(await_response(next));
}
END_TEST

START_TEST(an_answer_for_a_cancelled_run_is_dropped)
{
    Bank bank = open_bank("--service-timeout 5m");
    Pending *run = post_later(bank.daemon, "/v1/runs", "{'document': 'shopper'}", NULL);
    Incoming call = take_call(bank);
    daemon_post(bank.daemon,
                TEXT("/v1/runs/%s/cancel",
                     json_at(daemon_get(bank.daemon, "/v1/runs"), "items.0.id").string),
                NULL);
    answer(call, "200 OK", "{\"left\": 1}");
    Value ended = response_ok(await_response(run));
    assert_json(json_at(ended, "status"), "'cancelled'");
    assert_json(trace_of(ended, "log", "message"), "[]");
}
END_TEST

START_TEST(stopping_the_server_leaves_the_call_to_be_made_again)
{
    Bank bank = open_bank("--service-timeout 5m");
    Pending *run = post_later(bank.daemon, "/v1/runs", "{'document': 'shopper'}", NULL);
    take_call(bank);
    daemon_stop(bank.daemon);
    assert_json(json_at(response_ok(await_response(run)), "status"), "'waiting'");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_service_answers_the_actions_that_name_it);
    tcase_add_test(tests, a_call_holds_up_no_other_request);
    tcase_add_test(tests, a_failure_enters_the_error_chain);
    tcase_add_test(tests, a_silent_service_times_out);
    tcase_add_loop_test(tests, a_call_repeated_after_a_crash_has_the_same_key, 0, 2);
    tcase_add_test(tests, an_answer_for_a_cancelled_run_is_dropped);
    tcase_add_test(tests, stopping_the_server_leaves_the_call_to_be_made_again);
}
