/*
 * The PostgreSQL engine: a pool of connections for transactions, and one more that listens.
 *
 * Readers see one snapshot. Writers are READ COMMITTED, at which a claim waits for whoever holds
 * its row and then tests the row as that one left it. So of two claims on one version exactly one
 * holds, and no transaction fails for a row that it did not touch.
 */
#include <stdlib.h>
#include <unistd.h>

#include "schema/db/postgres/pool.h"

#define DEADLOCK_ATTEMPTS 4

/* How often the listener checks that silence means no news, rather than no server. */
#define PING_MS 5000

#define CHANNEL "goapd"

typedef struct {
    Db db;
    char *url;
    Pool pool;

    /* Only the thread that calls db_listen() touches these. */
    PostgresConnection *listener;
    int64_t next_ping_ms;
} Postgres;

/* How the migrations' words are spelt here. Collation "C" compares bytes, as SQLite does. */
static const struct {
    const char *word;
    const char *spelling;
} DIALECT[] = {
    {" TEXT", " TEXT COLLATE \"C\""},
    {" BLOB", " BYTEA"},
    {" WITHOUT ROWID", ""},
};

/*
 * The lock's number spells "goapd". Whoever waits for it waits for as long as a migration takes.
 * The schema is looked for first, since even IF NOT EXISTS needs the right to create one.
 */
static const char TAKE_OVER[] =
    "DO $$ BEGIN "
    "IF current_setting('server_encoding') NOT IN ('UTF8', 'SQL_ASCII') THEN "
    "RAISE 'its encoding is %; create it with ENCODING UTF8', current_setting('server_encoding'); "
    "END IF; "
    "PERFORM pg_advisory_xact_lock(x'676f617064'::bigint); "
    "IF NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = 'goapd') THEN CREATE SCHEMA goapd; "
    "END IF; END $$";

/* With no answer to a COMMIT there is no telling whether it arrived, so it is never sent again. */
static void commit(Transaction *transaction)
{
    Transaction committing = {.connection = transaction->connection};
    postgres_command(&committing, "COMMIT");
    postgres_wait(&committing);
    if (committing.failure) {
        transaction_fail(transaction, "commit_unknown",
                         "the request may or may not have been applied: %s; repeating it with the "
                         "same Idempotency-Key is safe",
                         committing.message);
    }
}

/* A reader has nothing to commit, and what it has read stands however its connection ends. */
static void try_once(Transaction *transaction, bool writes, Attempt *attempt)
{
    PostgresConnection *connection = transaction->connection;
    transaction->failure = NULL;
    connection->has_deadlocked = connection->is_patient = false;
    postgres_command(transaction, writes ? "BEGIN ISOLATION LEVEL READ COMMITTED"
                                         : "BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY");
    if (transaction_run(transaction, attempt) && writes) {
        commit(transaction);
        connection->is_broken |= transaction->failure != NULL;
    } else {
        postgres_roll_back(connection);
    }
}

static void transact(Transaction *transaction, bool writes, Attempt *attempt)
{
    Pool *pool = &((Postgres *)transaction->db)->pool;
    PostgresConnection *connection = transaction->connection = pool_take(pool, transaction);
    if (!connection) {
        return;
    }
    for (int attempts = 1;; attempts++) {
        try_once(transaction, writes, attempt);
        if (!writes || !transaction->failure || !connection->has_deadlocked ||
            connection->is_broken || attempts == DEADLOCK_ATTEMPTS) {
            break;
        }
    }
    pool_give_back(pool, connection);
}

