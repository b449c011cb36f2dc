/*
 * Copying everything in a SQLite file into another database.
 *
 * The tables and columns are whatever the file has, so a new migration needs no change here. They
 * go in the order of their creation, which puts each after those that it refers to.
 */
#include "schema/db/sqlite_connection.h"

/* A server holds a shared lock for as long as it has the file open, and so is noticed. */
#define LOCK_OUT_SERVERS "PRAGMA locking_mode = EXCLUSIVE; BEGIN IMMEDIATE"

typedef struct {
    Transaction source;
    TableCounts *counts;
} Transfer;

static const char *insertion(Arena *arena, const char *table, sqlite3_stmt *select)
{
    Buffer columns = {.arena = arena};
    Buffer values = {.arena = arena};
    for (int i = 0; i < sqlite3_column_count(select); i++) {
        buffer_format(&columns, "%s\"%s\"", i > 0 ? ", " : "", sqlite3_column_name(select, i));
        buffer_format(&values, "%s$%d", i > 0 ? ", " : "", i + 1);
    }
    return string_format(arena, "INSERT INTO \"%s\" (%s) VALUES (%s)", table,
                         buffer_text(&columns).data, buffer_text(&values).data);
}

/* Valid until the next step. */
static Cell borrow_column(sqlite3_stmt *select, int index)
{
    int type = sqlite3_column_type(select, index);
    if (type == SQLITE_NULL || type == SQLITE_INTEGER) {
        return type == SQLITE_NULL ? (Cell){0} : cell_integer(sqlite3_column_int64(select, index));
    }
    const char *bytes = sqlite3_column_blob(select, index);
    Text text = {bytes ? bytes : "", (size_t)sqlite3_column_bytes(select, index)};
    return type == SQLITE_BLOB ? cell_blob(text) : cell_text(text);
}

static void finalize(void *statement)
{
    sqlite3_finalize(statement);
}

/* Row by row, so that a table of any size needs no memory. */
static size_t copy_table(Transaction *source, Transaction *target, const char *table)
{
    Arena *arena = target->arena;
    sqlite3 *handle = ((SqliteConnection *)source->connection)->handle;
    sqlite3_stmt *select = NULL;
    Cell cells[MOST_CELLS];
    size_t count = 0;
    int result = sqlite3_prepare_v2(handle, string_format(arena, "SELECT * FROM \"%s\"", table), -1,
                                    &select, NULL);
    arena_defer(arena, finalize, select);
    Statement insert = {insertion(arena, table, select), cells,
                        (size_t)sqlite3_column_count(select), NULL, false};
    bool is_going = result == SQLITE_OK && insert.count <= MOST_CELLS;
    for (; is_going && (result = sqlite3_step(select)) == SQLITE_ROW; count++) {
        for (size_t i = 0; i < insert.count; i++) {
            cells[i] = borrow_column(select, (int)i);
        }
        is_going = db_submit(target, insert);
    }
    if (result != SQLITE_DONE) {
        transaction_fail(target, "store_corrupt", "the table %s cannot be read (%s)", table,
                         sqlite3_errmsg(handle));
    }
    return count;
}

/* Every upload moves the generation on, and nothing else can be stored without a document. */
static bool copy_tables(Transaction *target, void *context)
{
    Transfer *transfer = context;
    db_take_over(target);
    if (db_execute(target, "DELETE FROM catalog WHERE generation = 0", NULL, 0).changed != 1) {
        transaction_fail(target, "store_conflict",
                         "the target has been in use; migrate into a new, empty database");
    }
    for (size_t i = 0; i < transfer->counts->count && !target->failure; i++) {
        TableCount *table = &transfer->counts->items[i];
        table->rows = copy_table(&transfer->source, target, table->name);
    }
    db_announce(target, text_of(NEWS_OF_DOCUMENTS));
    return true;
}

static Rows ask_source(Transaction *source, const char *sql)
{
    Rows rows = {0};
    if (!source->failure) {
        sqlite_execute(source, sql, NULL, 0, &rows);
    }
    return rows;
}

static void disconnect(void *connection)
{
    sqlite_disconnect(connection);
}

static void open_source(Transaction *source, const char *path, TableCounts *counts)
{
    source->connection = sqlite_connect(source, path, SQLITE_OPEN_READWRITE);
    if (!source->connection) {
        return;
    }
    arena_defer(source->arena, disconnect, source->connection);
    sqlite_execute_script(source, LOCK_OUT_SERVERS);
    Rows version = ask_source(source, "SELECT max(number) FROM migrations");
    if (version.count > 0 && rows_at(&version, 0)->integer != (int64_t)db_schema_version()) {
        transaction_fail(source, "newer_format",
                         "another release of goapd wrote it; serve it once with the latest, and "
                         "migrate with that");
    }
    Rows tables = ask_source(source, "SELECT name FROM sqlite_master WHERE type = 'table' AND name "
                                     "<> 'migrations' AND name NOT LIKE 'sqlite%' ORDER BY rowid");
    for (size_t i = 0; i < tables.count; i++) {
        vec_push(source->arena, counts, ((TableCount){rows_at(&tables, i)->text.data, 0}));
    }
}

static void close_target(void *db)
{
    db_close(db);
}

static bool transfer_within(Arena *arena, const char *from, const char *to, TableCounts *counts,
                            Error *error)
{
    Transfer transfer = {.source = {.arena = arena}, .counts = counts};
    if (db_is_url(from)) {
        return error_set(error, arena, "invalid_location", "the source must be a SQLite file");
    }
    open_source(&transfer.source, from, counts);
    if (transfer.source.failure) {
        bool is_served = string_is(transfer.source.failure, "store_busy");
        return error_set(error, arena, transfer.source.failure, "%s: %s%s", from,
                         transfer.source.message, is_served ? "; stop its server first" : "");
    }
    Db *target = db_open(arena, to, 1, error);
    arena_defer(arena, close_target, target);
    return target && db_write(target, arena, copy_tables, &transfer, error) == DB_COMMITTED;
}

/* Both databases close with the child, while the statements' texts, which they remember, last. */
bool db_transfer(Arena *arena, const char *from, const char *to, TableCounts *counts, Error *error)
{
    Arena *child = arena_create_child(arena, 0);
    TableCounts copied = {0};
    bool ok = transfer_within(child, from, to, &copied, error);
    *counts = (TableCounts){0};
    for (size_t i = 0; i < copied.count; i++) {
        TableCount table = {string_copy(arena, copied.items[i].name), copied.items[i].rows};
        vec_push(arena, counts, table);
    }
    if (!ok) {
        error->message = string_copy(arena, error->message);
    }
    arena_destroy(child);
    return ok;
}
