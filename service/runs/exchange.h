/* What passes between a caller and a machine, for runs and agents alike. */
#ifndef SERVICE_RUNS_EXCHANGE_H
#define SERVICE_RUNS_EXCHANGE_H

#include "abml/runtime/machine.h"
#include "schema/store/agents.h"
#include "service/core/input.h"

/* For the table of a request's members. */
#define ANSWER_MEMBERS                                                                         \
    {"wait", IS_NAME}, {"result", IS_ANYTHING}, {"error", IS_ANYTHING}, {"choice", IS_NUMBER}, \
        {"signal", IS_NAME | IS_OBJECT},                                                       \
    {                                                                                          \
        "payload", IS_ANYTHING                                                                 \
    }

/* Applies the `world_state` patch and the `mocks` of a checked request. */
bool exchange_apply_changes(Request *request, Machine *machine, Value body);

/* Gives the machine the answer and the signal of a checked object with ANSWER_MEMBERS. */
bool exchange_deliver(Request *request, Machine *machine, Value answer);

/*
 * Empties the machine's outbox into rows, whose text is in `arena`. An event that has no `from` of
 * its own gets `sender`, unless that is NULL.
 */
LetterRows exchange_take_letters(Arena *arena, Machine *machine, const char *sender);

#endif
