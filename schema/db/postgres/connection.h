/*
 * One connection to PostgreSQL, with its prepared statements. One thread at a time uses it.
 *
 * It is always in libpq's pipeline mode: statements go out without waiting for each other, and the
 * connection remembers what each answer will be for. No call blocks for longer than the server
 * stays silent, up to a limit, after which the connection counts as broken.
 */
#ifndef SCHEMA_DB_POSTGRES_CONNECTION_H
#define SCHEMA_DB_POSTGRES_CONNECTION_H

#include <libpq-fe.h>

#include "schema/db/engine.h"

/* Bounds the memory of a long transaction, at the price of a round trip for each so many. */
#define MOST_PENDING 1024

/* A statement, or the preparing of one, whose answer has not been read. */
typedef struct {
    const char **prepared; /* The slot that is being filled, if this is a preparing. */
    Rows *rows;
    bool is_claim;
} Pending;

typedef struct PostgresConnection {
    PGconn *handle;
    struct PostgresConnection *next_idle;
    bool is_broken;
    bool fell_silent;    /* That is how it broke. */
    bool is_patient;     /* Until the transaction ends, silence is not taken for a fault. */
    bool has_deadlocked; /* That is why the transaction failed. */
    PGresult *reading;   /* Left uncleared if there was no memory for its rows. */

    /* Open addressing by the address of the statement's text. A slot's number is its name. */
    const char *prepared[STATEMENT_SLOTS];

    Pending pending[MOST_PENDING];
    size_t pending_count;
    size_t answered_count;
    bool is_syncing; /* The server has been asked for the pending answers. */
} PostgresConnection;

/* On the monotonic clock. */
int64_t postgres_clock_ms(void);

/* Each of these records a failure in the transaction. */

PostgresConnection *postgres_connect(Transaction *transaction, const char *url);
void postgres_disconnect(PostgresConnection *connection);

void postgres_submit(Transaction *transaction, const Statement *statement);

/* Submits a statement that has no parameters or rows, and need not be a constant. */
void postgres_command(Transaction *transaction, const char *sql);

void postgres_wait(Transaction *transaction);

/* Waits until the server sends something unasked, or `wait_ms` pass. */
void postgres_idle(PostgresConnection *connection, int wait_ms);

/* Ends the transaction without committing, in whatever state it is. Allocates nothing. */
void postgres_roll_back(PostgresConnection *connection);

/* Whether an idle connection is still there, as far as can be told without a round trip. */
bool postgres_is_alive(const PostgresConnection *connection);

#endif
