/*
 * Idempotency keys. A request that has one stores its reply in the same transaction as its work, so
 * that repeating it gives that reply again and does nothing twice.
 */
#ifndef SERVICE_RUNS_RECEIPTS_H
#define SERVICE_RUNS_RECEIPTS_H

#include "schema/store/runs.h"
#include "service/service.h"

typedef struct {
    Receipt receipt; /* Its key is NULL if the request has none. */
    bool is_stored;  /* By an earlier request, or by an earlier commit of this one. */
} Idempotency;

/*
 * Looks for the receipt of an earlier request with this key, for this operation and `request->id`.
 * Fails if the key was used with another body.
 */
bool idempotency_find(Request *request, const char *operation, Idempotency *idempotency);

/* Stores the reply, if there is a key. Returns false if a twin of the request has just done so. */
bool idempotency_store(Transaction *transaction, const Idempotency *idempotency, Text reply,
                       bool is_final);

#endif
