/* Reading the trace of a run or an agent, by the page or as it grows. */
#ifndef SERVICE_RUNS_TRACES_H
#define SERVICE_RUNS_TRACES_H

#include "schema/store/traces.h"
#include "service/service.h"

typedef struct {
    TraceStretch stretch;
    const char
        *ending; /* The status of a run that has ended, whose trace will grow no more; or NULL. */
} TracePage;

/* Reads up to `limit` entries after `after`, for `request->id`. Fails if there is no such owner. */
bool trace_read(Request *request, OwnerKind kind, int64_t after, size_t limit, TracePage *page);

#endif
