/* What a database engine provides. An engine's own struct begins with a Db. */
#ifndef SCHEMA_DB_ENGINE_H
#define SCHEMA_DB_ENGINE_H

#include "schema/db/db.h"

/* For each connection's prepared statements: several times the number of statements in goapd. */
#define STATEMENT_SLOTS 256

/* The parameters of one statement, and so the columns of one table. */
#define MOST_CELLS 32

/* One call of db_read() or db_write(). */
typedef struct Attempt Attempt;

typedef struct {
    /*
     * Gives the transaction a connection and begins it, calls transaction_run(), and commits if
     * that returns true. A failure is recorded in the transaction. Allocates only within that call.
     */
    void (*transact)(Transaction *transaction, bool writes, Attempt *attempt);

    /* Starts a statement. By the end of the next `wait` it has marked any failure or missed claim.
     */
    void (*submit)(Transaction *transaction, const Statement *statement);

    /* NULL if statements end as they are submitted. */
    void (*wait)(Transaction *transaction);

    /* Runs several statements that have no parameters, written in SQLite's dialect. */
    void (*execute_script)(Transaction *transaction, const char *sql);

    /* These three are NULL for a database that is not shared. */
    void (*take_over)(Transaction *transaction);
    void (*announce)(Transaction *transaction, Text news);
    void (*listen)(Db *db, int wait_ms, DbHearer *hear, void *context);

    void (*close)(Db *db);
} Engine;

struct Db {
    const Engine *engine;
};

/* Calls the transaction's body, and says whether to commit. It always returns, whatever the arena
 * does. */
bool transaction_run(Transaction *transaction, Attempt *attempt);

/* Records the first failure. It copies the message without allocating, so it is safe under a lock.
 */
PRINTF_LIKE(3, 4)
void transaction_fail(Transaction *transaction, const char *code, const char *format, ...);

/* Starts a write that may take long, after waiting for any other that has called this. */
void db_take_over(Transaction *transaction);

/* Whether the location is meant as a URL, and if so what is wrong with its form, or NULL. */
bool db_is_url(const char *location);
const char *db_url_fault(const char *url);

Db *sqlite_open(Arena *arena, const char *path, Error *error);

/* Connects only when the first transaction needs it. */
Db *postgres_open(Arena *arena, const char *url, size_t connections, Error *error);

/* How many migrations this release has. */
size_t db_schema_version(void);

/* Applies the migrations that the database has not had, all or nothing. */
bool db_migrate(Db *db, Arena *arena, Error *error);

#endif
