#include "schema/db/postgres/connection.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "schema/db/postgres/wire.h"

/* Longer than the statement timeout below, so that a server that is only slow says so itself. */
#define LONGEST_SILENCE_MS 10000

/*
 * Every statement is written to walk an index, so it is planned once, and never as a scan: not
 * while its table happens to be empty, nor because its LIMIT is a parameter. The timeouts keep a
 * node that has frozen from holding its locks for good. A commit waits for the disk even if the
 * server's default is not to.
 */
static const char SESSION_SETTINGS[] =
    "SELECT set_config(name, value, false) FROM (VALUES ('search_path', 'goapd'),"
    "('plan_cache_mode', 'force_generic_plan'), ('jit', 'off'), ('enable_seqscan', 'off'),"
    "('enable_bitmapscan', 'off'), ('enable_hashjoin', 'off'), ('enable_mergejoin', 'off'),"
    "('lock_timeout', '5s'), ('statement_timeout', '8s'), ('idle_session_timeout', '0'),"
    "('idle_in_transaction_session_timeout', '60s'),"
    "('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'))"
    ") AS settings (name, value)";

/* By the start of the SQLSTATE. The first that fits counts. */
static const struct {
    const char *state;
    const char *code;
    const char *message;
} FAILURES[] = {
    {"23", "store_conflict", "another request changed the same thing"},
    {"40", "store_busy", "other requests kept getting in the way"},
    {"55P03", "store_busy", "another request has held the same rows for too long"},
    {"57014", "store_busy", "the database took too long"},
    {"53100", "store_full", "the database's disk is full"},
    {"25006", "store_read_only", "the database is read-only"},
    {"XX00", "store_corrupt", "the database is corrupt"},
    {"22", "store_rejected", "the database cannot hold one of the values"},
    {"54", "store_rejected", "one of the values is too large for the database"},
    {"", "store_unavailable", "the database failed"},
};

int64_t postgres_clock_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/* Replies carry this, so it leaves out the server's address, and libpq's lines of advice. */
static void fail_as_away(Transaction *transaction, const PGconn *handle)
{
    const char *message = PQerrorMessage(handle);
    const char *cause = strstr(message, " failed: ");
    cause = cause ? cause + strlen(" failed: ") : message;
    transaction_fail(transaction, "store_unavailable", "the database cannot be reached (%.*s)",
                     (int)strcspn(cause, "\n"), cause);
}

static void break_off(Transaction *transaction)
{
    PostgresConnection *connection = transaction->connection;
    connection->is_broken = true;
    if (connection->fell_silent) {
        transaction_fail(transaction, "store_unavailable",
                         "the database has not answered for %d seconds", LONGEST_SILENCE_MS / 1000);
    }
    fail_as_away(transaction, connection->handle);
}

/* After a missed claim, what the later statements run into is of no interest. */
static void fail_as_answered(Transaction *transaction, const PGresult *result)
{
    PostgresConnection *connection = transaction->connection;
    const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    if (!state) {
        break_off(transaction);
        return;
    }
    size_t kind = 0;
    while (!text_starts_with(text_of(state), FAILURES[kind].state)) {
        kind++;
    }
    if (!transaction->is_overtaken) {
        connection->has_deadlocked = text_starts_with(text_of(state), "40");
        transaction_fail(transaction, FAILURES[kind].code, "%s (%s)", FAILURES[kind].message,
                         PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY));
    }

    /* It may have become a standby, and connecting afresh finds the new primary. */
    connection->is_broken |= string_is(FAILURES[kind].code, "store_read_only");
}

static int await_socket(const PostgresConnection *connection, short events, int wait_ms)
{
    struct pollfd socket = {.fd = PQsocket(connection->handle), .events = events};
    int ready;
    while ((ready = poll(&socket, 1, wait_ms)) < 0 && errno == EINTR) {
    }
    return ready;
}

/* Sends and receives until libpq has a result to give. Both at once, or each side could block. */
static bool await_result(PostgresConnection *connection)
{
    PGconn *handle = connection->handle;
    while (PQisBusy(handle)) {
        int unsent = PQflush(handle);
        if (unsent < 0) {
            return false;
        }

        /* Flushing also reads, and may have read the very thing. */
        if (!PQisBusy(handle)) {
            break;
        }
        int ready = await_socket(connection, unsent > 0 ? POLLIN | POLLOUT : POLLIN,
                                 connection->is_patient ? -1 : LONGEST_SILENCE_MS);
        connection->fell_silent = ready == 0;
        if (ready <= 0 || !PQconsumeInput(handle)) {
            return false;
        }
    }
    return true;
}

static void use_result(Transaction *transaction, Pending pending, PGresult *result)
{
    ExecStatusType status = PQresultStatus(result);
    if (status != PGRES_COMMAND_OK && status != PGRES_TUPLES_OK) {
        if (pending.prepared) {
            *pending.prepared = NULL;
        }
        if (status != PGRES_PIPELINE_ABORTED) {
            fail_as_answered(transaction, result);
        }
    } else if (pending.rows) {
        wire_read_rows(transaction, result, pending.rows);
    } else if (pending.is_claim && string_is(PQcmdTuples(result), "0")) {
        transaction->is_overtaken = true;
    }
}

