/* Transactions and migrations. */
#include <pthread.h>
#include <stdatomic.h>

#include "schema/db/engine.h"
#include "tests/unit/schema/test_db.h"

#define WRITERS 12
#define WRITES_EACH 40

#define ADD_BLOB "INSERT INTO blobs (hash, bytes) VALUES ($1, $2)"
#define COUNT_BLOBS "SELECT count(*) FROM blobs"
#define READ_GENERATION "SELECT generation FROM catalog"
#define CLAIM_GENERATION "UPDATE catalog SET generation = generation + 1 WHERE generation = $1"

static bool add_blob(Transaction *transaction, void *name)
{
    return db_send(transaction, ADD_BLOB, cell_string(name), cell_blob(text_of("bytes")));
}

STORE_TEST(values_come_back_as_they_went)
{
    static const int64_t integers[] = {0, -1, 255, INT64_MIN, INT64_MAX};
    static const Text blobs[] = {{"", 0}, {"\0\xff\\x00'", 7}};
    const char *name = "'; DROP TABLE blobs; -- $1 \\ \xf0\x9f\x8c\xb2";
    for (size_t i = 0; i < COUNT_OF(integers); i++) {
        db_send(transaction, "UPDATE catalog SET generation = $1", cell_integer(integers[i]));
        ck_assert_int_eq(store_generation(transaction), integers[i]);
    }
    for (size_t i = 0; i < COUNT_OF(blobs); i++) {
        db_send(transaction, ADD_BLOB, cell_string(name + i), cell_blob(blobs[i]));
        Rows rows = db_query(transaction, "SELECT hash, bytes, NULL FROM blobs WHERE hash = $1",
                             cell_string(name + i));
        ck_assert_uint_eq(rows.count, 1);
        ck_assert_str_eq(rows_at(&rows, 0)[0].text.data, name + i);
        ck_assert(rows_at(&rows, 0)[1].text.data &&
                  text_equal(rows_at(&rows, 0)[1].text, blobs[i]));
        ck_assert_ptr_null(rows_at(&rows, 0)[2].text.data);
    }
}

STORE_TEST(many_statements_get_their_own_rows)
{
    enum {
        COUNT = 3000
    };
    Rows *rows = arena_array(test_arena(), Rows, COUNT);
    for (size_t i = 0; i < COUNT; i++) {
        db_send(transaction, "UPDATE catalog SET generation = $1", cell_count(i));
        db_ask(transaction, &rows[i], "SELECT generation + $1 FROM catalog", cell_count(i));
    }
    ck_assert(db_wait(transaction));
    for (size_t i = 0; i < COUNT; i++) {
        ck_assert_int_eq(rows_at(&rows[i], 0)->integer, (int64_t)(2 * i));
    }
}

/* More than sockets hold in either direction, so that neither side may wait for the other. */
STORE_TEST(large_values_cross_in_both_directions_at_once)
{
    enum {
        COUNT = 8,
        BYTES = 4 << 20
    };
    Text bytes = {memset(arena_alloc(test_arena(), BYTES, 1), 'x', BYTES), BYTES};
    Rows rows[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        Cell name = cell_string(TEXT("%zu", i));
        db_send(transaction, ADD_BLOB, name, cell_blob(bytes));
        db_ask(transaction, &rows[i], "SELECT bytes FROM blobs WHERE hash = $1", name);
    }
    ck_assert(db_wait(transaction));
    for (size_t i = 0; i < COUNT; i++) {
        ck_assert(text_equal(rows_at(&rows[i], 0)->text, bytes));
    }
}

static bool add_and_decline(Transaction *transaction, void *name)
{
    add_blob(transaction, name);
    return false;
}

/* The last statement is first prepared behind a failure, and must still work afterwards. */
static bool add_twice(Transaction *transaction, void *name)
{
    add_blob(transaction, name);
    add_blob(transaction, name);
    ck_assert_uint_eq(db_execute(transaction, COUNT_BLOBS, NULL, 0).count, 0);
    return true;
}

