#include "service/runs/traces.h"

#include "schema/store/agents.h"
#include "schema/store/runs.h"
#include "service/core/input.h"
#include "service/core/state.h"
#include "service/use_cases.h"

#define DEFAULT_TRACE_PAGE 1000

typedef struct {
    OwnerKind kind;
    const char *id;
    int64_t after;
    size_t limit;
    bool exists;
    TracePage *page;
} Reading;

static bool read_page(Transaction *transaction, void *context)
{
    Reading *reading = context;
    if (reading->kind == OWNER_RUN) {
        RunRow run = store_find_run(transaction, reading->id);
        reading->exists = run.id != NULL;
        reading->page->ending = run.finished_at != 0 ? run.status : NULL;
    } else {
        reading->exists = store_find_agent(transaction, reading->id).id != NULL;
    }
    const char *owner = trace_owner(transaction->arena, reading->kind, reading->id);
    reading->page->stretch = store_read_trace(transaction, owner, reading->after, reading->limit);
    return true;
}

bool trace_read(Request *request, OwnerKind kind, int64_t after, size_t limit, TracePage *page)
{
    Reading reading = {kind, request->id, after, limit, false, page};
    bool is_run = kind == OWNER_RUN;
    *page = (TracePage){0};
    return request_read(request, read_page, &reading) &&
           (reading.exists ||
            request_fail(request, is_run ? "unknown_run" : "unknown_agent", "there is no %s '%s'",
                         is_run ? "run" : "agent", request->id));
}

/* A cursor is just a `seq`, as `after` is. */
static bool reply_with_page(Request *request, OwnerKind kind)
{
    int64_t after = 0;
    Page page;
    TracePage found;
    if (!page_read(request, &page) || !query_count(request, "after", &after) ||
        !query_count(request, "cursor", &after)) {
        return false;
    }
    page.limit = query_string(request, "limit") ? page.limit : DEFAULT_TRACE_PAGE;
    if (!trace_read(request, kind, after, page.limit + 1, &found)) {
        return false;
    }
    size_t count = page_begin(request, page, found.stretch.count);
    for (size_t i = 0; i < count; i++) {
        json_raw(&request->reply, NULL, found.stretch.entries[i]);
    }
    page_end(request, page, found.stretch.count,
             string_format(request->arena, "%lld", (long long)found.stretch.last_seq - 1));
    return true;
}

bool runs_get_trace(Request *request)
{
    return reply_with_page(request, OWNER_RUN);
}

bool agents_get_trace(Request *request)
{
    return reply_with_page(request, OWNER_AGENT);
}
