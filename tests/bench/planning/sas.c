/* Reads Fast Downward's SAS+ format. Variable 3 is the key `var3`, and its value 2 is `v2`. */
#include <stdlib.h>

#include "tests/bench/planning/workload.h"

typedef struct {
    Arena *arena;
    const char *next;
} SasReader;

/* Moves past the next line that is `marker`. Returns false if there is none. */
static bool skip_past(SasReader *reader, const char *marker)
{
    const char *found = strstr(reader->next, string_format(reader->arena, "\n%s\n", marker));
    reader->next = found ? found + strlen(marker) + 2 : reader->next;
    return found != NULL;
}

static long read_number(SasReader *reader)
{
    char *end;
    long number = strtol(reader->next, &end, 10);
    if (end == reader->next) {
        workload_fail("a number is missing before \"%.20s\"", end);
    }
    reader->next = end;
    return number;
}

static void put_fact(Arena *arena, Object *facts, long variable, long value)
{
    object_put(arena, facts, string_format(arena, "var%ld", variable),
               value_string(string_format(arena, "v%ld", value)));
}

static Object read_facts(SasReader *reader)
{
    Object facts = {0};
    for (long count = read_number(reader); count > 0; count--) {
        long variable = read_number(reader);
        put_fact(reader->arena, &facts, variable, read_number(reader));
    }
    return facts;
}

static Value read_operator(SasReader *reader, bool has_costs)
{
    Arena *arena = reader->arena;
    reader->next = strchrnul(reader->next, '\n');
    Object preconditions = read_facts(reader);
    Object effects = {0};
    for (long count = read_number(reader); count > 0; count--) {
        if (read_number(reader) != 0) {
            workload_fail("conditional effects are not supported");
        }
        long variable = read_number(reader);
        long before = read_number(reader);
        put_fact(arena, &effects, variable, read_number(reader));
        if (before >= 0) {
            put_fact(arena, &preconditions, variable, before);
        }
    }
    long cost = read_number(reader);
    Object action = {0};
    object_put(arena, &action, "preconditions", value_object(arena, &preconditions));
    object_put(arena, &action, "effects", value_object(arena, &effects));
    object_put(arena, &action, "cost", value_integer(has_costs ? cost : 1));
    return value_object(arena, &action);
}

Workload workload_of_sas(Arena *arena, const char *name, Text sas, Decimal cost)
{
    SasReader reader = {arena, sas.data};
    Workload workload = {.name = name};
    skip_past(&reader, "begin_metric");
    bool has_costs = read_number(&reader) != 0;

    Object state = {0};
    long variables = skip_past(&reader, "end_metric") ? read_number(&reader) : 0;
    skip_past(&reader, "begin_state");
    for (long i = 0; i < variables; i++) {
        put_fact(arena, &state, i, read_number(&reader));
    }
    vec_push(arena, &workload.requests,
             ((WorkRequest){"solve", value_object(arena, &state), cost}));

    skip_past(&reader, "begin_goal");
    Object conditions = read_facts(&reader);
    Object goal = {0};
    object_put(arena, &goal, "conditions", value_object(arena, &conditions));
    object_put(arena, &workload.goals, "solve", value_object(arena, &goal));

    while (skip_past(&reader, "begin_operator")) {
        const char *flow = string_format(arena, "op%zu", workload.actions.names.count);
        object_put(arena, &workload.actions, flow, read_operator(&reader, has_costs));
    }
    return workload;
}