/* What follows a missed claim would fail, and that must not be what is reported. */
static bool add_and_miss(Transaction *transaction, void *name)
{
    add_blob(transaction, name);
    db_claim(transaction, CLAIM_GENERATION, cell_integer(7));
    add_blob(transaction, name);
    return true;
}

START_TEST(a_write_is_all_or_nothing)
{
    Db *db = test_db_create();
    char name[] = "a";
    ck_assert_str_eq(test_db_failure(db, add_twice, name), "store_conflict");
    ck_assert_int_eq(test_db_write(db, add_and_decline, name), DB_DECLINED);
    ck_assert_int_eq(test_db_write(db, add_and_miss, name), DB_DECLINED);
    ck_assert_int_eq(test_db_integer(db, COUNT_BLOBS), 0);
    ck_assert_int_eq(test_db_write(db, add_blob, name), DB_COMMITTED);
    ck_assert_int_eq(test_db_integer(db, COUNT_BLOBS), 1);
}
END_TEST

START_TEST(a_read_cannot_write)
{
    Error error;
    Db *db = test_db_create();
    ck_assert_int_eq(db_read(db, test_arena(), add_blob, (char[]){"a"}, &error), DB_FAILED);
    ck_assert_str_eq(error.code, "store_read_only");
    ck_assert_int_eq(test_db_integer(db, COUNT_BLOBS), 0);
}
END_TEST

static bool read_around_a_write(Transaction *transaction, void *context)
{
    (void)context;
    ck_assert_int_eq(store_generation(transaction), 0);
    ck_assert_int_eq(test_db_write(transaction->db, add_blob, (char[]){"a"}), DB_COMMITTED);
    Rows rows = db_execute(transaction, COUNT_BLOBS, NULL, 0);
    ck_assert_int_eq(rows_at(&rows, 0)->integer, 0);
    return true;
}

START_TEST(a_read_sees_one_moment)
{
    Error error;
    Db *db = test_db_create();
    ck_assert_int_eq(db_read(db, test_arena(), read_around_a_write, NULL, &error), DB_COMMITTED);
    ck_assert_int_eq(test_db_integer(db, COUNT_BLOBS), 1);
}
END_TEST

static bool add_and_read_back(Transaction *transaction, void *context)
{
    Rows rows[3];
    (void)context;
    add_blob(transaction, (char[]){"a"});
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        db_ask(transaction, &rows[i], "SELECT bytes FROM blobs WHERE hash = $1", cell_string("a"));
    }
    return db_wait(transaction);
}

typedef struct {
    Db *db;
    Arena *arena;
} Starving;

static void write_while_starving(void *context)
{
    const Starving *starving = context;
    Error error;
    ck_assert_int_eq(db_write(starving->db, starving->arena, add_and_read_back, NULL, &error),
                     DB_COMMITTED);
}

START_TEST(running_out_of_memory_rolls_back)
{
    Starving starving = {test_db_create(), arena_create()};
    size_t countdown = 1;
    for (;; countdown++) {
        arena_fail_after(starving.arena, countdown);
        if (arena_protect(starving.arena, write_while_starving, &starving) == ARENA_OK) {
            break;
        }
        ck_assert_int_eq(test_db_integer(starving.db, COUNT_BLOBS), 0);
    }
    arena_destroy(starving.arena);
    ck_assert_uint_gt(countdown, 3);
    ck_assert_int_eq(test_db_integer(starving.db, COUNT_BLOBS), 1);
}
END_TEST

typedef struct {
    Db *db;
    pthread_barrier_t start;
    atomic_int next_number;
    atomic_int outcomes[DB_FAILED + 1];
} Race;

static void run_race(Race *race, void *(*work)(void *race), unsigned count)
{
    pthread_t threads[WRITERS];
    pthread_barrier_init(&race->start, NULL, count);
    for (unsigned i = 0; i < count; i++) {
        ck_assert_int_eq(pthread_create(&threads[i], NULL, work, race), 0);
    }
    for (unsigned i = 0; i < count; i++) {
        pthread_join(threads[i], NULL);
    }
    pthread_barrier_destroy(&race->start);
}

