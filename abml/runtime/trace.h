/* The trace: what a run has done, as numbered JSON objects. Only the new entries are in memory. */
#ifndef ABML_RUNTIME_TRACE_H
#define ABML_RUNTIME_TRACE_H

#include "abml/value/json.h"

typedef struct {
    int64_t last_seq;
    Texts entries; /* The last of these has `last_seq`. */
    size_t bytes;
} Trace;

/* Begins an entry. Add its members with the json_ functions, and pass it to trace_end(). */
Json trace_begin(Arena *arena, const Trace *trace, int64_t at_ms, const char *type);
void trace_end(Trace *trace, Json *entry);

#endif
