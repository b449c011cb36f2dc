/* Cells to and from PostgreSQL's binary format, in which text and blobs travel as they are. */
#ifndef SCHEMA_DB_POSTGRES_WIRE_H
#define SCHEMA_DB_POSTGRES_WIRE_H

#include <libpq-fe.h>

#include "schema/db/engine.h"

#define WIRE_BINARY 1

/* The arrays that libpq takes. */
typedef struct {
    int count;
    Oid types[MOST_CELLS];
    const char *values[MOST_CELLS];
    int lengths[MOST_CELLS];
    int formats[MOST_CELLS];
    uint64_t integers[MOST_CELLS];
} WireParameters;

/* Both record a failure in the transaction. */

bool wire_encode(Transaction *transaction, const Statement *statement, WireParameters *wire);
void wire_read_rows(Transaction *transaction, PGresult *result, Rows *rows);

#endif