/* A pipeline takes one statement at a time, and a DO block is one. */
static void execute_script(Transaction *transaction, const char *sql)
{
    Buffer block = {.arena = transaction->arena};
    buffer_add_string(&block, "DO $script$ BEGIN\n");
    for (Text rest = text_of(sql); rest.length > 0;) {
        size_t i = 0;
        while (i < COUNT_OF(DIALECT) && !text_starts_with(rest, DIALECT[i].word)) {
            i++;
        }
        bool is_word = i < COUNT_OF(DIALECT);
        buffer_add(&block, is_word ? text_of(DIALECT[i].spelling) : text_slice(rest, 0, 1));
        rest = text_from(rest, is_word ? strlen(DIALECT[i].word) : 1);
    }
    buffer_add_string(&block, "\nEND $script$");
    if (!transaction->failure) {
        postgres_command(transaction, buffer_text(&block).data);
    }
}

static void take_over(Transaction *transaction)
{
    ((PostgresConnection *)transaction->connection)->is_patient = true;
    postgres_command(transaction, "SET LOCAL lock_timeout = 0");
    postgres_command(transaction, "SET LOCAL statement_timeout = 0");
    postgres_command(transaction, TAKE_OVER);
}

static void announce(Transaction *transaction, Text news)
{
    db_send(transaction, "SELECT pg_notify('" CHANNEL "', $1)", cell_text(news));
}

/* Listening again changes nothing, and so serves as the ping. */
static void ping(Postgres *postgres, DbHearer *hear, void *context)
{
    bool is_new = !postgres->listener;
    Transaction pinging = {0};
    pinging.connection = postgres->listener =
        is_new ? postgres_connect(&pinging, postgres->url) : postgres->listener;
    if (postgres->listener) {
        postgres_command(&pinging, "LISTEN " CHANNEL);
        postgres_wait(&pinging);
        postgres->listener->is_broken |= pinging.failure != NULL;
    }
    postgres->next_ping_ms = postgres_clock_ms() + (pinging.failure ? RECONNECT_MS : PING_MS);
    if (is_new && !pinging.failure) {
        hear(context, (Text){0});
    }
}

static void listen_for_news(Db *db, int wait_ms, DbHearer *hear, void *context)
{
    Postgres *postgres = (Postgres *)db;
    if (postgres_clock_ms() >= postgres->next_ping_ms) {
        ping(postgres, hear, context);
    }
    if (!postgres->listener) {
        usleep((useconds_t)wait_ms * 1000);
        return;
    }
    postgres_idle(postgres->listener, wait_ms);
    for (PGnotify *news; (news = PQnotifies(postgres->listener->handle)); PQfreemem(news)) {
        hear(context, text_of(news->extra));
    }
    if (postgres->listener->is_broken) {
        postgres_disconnect(postgres->listener);
        postgres->listener = NULL;
        postgres->next_ping_ms = postgres_clock_ms() + RECONNECT_MS;
    }
}

static void close_all(Db *db)
{
    Postgres *postgres = (Postgres *)db;
    postgres_disconnect(postgres->listener);
    pool_destroy(&postgres->pool);
    free(postgres->url);
    free(postgres);
}

static const Engine POSTGRES_ENGINE = {
    .transact = transact,
    .submit = postgres_submit,
    .wait = postgres_wait,
    .execute_script = execute_script,
    .take_over = take_over,
    .announce = announce,
    .listen = listen_for_news,
    .close = close_all,
};

Db *postgres_open(Arena *arena, const char *url, size_t connections, Error *error)
{
    /* libpq's own account of what is wrong would quote the URL, password and all. */
    PQconninfoOption *options = PQconninfoParse(url, NULL);
    if (!options) {
        error_format(error, arena, "invalid_location",
                     "libpq cannot read the URL: check the names of its parameters, and write a %% "
                     "that stands for itself as %%25");
        return NULL;
    }
    PQconninfoFree(options);
    Postgres *postgres = calloc(1, sizeof *postgres);
    if (!postgres || !(postgres->url = strdup(url))) {
        free(postgres);
        arena_fail(arena, ARENA_OUT_OF_MEMORY);
    }
    postgres->db.engine = &POSTGRES_ENGINE;
    pool_init(&postgres->pool, postgres->url, connections);
    return &postgres->db;
}
