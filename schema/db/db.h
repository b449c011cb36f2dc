/*
 * A database, whichever engine is behind it: transactions, and statements with parameters.
 *
 * Statements are string constants with $1, $2, ... in them, and values only ever travel as
 * parameters. Once a statement has failed, the rest of its transaction do nothing and return no
 * rows, so a transaction reads as straight-line code and is checked once, at its end.
 *
 * The database may be across a network, where waiting for each statement in turn costs a round
 * trip. So only db_query() waits; db_send(), db_claim() and db_ask() just take their place in line.
 *
 * The codes of errors: `store_busy`, `store_full`, `store_read_only`, `store_corrupt`,
 * `store_unavailable`, `store_conflict` (a constraint), `store_rejected` (a value), `newer_format`,
 * `invalid_location`, and `commit_unknown`: the only one after which a write may have been applied.
 */
#ifndef SCHEMA_DB_DB_H
#define SCHEMA_DB_DB_H

#include "abml/base/error.h"

typedef struct Db Db;

typedef enum {
    CELL_NULL,
    CELL_INTEGER,
    CELL_TEXT,
    CELL_BLOB,
} CellKind;

/* A parameter, or a column of a row. A row's text ends in a NUL, and its null has NULL `text.data`.
 */
typedef struct {
    CellKind kind;
    int64_t integer;
    Text text;
} Cell;

static inline Cell cell_integer(int64_t integer)
{
    return (Cell){.kind = CELL_INTEGER, .integer = integer};
}

static inline Cell cell_count(size_t count)
{
    return cell_integer((int64_t)count);
}

/* Null if it is 0. */
static inline Cell cell_optional(int64_t integer)
{
    return integer == 0 ? (Cell){0} : cell_integer(integer);
}

/* Null if `text.data` is NULL. */
static inline Cell cell_text(Text text)
{
    return (Cell){.kind = text.data ? CELL_TEXT : CELL_NULL, .text = text};
}

static inline Cell cell_string(const char *string)
{
    return string ? cell_text(text_of(string)) : (Cell){0};
}

static inline Cell cell_blob(Text bytes)
{
    return (Cell){.kind = CELL_BLOB, .text = bytes};
}

typedef struct {
    VEC(Cell) cells;
    size_t width;
    size_t count;
    size_t changed; /* By an INSERT, UPDATE or DELETE. */
} Rows;

static inline const Cell *rows_at(const Rows *rows, size_t index)
{
    return &rows->cells.items[index * rows->width];
}

typedef struct {
    Db *db;
    void *connection;
    Arena *arena;        /* For rows. */
    bool is_overtaken;   /* A claim has missed. */
    const char *failure; /* The code of the first error, or NULL. */
    char message[512];
} Transaction;

/* Returns false to roll back. */
typedef bool TransactionBody(Transaction *transaction, void *context);

typedef enum {
    DB_COMMITTED,
    DB_DECLINED, /* The body returned false, or a claim missed. */
    DB_FAILED,
} DbOutcome;

/*
 * Opens a postgres:// URL with a pool of so many connections, or opens or creates a SQLite file or
 * ":memory:", and brings the schema up to date. No error ever holds a URL's password.
 */
Db *db_open(Arena *arena, const char *location, size_t connections, Error *error);

/* The location without its secrets, for messages. */
const char *db_describe(Arena *arena, const char *location);

/* Keeps a SQLite file for this process, until it exits. Returns false if another has it. */
bool db_reserve(const char *location);

/* No transaction may be under way. NULL is allowed. */
void db_close(Db *db);

/* Runs `body` on one consistent view of what has been committed. Readers never wait for writers. */
DbOutcome db_read(Db *db, Arena *arena, TransactionBody *body, void *context, Error *error);

/*
 * Runs `body` all or nothing. What is committed has reached the disk.
 *
 * Other writers may commit between two of its statements, so whatever it depends on it must claim.
 * If it deadlocks with one of them, it is rolled back and `body` is called again.
 */
DbOutcome db_write(Db *db, Arena *arena, TransactionBody *body, void *context, Error *error);

typedef struct {
    const char *sql;
    const Cell *parameters; /* Not needed once it has been submitted. */
    size_t count;
    Rows *rows; /* Filled in by the time that db_wait() returns. May be NULL. */
    bool is_claim;
} Statement;

/* Returns false if the transaction is known by now to have failed or been overtaken. */
bool db_submit(Transaction *transaction, Statement statement);

/* Waits for every statement so far. If this returns false, their rows mean nothing. */
bool db_wait(Transaction *transaction);

/* Submits a statement and waits for its rows. */
Rows db_execute(Transaction *transaction, const char *sql, const Cell *parameters, size_t count);

#define DB_CELLS(...) \
    (const Cell[]){__VA_ARGS__}, sizeof((const Cell[]){__VA_ARGS__}) / sizeof(Cell)

#define db_query(transaction, sql, ...) db_execute((transaction), (sql), DB_CELLS(__VA_ARGS__))

/* A statement whose rows are wanted after the next db_wait(). */
#define db_ask(transaction, rows, sql, ...) \
    db_submit((transaction), (Statement){(sql), DB_CELLS(__VA_ARGS__), (rows), false})

/* A statement whose result is not wanted. */
#define db_send(transaction, sql, ...) db_ask((transaction), NULL, (sql), __VA_ARGS__)

/*
 * A statement that must change one row. If it changes none, another writer has got there first: the
 * transaction is overtaken, and ends as DB_DECLINED. That may only come to light later.
 */
#define db_claim(transaction, sql, ...) \
    db_submit((transaction), (Statement){(sql), DB_CELLS(__VA_ARGS__), NULL, true})

/* Whether other nodes may be using it too. News only travels through a database that is shared. */
bool db_is_shared(const Db *db);

#define LONGEST_NEWS 7900

/* The news that every change to the stored files sends. */
#define NEWS_OF_DOCUMENTS "documents"

/* Tells every listener, this process's own included, if and when the transaction commits. */
void db_announce(Transaction *transaction, Text news);

/* Null news means that some may have been missed. It must return, whatever an arena does. */
typedef void DbHearer(void *context, Text news);

/* Waits up to `wait_ms` for news, connecting again if need be. Only one thread may ever call it. */
void db_listen(Db *db, int wait_ms, DbHearer *hear, void *context);

typedef struct {
    const char *name;
    size_t rows;
} TableCount;

typedef VEC(TableCount) TableCounts;

/* Copies a SQLite file that is not in use into a database that is still empty, all or nothing. */
bool db_transfer(Arena *arena, const char *from, const char *to, TableCounts *counts, Error *error);

/* Copies a SQLite file that may be in use to a new file, as it stood at one moment. */
bool db_backup(Arena *arena, const char *from, const char *to, Error *error);

#endif
