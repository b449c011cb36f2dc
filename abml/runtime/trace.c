#include "abml/runtime/trace.h"

#define USUAL_ENTRY_BYTES 160

Json trace_begin(Arena *arena, const Trace *trace, int64_t at_ms, const char *type)
{
    Json entry = {.arena = arena};
    buffer_reserve(&entry, USUAL_ENTRY_BYTES);
    json_begin_object(&entry, NULL);
    json_integer(&entry, "seq", trace->last_seq + 1);
    json_integer(&entry, "at_ms", at_ms);
    json_string(&entry, "type", type);
    return entry;
}

void trace_end(Trace *trace, Json *entry)
{
    json_end_object(entry);
    vec_push(entry->arena, &trace->entries, buffer_text(entry));
    trace->bytes += entry->length;
    trace->last_seq++;
}
