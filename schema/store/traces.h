/* The traces of runs and agents. Entries are JSON texts, numbered from 1 without gaps. */
#ifndef SCHEMA_STORE_TRACES_H
#define SCHEMA_STORE_TRACES_H

#include "schema/db/db.h"

typedef enum {
    OWNER_RUN,
    OWNER_AGENT,
} OwnerKind;

/* Consecutive entries, of which the last has `last_seq`. */
typedef struct {
    const Text *entries;
    size_t count;
    int64_t last_seq;
} TraceStretch;

const char *trace_owner(Arena *arena, OwnerKind kind, const char *id);

/* The stretch expires by `written_at`, unless that is 0. */
void store_append_trace(Transaction *transaction, const char *owner, TraceStretch stretch,
                        int64_t written_at);

/* Up to `limit` entries after `after`, or after what has expired. */
TraceStretch store_read_trace(Transaction *transaction, const char *owner, int64_t after,
                              size_t limit);

void store_delete_trace(Transaction *transaction, const char *owner);

#endif
