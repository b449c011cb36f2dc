/* Where lint runs, and where it does not. */
#include "tests/support/daemon.h"

#define START "version: \"2.0\"\nmetadata: { id: inn }\nflows:\n  start: [wave]\n"
#define WITH_ORPHAN START "  orphan: [wave]\n"
#define SILENCED \
    START "  orphan: [{ log: '${f()}' }] # goapd: ignore unused_flow unknown_function\n"

static Response post(const Daemon *daemon, const char *path, const char *text)
{
    return http_send(test_arena(), daemon, "POST", path, text_of(text), NULL);
}

START_TEST(validating_lints)
{
    Daemon *daemon = daemon_start("");
    Value verdict = response_ok(post(daemon, "/v1/validate", WITH_ORPHAN));
    assert_json(json_at(verdict, "valid"), "true");
    assert_json(json_at(verdict, "diagnostics.*.code"), "['unused_flow']");
    assert_json(json_at(verdict, "diagnostics.*.line"), "[5]");

    verdict = response_ok(post(daemon, "/v1/validate?strict=true", WITH_ORPHAN));
    assert_json(json_at(verdict, "valid"), "false");
    assert_json(json_at(verdict, "diagnostics.*.severity"), "['error']");
}
END_TEST

START_TEST(only_a_strict_upload_lints)
{
    Daemon *daemon = daemon_start("");
    Response refusal = post(daemon, "/v1/documents?strict=true", WITH_ORPHAN);
    assert_contains(assert_problem(refusal, 422, "invalid_document"),
                    "inn.yml:5:3: the flow 'orphan'");
    assert_json(json_at(daemon_get(daemon, "/v1/documents"), "items"), "[]");

    assert_json(json_at(response_ok(post(daemon, "/v1/documents", WITH_ORPHAN)), "diagnostics"),
                "[]");
    assert_json(
        json_at(response_ok(post(daemon, "/v1/documents?strict=true", SILENCED)), "revision"), "2");
}
END_TEST

START_TEST(check_shows_the_line_and_fails_only_if_strict)
{
    const char *path = test_write_file(test_folder(), "inn.yml", text_of(WITH_ORPHAN));
    Outcome outcome = shell("goapd check %s", path);
    ck_assert_int_eq(outcome.status, 0);
    assert_contains(outcome.output, "[unused_flow]\n    5 |   orphan: [wave]\n      |   ^\n");
    ck_assert_int_eq(shell("goapd check %s --strict", path).status, 1);
    ck_assert_int_eq(shell("goapd check examples --strict").status, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, validating_lints);
    tcase_add_test(tests, only_a_strict_upload_lints);
    tcase_add_test(tests, check_shows_the_line_and_fails_only_if_strict);
}
