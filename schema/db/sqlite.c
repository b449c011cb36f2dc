/*
 * The SQLite engine: one connection that writes, and a pool of them that read.
 *
 * Writers commit in groups. Each runs under a savepoint of one shared transaction, and the last in
 * line commits for all, so that many requests share a sync. None returns before that commit.
 */
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "schema/db/sqlite_connection.h"

/* Bounds how long the first of a group waits for the last. */
#define LARGEST_GROUP 128

#define MOST_IDLE_READERS 8

/* FULL syncs the log at each commit, which is what survives a power cut. */
#define WRITER_SETTINGS                                                                        \
    "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;"          \
    "PRAGMA temp_store = MEMORY; PRAGMA cache_size = -8192; PRAGMA wal_autocheckpoint = 8192;" \
    "PRAGMA journal_size_limit = 67108864"

typedef struct Member {
    struct Member *next;
    Transaction *transaction;
    bool is_settled;
} Member;

typedef struct {
    Db db;
    char *path; /* NULL for a database in memory, whose one connection also reads. */

    pthread_mutex_t writer_lock;
    pthread_cond_t group_settled;
    atomic_size_t writers_in_line;
    SqliteConnection *writer;
    Member *group;
    size_t group_size;

    pthread_mutex_t reader_lock;
    SqliteConnection *idle_readers;
    size_t idle_count;
} Sqlite;

static bool is_in_transaction(const SqliteConnection *connection)
{
    return !sqlite3_get_autocommit(connection->handle);
}

/* Commits, unless `outcome` has failed already, and tells the group how that went. */
static void settle_group(Sqlite *sqlite, Transaction outcome)
{
    if (!outcome.failure) {
        sqlite_command(&outcome, "COMMIT");
    }
    if (is_in_transaction(sqlite->writer)) {
        sqlite_command(&outcome, "ROLLBACK");
    }
    for (Member *member = sqlite->group; member; member = member->next) {
        if (outcome.failure) {
            transaction_fail(member->transaction, outcome.failure, "%s", outcome.message);
        }
        member->is_settled = true;
    }
    sqlite->group = NULL;
    sqlite->group_size = 0;
    pthread_cond_broadcast(&sqlite->group_settled);
}

/* Returns false if the shared transaction is lost, as it can be to a full disk. */
static bool write_under_savepoint(Transaction *transaction, Attempt *attempt)
{
    if (!is_in_transaction(transaction->connection) &&
        !sqlite_command(transaction, "BEGIN IMMEDIATE")) {
        return false;
    }
    return sqlite_command(transaction, "SAVEPOINT member") &&
           (transaction_run(transaction, attempt) ||
            sqlite_command(transaction, "ROLLBACK TO member")) &&
           sqlite_command(transaction, "RELEASE member");
}

static void write_in_group(Sqlite *sqlite, Transaction *transaction, Attempt *attempt)
{
    sqlite->writers_in_line++;
    pthread_mutex_lock(&sqlite->writer_lock);
    Member member = {.next = sqlite->group, .transaction = transaction};
    sqlite->group = &member;
    sqlite->group_size++;
    transaction->connection = sqlite->writer;
    bool is_intact = write_under_savepoint(transaction, attempt);
    if (--sqlite->writers_in_line == 0 || !is_intact || sqlite->group_size == LARGEST_GROUP) {
        settle_group(sqlite,
                     is_intact ? (Transaction){.connection = sqlite->writer} : *transaction);
    }
    while (!member.is_settled) {
        pthread_cond_wait(&sqlite->group_settled, &sqlite->writer_lock);
    }
    pthread_mutex_unlock(&sqlite->writer_lock);
}

static SqliteConnection *take_reader(Sqlite *sqlite, Transaction *transaction)
{
    pthread_mutex_lock(&sqlite->reader_lock);
    SqliteConnection *reader = sqlite->idle_readers;
    if (reader) {
        sqlite->idle_readers = reader->next_idle;
        sqlite->idle_count--;
    }
    pthread_mutex_unlock(&sqlite->reader_lock);
    return reader ? reader : sqlite_connect(transaction, sqlite->path, SQLITE_OPEN_READONLY);
}

