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

Db *db_open(Arena *arena, const char *location, Error *error)
{
    Db *db = sqlite_open(arena, location, error);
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