/* Reading rows may longjmp, so the answer is counted and owned by the connection before that. */
static void receive(Transaction *transaction)
{
    PostgresConnection *connection = transaction->connection;
    PQclear(connection->reading);
    connection->reading = NULL;
    if (!await_result(connection)) {
        break_off(transaction);
        return;
    }

    /* libpq ends each statement's results with a NULL. */
    PGresult *result = connection->reading = PQgetResult(connection->handle);
    if (result && PQresultStatus(result) == PGRES_PIPELINE_SYNC) {
        connection->pending_count = connection->answered_count = 0;
        connection->is_syncing = false;
    } else if (result && connection->answered_count < connection->pending_count) {
        use_result(transaction, connection->pending[connection->answered_count++], result);
    } else if (result || PQstatus(connection->handle) != CONNECTION_OK) {
        break_off(transaction);
    }
}

void postgres_wait(Transaction *transaction)
{
    PostgresConnection *connection = transaction->connection;
    if (connection->pending_count > 0 && !connection->is_syncing && !connection->is_broken) {
        connection->is_syncing = true;
        if (!PQpipelineSync(connection->handle)) {
            break_off(transaction);
        }
    }
    while (connection->is_syncing && !connection->is_broken) {
        receive(transaction);
    }
    if (connection->is_broken && !transaction->is_overtaken) {
        break_off(transaction);
    }
}

/* Leaves room for a preparing and a statement. */
static void note_sent(Transaction *transaction, bool is_sent, Pending pending)
{
    PostgresConnection *connection = transaction->connection;
    if (!is_sent) {
        break_off(transaction);
        return;
    }
    connection->pending[connection->pending_count++] = pending;
    if (!pending.prepared && connection->pending_count + 2 > MOST_PENDING) {
        postgres_wait(transaction);
    }
}

void postgres_submit(Transaction *transaction, const Statement *statement)
{
    PostgresConnection *connection = transaction->connection;
    WireParameters wire;
    char name[8];
    if (!wire_encode(transaction, statement, &wire)) {
        return;
    }
    size_t slot = (uintptr_t)statement->sql / 8 % STATEMENT_SLOTS;
    while (connection->prepared[slot] && connection->prepared[slot] != statement->sql) {
        slot = (slot + 1) % STATEMENT_SLOTS;
    }
    snprintf(name, sizeof name, "%zu", slot);
    if (!connection->prepared[slot]) {
        connection->prepared[slot] = statement->sql;
        note_sent(transaction,
                  PQsendPrepare(connection->handle, name, statement->sql, wire.count, wire.types),
                  (Pending){.prepared = &connection->prepared[slot]});
    }
    note_sent(transaction,
              PQsendQueryPrepared(connection->handle, name, wire.count, wire.values, wire.lengths,
                                  wire.formats, WIRE_BINARY),
              (Pending){.rows = statement->rows, .is_claim = statement->is_claim});
}

void postgres_command(Transaction *transaction, const char *sql)
{
    PostgresConnection *connection = transaction->connection;
    note_sent(transaction,
              PQsendQueryParams(connection->handle, sql, 0, NULL, NULL, NULL, NULL, WIRE_BINARY),
              (Pending){0});
}

void postgres_roll_back(PostgresConnection *connection)
{
    Transaction ending = {.connection = connection};
    for (size_t i = 0; i < connection->pending_count; i++) {
        connection->pending[i].rows = NULL;
    }
    connection->is_patient = false;
    postgres_wait(&ending);
    if (!connection->is_broken) {
        postgres_command(&ending, "ROLLBACK");
        postgres_wait(&ending);
    }
    connection->is_broken |= PQtransactionStatus(connection->handle) != PQTRANS_IDLE;
}

void postgres_idle(PostgresConnection *connection, int wait_ms)
{
    if (await_socket(connection, POLLIN, wait_ms) > 0 && !PQconsumeInput(connection->handle)) {
        connection->is_broken = true;
    }
}

/* All that a server says to an idle connection is goodbye. */
bool postgres_is_alive(const PostgresConnection *connection)
{
    return await_socket(connection, POLLIN, 0) == 0;
}

static void ignore_notice(void *context, const char *message)
{
    (void)context;
    (void)message;
}

static PGconn *open_handle(const char *url)
{
    /* The URL overrides what comes before it, and cannot change what comes after. */
    const char *options[][2] = {
        {"fallback_application_name", "goapd"},
        {"connect_timeout", "3"},
        {"target_session_attrs", "read-write"},
        {"keepalives_idle", "5"},
        {"keepalives_interval", "1"},
        {"keepalives_count", "5"},
        {"tcp_user_timeout", "10000"},
        {"dbname", url},
        {"client_encoding", "UTF8"},
    };
    const char *keywords[COUNT_OF(options) + 1] = {0};
    const char *values[COUNT_OF(options) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        keywords[i] = options[i][0];
        values[i] = options[i][1];
    }
    return PQconnectdbParams(keywords, values, true);
}

PostgresConnection *postgres_connect(Transaction *transaction, const char *url)
{
    PostgresConnection *connection = calloc(1, sizeof *connection);
    if (!connection) {
        transaction_fail(transaction, "out_of_memory", "the server is out of memory");
        return NULL;
    }
    Transaction opening = {.connection = connection};
    PGconn *handle = connection->handle = open_handle(url);
    if (PQstatus(handle) == CONNECTION_OK && PQsetnonblocking(handle, true) == 0 &&
        PQenterPipelineMode(handle)) {
        PQsetNoticeProcessor(handle, ignore_notice, NULL);
        postgres_command(&opening, SESSION_SETTINGS);
        postgres_wait(&opening);
    } else {
        fail_as_away(&opening, handle);
    }
    if (opening.failure) {
        transaction_fail(transaction, opening.failure, "%s", opening.message);
        postgres_disconnect(connection);
        return NULL;
    }
    return connection;
}

void postgres_disconnect(PostgresConnection *connection)
{
    if (connection) {
        PQclear(connection->reading);
        PQfinish(connection->handle);
        free(connection);
    }
}
