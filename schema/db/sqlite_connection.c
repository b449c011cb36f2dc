#include "schema/db/sqlite_connection.h"

#include <errno.h>
#include <stdlib.h>

/* How long to wait for another process that has the file locked. */
#define BUSY_TIMEOUT_MS 3000

static const struct {
    int result;
    const char *code;
    const char *message;
} FAILURES[] = {
    {SQLITE_BUSY, "store_busy", "another process has the database locked"},
    {SQLITE_LOCKED, "store_busy", "another process has the database locked"},
    {SQLITE_FULL, "store_full", "the database's disk is full"},
    {SQLITE_READONLY, "store_read_only", "the database or its folder is read-only"},
    {SQLITE_CORRUPT, "store_corrupt", "the database is corrupt; restore it from a backup"},
    {SQLITE_NOTADB, "store_corrupt", "the file is corrupt, or is no SQLite database"},
    {SQLITE_CONSTRAINT, "store_conflict", "another request changed the same thing"},
    {SQLITE_NOMEM, "out_of_memory", "the server is out of memory"},
    {SQLITE_CANTOPEN, "store_unavailable", "the database file cannot be opened"},
};

static void fail(Transaction *transaction, sqlite3 *handle)
{
    int result = sqlite3_errcode(handle) & 0xFF;
    int cause =
        result == SQLITE_IOERR || result == SQLITE_CANTOPEN ? sqlite3_system_errno(handle) : 0;

    /* SQLite does not keep the cause of a write that fails during a commit. */
    cause = cause == 0 && sqlite3_extended_errcode(handle) == SQLITE_IOERR_WRITE ? errno : cause;
    const char *detail = cause != 0 ? strerror(cause) : sqlite3_errmsg(handle);
    if (cause == ENOSPC || cause == EDQUOT || cause == EFBIG) {
        result = SQLITE_FULL;
    }
    for (size_t i = 0; i < COUNT_OF(FAILURES); i++) {
        if (FAILURES[i].result == result) {
            transaction_fail(transaction, FAILURES[i].code, "%s (%s)", FAILURES[i].message, detail);
        }
    }
    transaction_fail(transaction, "store_unavailable", "the database failed: %s", detail);
}

SqliteConnection *sqlite_connect(Transaction *transaction, const char *path, int flags)
{
    SqliteConnection *connection = calloc(1, sizeof *connection);
    if (!connection) {
        fail(transaction, NULL);
        return NULL;
    }
    if (sqlite3_open_v2(path, &connection->handle, flags | SQLITE_OPEN_NOMUTEX, NULL) !=
        SQLITE_OK) {
        fail(transaction, connection->handle);
        sqlite_disconnect(connection);
        return NULL;
    }
    sqlite3_busy_timeout(connection->handle, BUSY_TIMEOUT_MS);
    return connection;
}

void sqlite_disconnect(SqliteConnection *connection)
{
    if (!connection) {
        return;
    }
    for (size_t i = 0; i < STATEMENT_SLOTS; i++) {
        sqlite3_finalize(connection->statements[i].statement);
    }
    sqlite3_close(connection->handle);
    free(connection);
}

/* SQLite numbers $2 by where it first appears, and ?2 by its digits. */
static int prepare_numbered(sqlite3 *handle, const char *sql, sqlite3_stmt **statement)
{
    char *copy = strdup(sql);
    if (!copy) {
        return SQLITE_NOMEM;
    }
    for (char *sign = copy; (sign = strchr(sign, '$'));) {
        *sign = '?';
    }
    int result = sqlite3_prepare_v3(handle, copy, -1, SQLITE_PREPARE_PERSISTENT, statement, NULL);
    free(copy);
    return result;
}

static sqlite3_stmt *prepare(Transaction *transaction, const char *sql)
{
    SqliteConnection *connection = transaction->connection;
    size_t slot = (uintptr_t)sql / 8 % STATEMENT_SLOTS;
    sqlite3_reset(connection->stepping);
    connection->stepping = NULL;
    while (connection->statements[slot].sql && connection->statements[slot].sql != sql) {
        slot = (slot + 1) % STATEMENT_SLOTS;
    }
    sqlite3_stmt **statement = &connection->statements[slot].statement;
    if (!*statement && prepare_numbered(connection->handle, sql, statement) != SQLITE_OK) {
        fail(transaction, connection->handle);
        return NULL;
    }
    connection->statements[slot].sql = sql;
    return *statement;
}

static int bind(sqlite3_stmt *statement, int index, Cell cell)
{
    const char *data = cell.text.data ? cell.text.data : "";
    switch (cell.kind) {
    case CELL_INTEGER:
        return sqlite3_bind_int64(statement, index, cell.integer);
    case CELL_TEXT:
        return sqlite3_bind_text64(statement, index, data, cell.text.length, SQLITE_STATIC,
                                   SQLITE_UTF8);
    case CELL_BLOB:
        return sqlite3_bind_blob64(statement, index, data, cell.text.length, SQLITE_STATIC);
    default:
        return sqlite3_bind_null(statement, index);
    }
}

static Cell read_column(Arena *arena, sqlite3_stmt *statement, int index)
{
    int type = sqlite3_column_type(statement, index);
    if (type == SQLITE_NULL) {
        return (Cell){0};
    }
    if (type == SQLITE_INTEGER) {
        return cell_integer(sqlite3_column_int64(statement, index));
    }
    Text text = {sqlite3_column_blob(statement, index),
                 (size_t)sqlite3_column_bytes(statement, index)};
    return cell_text(text_copy(arena, text));
}

void sqlite_execute(Transaction *transaction, const char *sql, const Cell *parameters, size_t count,
                    Rows *rows)
{
    SqliteConnection *connection = transaction->connection;
    sqlite3_stmt *statement = prepare(transaction, sql);
    int result = SQLITE_OK;
    if (!statement) {
        return;
    }
    for (size_t i = 0; i < count && result == SQLITE_OK; i++) {
        result = bind(statement, (int)i + 1, parameters[i]);
    }
    connection->stepping = statement;
    rows->width = (size_t)sqlite3_column_count(statement);
    for (result = result == SQLITE_OK ? sqlite3_step(statement) : result; result == SQLITE_ROW;
         result = sqlite3_step(statement)) {
        for (size_t i = 0; i < rows->width; i++) {
            Cell cell = read_column(transaction->arena, statement, (int)i);
            vec_push(transaction->arena, &rows->cells, cell);
        }
        rows->count++;
    }
    if (result != SQLITE_DONE) {
        fail(transaction, connection->handle);
    }
    rows->changed = (size_t)sqlite3_changes(connection->handle);
    sqlite3_reset(statement);
    connection->stepping = NULL;
}

bool sqlite_command(Transaction *transaction, const char *sql)
{
    sqlite3_stmt *statement = prepare(transaction, sql);
    bool is_done = statement && sqlite3_step(statement) == SQLITE_DONE;
    if (statement && !is_done) {
        fail(transaction, ((SqliteConnection *)transaction->connection)->handle);
    }
    sqlite3_reset(statement);
    return is_done;
}

void sqlite_execute_script(Transaction *transaction, const char *sql)
{
    sqlite3 *handle = ((SqliteConnection *)transaction->connection)->handle;
    if (!transaction->failure && sqlite3_exec(handle, sql, NULL, NULL, NULL) != SQLITE_OK) {
        fail(transaction, handle);
    }
}
