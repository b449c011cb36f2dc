#include "schema/db/db.h"

#include <stdio.h>

#include "schema/db/engine.h"

struct Attempt {
    Transaction *transaction;
    TransactionBody *body;
    void *context;
    bool wants_commit;
    ArenaStatus status;
};

Db *db_open(Arena *arena, const char *location, size_t connections, Error *error)
{
    bool is_url = db_is_url(location);
    if (is_url && db_url_fault(location)) {
        error_format(error, arena, "invalid_location", "%s", db_url_fault(location));
        return NULL;
    }
    Db *db = is_url ? postgres_open(arena, location, connections, error)
                    : sqlite_open(arena, location, error);
    if (db && !db_migrate(db, arena, error)) {
        db_close(db);
        return NULL;
    }
    return db;
}

void db_close(Db *db)
{
    if (db) {
        db->engine->close(db);
    }
}

static void call_body(void *context)
{
    Attempt *attempt = context;
    attempt->wants_commit =
        attempt->body(attempt->transaction, attempt->context) && db_wait(attempt->transaction);
}

bool transaction_run(Transaction *transaction, Attempt *attempt)
{
    attempt->status = arena_protect(transaction->arena, call_body, attempt);
    return attempt->status == ARENA_OK && attempt->wants_commit;
}

void transaction_fail(Transaction *transaction, const char *code, const char *format, ...)
{
    if (transaction->failure) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(transaction->message, sizeof transaction->message, format, arguments);
    va_end(arguments);
    transaction->failure = code;
}

static DbOutcome transact(Db *db, Arena *arena, bool writes, Attempt attempt, Error *error)
{
    Transaction transaction = {.db = db, .arena = arena};
    attempt.transaction = &transaction;
    db->engine->transact(&transaction, writes, &attempt);
    if (attempt.status != ARENA_OK) {
        arena_fail(arena, attempt.status);
    }
    if (transaction.failure) {
        error_format(error, arena, transaction.failure, "%s", transaction.message);
        return DB_FAILED;
    }
    return attempt.wants_commit ? DB_COMMITTED : DB_DECLINED;
}

DbOutcome db_read(Db *db, Arena *arena, TransactionBody *body, void *context, Error *error)
{
    return transact(db, arena, false, (Attempt){.body = body, .context = context}, error);
}

DbOutcome db_write(Db *db, Arena *arena, TransactionBody *body, void *context, Error *error)
{
    return transact(db, arena, true, (Attempt){.body = body, .context = context}, error);
}

static bool is_going(const Transaction *transaction)
{
    return !transaction->failure && !transaction->is_overtaken;
}

bool db_submit(Transaction *transaction, Statement statement)
{
    if (statement.rows) {
        *statement.rows = (Rows){0};
    }
    if (is_going(transaction)) {
        transaction->db->engine->submit(transaction, &statement);
    }
    return is_going(transaction);
}

bool db_wait(Transaction *transaction)
{
    if (is_going(transaction) && transaction->db->engine->wait) {
        transaction->db->engine->wait(transaction);
    }
    return is_going(transaction);
}

Rows db_execute(Transaction *transaction, const char *sql, const Cell *parameters, size_t count)
{
    Rows rows;
    db_submit(transaction, (Statement){sql, parameters, count, &rows, false});
    return db_wait(transaction) ? rows : (Rows){0};
}

void db_take_over(Transaction *transaction)
{
    if (db_is_shared(transaction->db) && is_going(transaction)) {
        transaction->db->engine->take_over(transaction);
    }
}

bool db_is_shared(const Db *db)
{
    return db->engine->listen != NULL;
}

void db_announce(Transaction *transaction, Text news)
{
    if (db_is_shared(transaction->db)) {
        transaction->db->engine->announce(transaction, news);
    }
}

void db_listen(Db *db, int wait_ms, DbHearer *hear, void *context)
{
    db->engine->listen(db, wait_ms, hear, context);
}
