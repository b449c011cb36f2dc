#include "tests/unit/schema/test_db.h"

#define CONNECTIONS 4

static void close_db(void *db)
{
    db_close(db);
}

Db *test_db_open(const char *location)
{
    Error error;
    Db *db = db_open(test_arena(), location, CONNECTIONS, &error);
    ck_assert_msg(db, "%s", error.message);
    arena_defer(test_arena(), close_db, db);
    return db;
}

Db *test_db_create(void)
{
    return test_db_open(test_database(test_folder()));
}

DbOutcome test_db_write(Db *db, TransactionBody *body, void *context)
{
    Error error;
    DbOutcome outcome = db_write(db, test_arena(), body, context, &error);
    ck_assert_msg(outcome != DB_FAILED, "%s", error.message);
    return outcome;
}

const char *test_db_failure(Db *db, TransactionBody *body, void *context)
{
    Error error;
    ck_assert_int_eq(db_write(db, test_arena(), body, context, &error), DB_FAILED);
    return error.code;
}

static bool read_statement(Transaction *transaction, void *statement)
{
    return db_submit(transaction, *(Statement *)statement);
}

int64_t test_db_integer(Db *db, const char *sql)
{
    Rows rows;
    Error error;
    DbOutcome outcome =
        db_read(db, test_arena(), read_statement, &(Statement){.sql = sql, .rows = &rows}, &error);
    ck_assert_msg(outcome == DB_COMMITTED, "%s", error.message);
    ck_assert_uint_eq(rows.count, 1);
    return rows_at(&rows, 0)->integer;
}

RevisionRow test_db_add_revision(Transaction *transaction, const char *id, const char *source,
                                 const StoredFiles *imports)
{
    StoredFile file = {TEXT("%s.yml", id), content_hash(test_arena(), text_of(source)),
                       text_of(source), id};
    ck_assert(store_next_generation(transaction, ANY_GENERATION));
    RevisionRow revision = {
        .document = id,
        .revision = store_find_revision(transaction, id, 0).revision + 1,
        .generation = store_generation(transaction),
        .path = file.path,
        .hash = file.hash,
        .summary = text_of("{}"),
    };
    store_put_file(transaction, &file);
    store_add_revision(transaction, &revision, imports ? imports : &(StoredFiles){0});
    return revision;
}
