/* What plans, runs and agents all read from a request: a document, a world, a goal and options. */
#ifndef SERVICE_PLANS_TASK_H
#define SERVICE_PLANS_TASK_H

#include "planner/execution/describe.h"
#include "planner/execution/executor.h"
#include "service/core/input.h"
#include "service/documents/catalog.h"

/* For the table of a request's members. */
#define TASK_MEMBERS                                                                         \
    {"document", IS_NAME | IS_REQUIRED}, {"revision", IS_COUNT}, {"world_state", IS_OBJECT}, \
        {"options", IS_OBJECT}, {"seed", IS_COUNT},                                          \
    {                                                                                        \
        "now", IS_TEXT                                                                       \
    }

typedef struct {
    const Revision *revision;
    World *world;
    const Goal *goal; /* NULL if the request names none. */
    ExecutionOptions options;
    size_t max_steps;
    int64_t seed;
} Task;

typedef enum {
    TASK_FOR_PLAN, /* `seed` and `now` default to 0, so that the answer depends on the request
                      alone. */
    TASK_FOR_RUN,  /* They default to a fresh seed and the time of day. */
    TASK_FOR_AGENT,
} TaskPurpose;

/* `body` has passed input_check(). Returns false with the request's error set, or deferred. */
bool task_read(Request *request, Value body, TaskPurpose purpose, Task *task);

/* The options where a request gives none, and the part of them that is never stored. */
ExecutionOptions task_default_options(Service *service);

/* Returns NULL after failing with `unknown_goal`. `name` ends in a NUL. */
const Goal *task_find_goal(Request *request, const Document *document, Text name);

#endif
