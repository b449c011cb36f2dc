#include "schema/db/postgres/wire.h"

#include <endian.h>
#include <stdlib.h>

/* The numbers of the built-in types never change, and libpq has no header for them. */
enum {
    TYPE_INFERRED = 0,
    TYPE_BOOLEAN = 16,
    TYPE_BYTEA = 17,
    TYPE_BIGINT = 20,
    TYPE_INTEGER = 23,
    TYPE_TEXT = 25,
};

/* The server hangs up on a message of a gibibyte. */
#define LARGEST_STATEMENT ((size_t)1000 << 20)

bool wire_encode(Transaction *transaction, const Statement *statement, WireParameters *wire)
{
    static const Oid types[] = {[CELL_NULL] = TYPE_INFERRED,
                                [CELL_INTEGER] = TYPE_BIGINT,
                                [CELL_TEXT] = TYPE_TEXT,
                                [CELL_BLOB] = TYPE_BYTEA};
    size_t total = 0;
    for (size_t i = 0; i < statement->count && i < MOST_CELLS; i++) {
        Cell cell = statement->parameters[i];
        if (cell.kind == CELL_INTEGER) {
            wire->integers[i] = htobe64((uint64_t)cell.integer);
            cell.text = (Text){(const char *)&wire->integers[i], sizeof(uint64_t)};
        }
        wire->types[i] = types[cell.kind];
        wire->values[i] = cell.kind == CELL_BLOB && !cell.text.data ? "" : cell.text.data;
        wire->lengths[i] = (int)cell.text.length;
        wire->formats[i] = WIRE_BINARY;
        total += cell.text.length;
    }
    wire->count = (int)statement->count;
    if (statement->count > MOST_CELLS || total > LARGEST_STATEMENT) {
        transaction_fail(transaction, "store_rejected", "a row is too large for the database");
        return false;
    }
    return true;
}

/* Big-endian, of any width. */
static int64_t read_integer(Text bytes)
{
    uint64_t bits = bytes.data[0] & 0x80 ? UINT64_MAX : 0;
    for (size_t i = 0; i < bytes.length; i++) {
        bits = bits << 8 | (unsigned char)bytes.data[i];
    }
    return (int64_t)bits;
}

static Cell read_cell(Transaction *transaction, const PGresult *result, int row, int column)
{
    Text bytes = {PQgetvalue(result, row, column), (size_t)PQgetlength(result, row, column)};
    if (PQgetisnull(result, row, column)) {
        return (Cell){0};
    }
    switch (PQftype(result, column)) {
    case TYPE_BOOLEAN:
    case TYPE_INTEGER:
    case TYPE_BIGINT:
        return cell_integer(read_integer(bytes));
    case TYPE_TEXT:
    case TYPE_BYTEA:
        return cell_text(text_copy(transaction->arena, bytes));
    default:
        transaction_fail(transaction, "store_corrupt", "the column %s has an unexpected type",
                         PQfname(result, column));
        return (Cell){0};
    }
}

void wire_read_rows(Transaction *transaction, PGresult *result, Rows *rows)
{
    rows->count = (size_t)PQntuples(result);
    rows->width = (size_t)PQnfields(result);
    rows->changed = strtoull(PQcmdTuples(result), NULL, 10);
    for (int row = 0; row < PQntuples(result); row++) {
        for (int column = 0; column < PQnfields(result); column++) {
            Cell cell = read_cell(transaction, result, row, column);
            vec_push(transaction->arena, &rows->cells, cell);
        }
    }
}
