/* Runs, and the receipts that make a repeated request harmless. */
#ifndef SCHEMA_STORE_RUNS_H
#define SCHEMA_STORE_RUNS_H

#include "schema/db/db.h"

typedef struct {
    const char *id; /* NULL if there is no such run. */
    const char *document;
    int64_t revision;
    int64_t generation; /* Of that revision. */
    const char *status;
    const char *goal;
    int64_t seed;
    int64_t version; /* 0 until it is stored. */
    int64_t created_at;
    int64_t finished_at; /* 0 while it waits. */
    Text view;
    Text state;
} RunRow;

typedef VEC(RunRow) RunRows;

RunRow store_find_run(Transaction *transaction, const char *id);

/* Stores the next version. A claim that none has been stored since this one was read. */
bool store_put_run(Transaction *transaction, const RunRow *run);

/* Newest first, without their views and states. `document`, `status` and `before` may be NULL. */
RunRows store_list_runs(Transaction *transaction, const char *document, const char *status,
                        const char *before, size_t limit);

typedef struct {
    const char *key; /* NULL if there is no such receipt. */
    const char *fingerprint;
    bool is_final;
    int64_t created_at;
    Text body;
} Receipt;

Receipt store_find_receipt(Transaction *transaction, const char *key);

/* A claim that the key is free. */
bool store_add_receipt(Transaction *transaction, const Receipt *receipt);

/* Leaves a final receipt as it is. */
void store_update_receipt(Transaction *transaction, const Receipt *receipt);

/*
 * Deletes some of what is older than `before`: finished runs, agents' traces, receipts, and letters
 * to agents that do not exist. Returns whether there may be more.
 */
bool store_expire(Transaction *transaction, int64_t before, int64_t receipts_before);

#endif
