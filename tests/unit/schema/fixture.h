/* A fresh database for a test of the store, on whichever engine test_database() picks. */
#ifndef TESTS_UNIT_SCHEMA_FIXTURE_H
#define TESTS_UNIT_SCHEMA_FIXTURE_H

#include "schema/store/documents.h"
#include "tests/support/daemon.h"

/* It is closed when the test ends. */
Db *fixture_open(const char *location);

Db *fixture_create(void);

/* Runs `body` as a write, which must not fail. */
DbOutcome fixture_write(Db *db, TransactionBody *body, void *context);

/* Runs `body` as a write, which must fail, and gives the error's code. */
const char *fixture_failure(Db *db, TransactionBody *body, void *context);

/* The one integer that a statement gives, read in a transaction of its own. */
int64_t fixture_integer(Db *db, const char *sql);

/* Stores the next revision of a document at "ID.yml". `imports` may be NULL. */
RevisionRow fixture_add_revision(Transaction *transaction, const char *id, const char *source,
                                 const StoredFiles *imports);

/* A test that is the body of one write to a fresh database. */
#define STORE_TEST(name)                                                                     \
    static void name##_body(Transaction *transaction);                                       \
    static bool name##_write(Transaction *transaction, void *context)                        \
    {                                                                                        \
        (void)context;                                                                       \
        name##_body(transaction);                                                            \
        return true;                                                                         \
    }                                                                                        \
    START_TEST(name)                                                                         \
    {                                                                                        \
        ck_assert_int_eq(fixture_write(fixture_create(), name##_write, NULL), DB_COMMITTED); \
    }                                                                                        \
    END_TEST                                                                                 \
    static void name##_body(Transaction *transaction)

#endif
