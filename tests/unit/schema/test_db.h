/* A fresh database for a test of the store, on whichever engine test_database() picks. */
#ifndef TESTS_UNIT_SCHEMA_TEST_DB_H
#define TESTS_UNIT_SCHEMA_TEST_DB_H

#include "schema/store/documents.h"
#include "tests/support/daemon.h"

/* It is closed when the test ends. */
Db *test_db_open(const char *location);

Db *test_db_create(void);

/* Runs `body` as a write, which must not fail. */
DbOutcome test_db_write(Db *db, TransactionBody *body, void *context);

/* Runs `body` as a write, which must fail, and gives the error's code. */
const char *test_db_failure(Db *db, TransactionBody *body, void *context);

/* The one integer that a statement gives, read in a transaction of its own. */
int64_t test_db_integer(Db *db, const char *sql);

/* Stores the next revision of a document at "ID.yml". `imports` may be NULL. */
RevisionRow test_db_add_revision(Transaction *transaction, const char *id, const char *source,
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
        ck_assert_int_eq(test_db_write(test_db_create(), name##_write, NULL), DB_COMMITTED); \
    }                                                                                        \
    END_TEST                                                                                 \
    static void name##_body(Transaction *transaction)

#endif