static void return_reader(Sqlite *sqlite, SqliteConnection *reader)
{
    pthread_mutex_lock(&sqlite->reader_lock);
    bool is_kept = sqlite->idle_count < MOST_IDLE_READERS && !is_in_transaction(reader);
    if (is_kept) {
        reader->next_idle = sqlite->idle_readers;
        sqlite->idle_readers = reader;
        sqlite->idle_count++;
    }
    pthread_mutex_unlock(&sqlite->reader_lock);
    if (!is_kept) {
        sqlite_disconnect(reader);
    }
}

static void transact(Transaction *transaction, bool writes, Attempt *attempt)
{
    Sqlite *sqlite = (Sqlite *)transaction->db;
    if (writes || !sqlite->path) {
        write_in_group(sqlite, transaction, attempt);
        return;
    }
    transaction->connection = take_reader(sqlite, transaction);
    if (!transaction->connection) {
        return;
    }
    if (sqlite_command(transaction, "BEGIN")) {
        transaction_run(transaction, attempt);
        sqlite_command(transaction, "COMMIT");
    }
    return_reader(sqlite, transaction->connection);
}

/* The writer goes last, so that it folds the log into the file. */
static void close_all(Db *db)
{
    Sqlite *sqlite = (Sqlite *)db;
    for (SqliteConnection *reader = sqlite->idle_readers, *next; reader; reader = next) {
        next = reader->next_idle;
        sqlite_disconnect(reader);
    }
    sqlite_disconnect(sqlite->writer);
    pthread_mutex_destroy(&sqlite->writer_lock);
    pthread_mutex_destroy(&sqlite->reader_lock);
    pthread_cond_destroy(&sqlite->group_settled);
    free(sqlite->path);
    free(sqlite);
}

static void submit(Transaction *transaction, const Statement *statement)
{
    Rows unwanted = {0};
    Rows *rows = statement->rows ? statement->rows : &unwanted;
    sqlite_execute(transaction, statement->sql, statement->parameters, statement->count, rows);
    transaction->is_overtaken = statement->is_claim && rows->changed == 0;
}

static const Engine SQLITE_ENGINE = {
    .transact = transact,
    .submit = submit,
    .execute_script = sqlite_execute_script,
    .close = close_all,
};

/* Another program's database must not be given goapd's tables, or switched to its kind of log. */
static void check_ownership(Transaction *opening)
{
    Rows rows = db_execute(
        opening, "SELECT count(*), total(name = 'migrations') > 0 FROM sqlite_master", NULL, 0);
    if (rows.count > 0 && rows_at(&rows, 0)[0].integer > 0 && rows_at(&rows, 0)[1].integer == 0) {
        transaction_fail(opening, "store_corrupt", "the file is another program's database");
    }
    if (sqlite3_db_readonly(((SqliteConnection *)opening->connection)->handle, "main") == 1) {
        transaction_fail(opening, "store_read_only", "the database is read-only");
    }
}

Db *sqlite_open(Arena *arena, const char *path, Error *error)
{
    bool is_in_memory = string_is(path, ":memory:") || path[0] == '\0';
    Sqlite *sqlite = calloc(1, sizeof *sqlite);
    if (!sqlite || (!is_in_memory && !(sqlite->path = strdup(path)))) {
        free(sqlite);
        arena_fail(arena, ARENA_OUT_OF_MEMORY);
    }
    sqlite->db.engine = &SQLITE_ENGINE;
    pthread_mutex_init(&sqlite->writer_lock, NULL);
    pthread_mutex_init(&sqlite->reader_lock, NULL);
    pthread_cond_init(&sqlite->group_settled, NULL);

    /* Its count of bytes in use is behind one lock, which every connection would share. */
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    Transaction opening = {.db = &sqlite->db, .arena = arena};
    opening.connection = sqlite->writer =
        sqlite_connect(&opening, path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
    if (sqlite->writer) {
        check_ownership(&opening);
        sqlite_execute_script(&opening, WRITER_SETTINGS);
    }
    if (opening.failure) {
        close_all(&sqlite->db);
        error_format(error, arena, opening.failure, "%s", opening.message);
        return NULL;
    }
    return &sqlite->db;
}
