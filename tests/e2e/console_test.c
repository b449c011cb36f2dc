/* The files that the binary carries. tests/console and tests/contracts test what is in them. */
#include "tests/support/daemon.h"

START_TEST(every_file_of_the_console_is_served_as_it_was_written)
{
    Daemon *daemon = daemon_start("");
    Strings paths = test_find_files("http/console/web/*.*");
    for (size_t i = 0; i < paths.count; i++) {
        const char *name = strrchr(paths.items[i], '/') + 1;
        const char *path = string_is(name, "index.html") ? "/" : TEXT("/console/%s", name);
        Response response = daemon_call(daemon, "GET", path, NULL);
        ck_assert_msg(text_equal(response.body, test_read_file(paths.items[i])), "%s", path);
        assert_contains(response.headers.data, "Content-Security-Policy: default-src 'none';");
    }
    assert_contains(daemon_call(daemon, "GET", "/console/codemirror.js", NULL).body.data,
                    "defineMode(\"yaml\"");
    assert_problem(daemon_call(daemon, "GET", "/console/Makefile", NULL), 404, "not_found");
}
END_TEST

START_TEST(the_contracts_are_served_as_json)
{
    Daemon *daemon = daemon_start("");
    assert_json(json_at(daemon_get(daemon, "/openapi.json"), "openapi"), "'3.1.0'");
    assert_json(json_at(daemon_get(daemon, "/abml.schema.json"), "required"),
                "['version', 'metadata']");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_file_of_the_console_is_served_as_it_was_written);
    tcase_add_test(tests, the_contracts_are_served_as_json);
}
