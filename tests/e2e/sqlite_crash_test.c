/* `kill -9` at random moments under load loses nothing that was acknowledged, and repeats nothing.
 */
#include <sqlite3.h>
#include <unistd.h>

#include "tests/support/mixed_load.h"

#define KILLS 200
#define MOST_REQUESTS_EACH 1000

static void assert_intact(const Daemon *daemon)
{
    static const char sql[] =
        "SELECT (SELECT group_concat(integrity_check) FROM pragma_integrity_check) || "
        "(SELECT count(*) FROM pragma_foreign_key_check)";
    sqlite3 *handle;
    sqlite3_stmt *statement;
    ck_assert_int_eq(sqlite3_open_v2(daemon->database, &handle, SQLITE_OPEN_READONLY, NULL),
                     SQLITE_OK);
    ck_assert_int_eq(sqlite3_prepare_v2(handle, sql, -1, &statement, NULL), SQLITE_OK);
    ck_assert_int_eq(sqlite3_step(statement), SQLITE_ROW);
    ck_assert_str_eq((const char *)sqlite3_column_text(statement, 0), "ok0");
    sqlite3_finalize(statement);
    sqlite3_close(handle);
}

/* A client that found its earlier work gone, or done twice, would get a wrong answer at once. */
START_TEST(kills_lose_nothing)
{
    Daemon *daemon = daemon_start("--log-level warn");
    MixedLoad *load = mixed_load_create(daemon);
    Random random = {1};
    for (int kills = 1; kills <= KILLS; kills++) {
        const LoadClient *pacer = &load->clients[random_below(&random, LOAD_KINDS)];
        int64_t before = pacer->acknowledged;
        mixed_load_start(load, MOST_REQUESTS_EACH);
        for (int waited = 0; pacer->acknowledged == before && waited < 100000; waited++) {
            usleep(200);
        }
        usleep((useconds_t)random_below(&random, 10000));
        daemon_kill(daemon);
        mixed_load_join(load);
        daemon_launch(daemon);
        if (kills % 20 == 0) {
            assert_intact(daemon);
            mixed_load_verify(load);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, kills_lose_nothing);
}
