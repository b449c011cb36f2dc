/* One connection to a SQLite file, with its prepared statements. One thread at a time uses it. */
#ifndef SCHEMA_DB_SQLITE_CONNECTION_H
#define SCHEMA_DB_SQLITE_CONNECTION_H

#include <sqlite3.h>

#include "schema/db/engine.h"

typedef struct SqliteConnection {
    sqlite3 *handle;
    struct SqliteConnection *next_idle;
    sqlite3_stmt *stepping; /* Left unfinished if there was no memory for its rows. */

    /* Open addressing by the address of the statement's text. */
    struct {
        const char *sql;
        sqlite3_stmt *statement;
    } statements[STATEMENT_SLOTS];
} SqliteConnection;

/* Each of these records a failure in the transaction. */

SqliteConnection *sqlite_connect(Transaction *transaction, const char *path, int flags);
void sqlite_disconnect(SqliteConnection *connection);

/* Runs a statement that has no parameters or rows, whether or not the transaction has failed. */
bool sqlite_command(Transaction *transaction, const char *sql);

void sqlite_execute(Transaction *transaction, const char *sql, const Cell *parameters, size_t count,
                    Rows *rows);
void sqlite_execute_script(Transaction *transaction, const char *sql);

#endif