static bool add_and_clash(Transaction *transaction, void *name)
{
    add_blob(transaction, name);
    return add_blob(transaction, name);
}

static void *write_mixture(void *context)
{
    static TransactionBody *const bodies[] = {add_blob, add_and_decline, add_and_miss,
                                              add_and_clash};
    Race *race = context;
    Arena *arena = arena_create();
    Error error;
    pthread_barrier_wait(&race->start);
    for (int i = 0; i < WRITES_EACH; i++) {
        int number = race->next_number++;
        char *name = (char *)string_format(arena, "%d %d", number % 4, number);
        race->outcomes[db_write(race->db, arena, bodies[number % 4], name, &error)]++;
    }
    arena_destroy(arena);
    return NULL;
}

START_TEST(writers_that_commit_together_keep_their_own_fates)
{
    Race race = {.db = test_db_create()};
    int quarter = WRITERS * WRITES_EACH / 4;
    run_race(&race, write_mixture, WRITERS);
    ck_assert_int_eq(race.outcomes[DB_COMMITTED], quarter);
    ck_assert_int_eq(race.outcomes[DB_FAILED], quarter);
    ck_assert_int_eq(test_db_integer(race.db, COUNT_BLOBS), quarter);
    ck_assert_int_eq(test_db_integer(race.db, COUNT_BLOBS " WHERE hash < '1'"), quarter);
}
END_TEST

static bool claim_generation(Transaction *transaction, void *seen)
{
    return db_claim(transaction, CLAIM_GENERATION, cell_integer(*(int *)seen));
}

static void *claim_each_generation(void *context)
{
    Race *race = context;
    Error error;
    for (int seen = 0; seen < WRITES_EACH; seen++) {
        Arena *arena = arena_create();
        pthread_barrier_wait(&race->start);
        race->outcomes[db_write(race->db, arena, claim_generation, &seen, &error)]++;
        arena_destroy(arena);
    }
    return NULL;
}

START_TEST(of_claims_on_one_version_one_holds)
{
    Race race = {.db = test_db_create()};
    run_race(&race, claim_each_generation, WRITERS);
    ck_assert_int_eq(race.outcomes[DB_COMMITTED], WRITES_EACH);
    ck_assert_int_eq(race.outcomes[DB_FAILED], 0);
    ck_assert_int_eq(test_db_integer(race.db, READ_GENERATION), WRITES_EACH);
}
END_TEST

typedef struct {
    Race *race;
    int side;
    int calls;
} Crossing;

/* Each takes one row and then the other's. SQLite's writers take turns, and could not meet. */
static bool cross_over(Transaction *transaction, void *context)
{
    Crossing *crossing = context;
    for (int i = 0; i < 2; i++) {
        db_query(transaction, "UPDATE blobs SET bytes = bytes WHERE hash = $1",
                 cell_string(crossing->side == i ? "a" : "b"));
        if (crossing->calls++ == 0 && db_is_shared(transaction->db)) {
            pthread_barrier_wait(&crossing->race->start);
        }
    }
    return store_next_generation(transaction, ANY_GENERATION);
}

static void *write_crosswise(void *context)
{
    Race *race = context;
    Crossing crossing = {race, race->next_number++, 0};
    Arena *arena = arena_create();
    Error error;
    race->outcomes[db_write(race->db, arena, cross_over, &crossing, &error)]++;
    arena_destroy(arena);
    return NULL;
}

START_TEST(writers_that_deadlock_both_commit)
{
    Race race = {.db = test_db_create()};
    test_db_write(race.db, add_blob, (char[]){"a"});
    test_db_write(race.db, add_blob, (char[]){"b"});
    run_race(&race, write_crosswise, 2);
    ck_assert_int_eq(race.outcomes[DB_COMMITTED], 2);
    ck_assert_int_eq(test_db_integer(race.db, READ_GENERATION), 2);
}
END_TEST

