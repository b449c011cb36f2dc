/* Each database in tests/formats opens, and what waits in it goes on as it did in its release. */
#include <sqlite3.h>

#include "tests/support/daemon.h"

/* A later release may add members to an object, and nothing else. */
static bool still_holds(Value expected, Value actual)
{
    List items = value_items(expected);
    const Object *members = value_members(expected);
    bool holds = expected.type == actual.type && items.count == value_items(actual).count;
    for (size_t i = 0; holds && i < items.count; i++) {
        holds = still_holds(items.items[i], actual.list->items[i]);
    }
    for (size_t i = 0; holds && i < members->names.count; i++) {
        holds = still_holds(members->values[i], value_member(actual, members->names.names[i].data));
    }
    return holds && (expected.type >= VALUE_LIST || value_equal(expected, actual));
}

static Daemon *start_on(const char *dump)
{
    Daemon *daemon = daemon_create("--keep-runs 0");
    sqlite3 *handle;
    ck_assert_int_eq(sqlite3_open(daemon->database, &handle), SQLITE_OK);
    ck_assert_int_eq(sqlite3_exec(handle, test_read_file(dump).data, NULL, NULL, NULL), SQLITE_OK);
    sqlite3_close(handle);
    daemon_launch(daemon);
    return daemon;
}

static void play_sequel(const Daemon *daemon, const char *path)
{
    Arena *arena = test_arena();
    Value sequel;
    Error error;
    ck_assert(json_parse(arena, test_read_file(path), &sequel, &error));
    ck_assert_uint_gt(value_items(sequel).count, 0);
    for (size_t i = 0; i < sequel.list->count; i++) {
        Value exchange = sequel.list->items[i];
        Response response = http_send(arena, daemon, "POST", value_member_string(exchange, "path"),
                                      json_text(arena, value_member(exchange, "body")), NULL);
        ck_assert_msg(still_holds(value_member(exchange, "expected"), response_ok(response)),
                      "%s:%zu: the answer is now %.3000s", path, i + 2, response.body.data);
    }
}

START_TEST(every_stored_format_plays_on)
{
    Strings folders = test_find_files("tests/formats/[0-9]*");
    ck_assert_uint_gt(folders.count, 0);
    for (size_t i = 0; i < folders.count; i++) {
        Daemon *daemon = start_on(TEXT("%s/database.sql", folders.items[i]));
        play_sequel(daemon, TEXT("%s/sequel.json", folders.items[i]));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_stored_format_plays_on);
}