static bool skip_ahead(Transaction *transaction, void *context)
{
    (void)context;
    return db_send(transaction, "INSERT INTO migrations (number) VALUES ($1)",
                   cell_count(db_schema_version() + 1));
}

START_TEST(migrations_apply_once_and_never_backwards)
{
    const char *location = test_database(test_folder());
    Error error;
    test_db_write(test_db_open(location), add_blob, (char[]){"a"});
    Db *again = test_db_open(location);
    ck_assert_int_eq(test_db_integer(again, COUNT_BLOBS), 1);
    ck_assert_int_eq(test_db_integer(again, "SELECT count(*) FROM migrations"),
                     (int64_t)db_schema_version());
    test_db_write(again, skip_ahead, NULL);
    ck_assert_ptr_null(db_open(test_arena(), location, 1, &error));
    ck_assert_str_eq(error.code, "newer_format");
}
END_TEST

static bool add_document(Transaction *transaction, void *context)
{
    (void)context;
    test_db_add_revision(transaction, "shop", "", NULL);
    return true;
}

START_TEST(a_transfer_needs_an_unused_target)
{
    const char *from = TEXT("%s/from.db", test_folder());
    const char *to = test_database(test_folder());
    TableCounts counts;
    Error error;
    Db *source = db_open(test_arena(), from, 1, &error);
    test_db_write(source, add_document, NULL);
    db_close(source);
    ck_assert_msg(db_transfer(test_arena(), from, to, &counts, &error), "%s", error.message);
    ck_assert(!db_transfer(test_arena(), from, to, &counts, &error));
    ck_assert_str_eq(error.code, "store_conflict");
    Db *target = test_db_open(to);
    ck_assert_int_eq(test_db_integer(target, READ_GENERATION), 1);
    ck_assert_int_eq(test_db_integer(target, COUNT_BLOBS " WHERE length(bytes) = 0"), 1);
}
END_TEST

START_TEST(descriptions_leave_out_passwords)
{
    static const char *const cases[][2] = {
        {"data/me@home.db", "data/me@home.db"},
        {"postgres://ada:hush@db:5433/world", "postgres://db:5433/world"},
        {"postgresql://db,db2/world?password=hush", "postgres://db,db2/world"},
        {"postgres://[::1]:5433,db2:5434", "postgres://[::1]:5433,db2:5434"},
        {"postgres://db/world&password=hush", "(a malformed URL)"},
        {"postgres://ada:hush@hush@db/world", "(a malformed URL)"},
        {"postgres://ada:hush/hush@db/world", "(a malformed URL)"},
        {"postgres://db?password=hush@hush", "(a malformed URL)"},
        {"postgres://ada:hush/world", "(a malformed URL)"},
        {"mysql://ada:hush@db/world", "(a malformed URL)"},
        {"host=db password=hush", "(a malformed URL)"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ck_assert_str_eq(db_describe(test_arena(), cases[i][0]), cases[i][1]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, values_come_back_as_they_went);
    tcase_add_test(tests, many_statements_get_their_own_rows);
    tcase_add_test(tests, large_values_cross_in_both_directions_at_once);
    tcase_add_test(tests, a_write_is_all_or_nothing);
    tcase_add_test(tests, a_read_cannot_write);
    tcase_add_test(tests, a_read_sees_one_moment);
    tcase_add_test(tests, running_out_of_memory_rolls_back);
    tcase_add_test(tests, writers_that_commit_together_keep_their_own_fates);
    tcase_add_test(tests, of_claims_on_one_version_one_holds);
    tcase_add_test(tests, writers_that_deadlock_both_commit);
    tcase_add_test(tests, migrations_apply_once_and_never_backwards);
    tcase_add_test(tests, a_transfer_needs_an_unused_target);
    tcase_add_test(tests, descriptions_leave_out_passwords);
}
