/*
 * Variables that are read where no scope that sets them is alive.
 *
 * Scope is dynamic. A flow sees what its callers have set, and `goto` drops every scope but that of
 * the flow which began the track. So the search goes back from the reader, through calls and then
 * through jumps of any kind, for a flow whose variable would still be there.
 */
#include "abml/lint/linter.h"

typedef struct {
    const FlowFacts *flow;
    bool is_past_goto;
} Visit;

/* The marks are numbers of names and searches, so that they never need clearing. */
typedef struct {
    size_t sets_for_itself;
    size_t sets_for_callees;
    size_t sets_for_track;
    size_t settled;
    size_t visited[2];
} Marks;

typedef struct {
    Linter *linter;
    Marks *marks; /* By flow. */
    size_t name;
    size_t search;
    bool is_in_channel_scope; /* Set in what a channel goes on to, which writes the channel's. */
    VEC(Visit) queue;
} Scopes;

/* Returns false if the name may be set for anyone to read. */
static bool mark_setters(Scopes *scopes, const NameFacts *name)
{
    scopes->name++;
    scopes->is_in_channel_scope = false;
    for (size_t i = 0; i < name->setters.count; i++) {
        const Setter *setter = &name->setters.items[i];
        const FlowFacts *flow = setter->flow;
        if (!flow || lint_may_set_root(scopes->linter, setter)) {
            return false;
        }
        Marks *marks = &scopes->marks[flow->place];
        marks->sets_for_callees = scopes->name;
        if (setter->kind == SETTER_LOOP) {
            continue;
        }
        marks->sets_for_itself = scopes->name;
        if (flow->starts || flow->arrivals.count == 0) {
            marks->sets_for_track = scopes->name;
        }
        scopes->is_in_channel_scope |=
            setter->kind == SETTER_NEAREST && flow->is_in_channel && flow->arrivals.count > 0;
    }
    return true;
}

static bool is_visible_in(Scopes *scopes, const FlowFacts *reader)
{
    Linter *linter = scopes->linter;
    if (scopes->marks[reader->place].sets_for_itself == scopes->name ||
        (scopes->is_in_channel_scope && reader->is_in_channel)) {
        return true;
    }
    scopes->search++;
    scopes->queue.count = 0;
    vec_push(linter->arena, &scopes->queue, (Visit){.flow = reader});
    for (size_t i = 0; i < scopes->queue.count; i++) {
        Visit visit = scopes->queue.items[i];

        /* A file's error handler runs in the scope of whichever flow has failed. */
        if (visit.flow->is_handler || !lint_can_afford(linter, 1 + visit.flow->arrivals.count)) {
            return true;
        }
        for (size_t j = 0; j < visit.flow->arrivals.count; j++) {
            Jump jump = visit.flow->arrivals.items[j];
            Visit next = {jump.flow, visit.is_past_goto || !jump.is_call};
            Marks *marks = &scopes->marks[next.flow->place];
            if ((next.is_past_goto ? marks->sets_for_track : marks->sets_for_callees) ==
                scopes->name) {
                return true;
            }
            if (marks->visited[next.is_past_goto] != scopes->search) {
                marks->visited[next.is_past_goto] = scopes->search;
                vec_push(linter->arena, &scopes->queue, next);
            }
        }
    }
    return false;
}

static void report(Linter *linter, const NameFacts *name, const Read *read)
{
    const Setter *setter = &name->setters.items[0];
    const Flow *flow = setter->flow->flow;
    Position at = lint_position(read->site.expr, read->ast);
    if (setter->kind == SETTER_LOOP) {
        lint_report(linter, at, "'%s' is out of scope here: it lasts only for the loop on line %u",
                    name->name.data, setter->at.line);
    } else if (setter->kind == SETTER_ARGUMENT) {
        lint_report(linter, at, "'%s' is out of scope here: it is an argument of '%s'; pass it on",
                    name->name.data, flow->name);
    } else {
        lint_report(linter, at,
                    "'%s' is out of scope here: '%s' sets it on line %u, in a scope that ends with "
                    "that %s; declare it in the context, or use 'global'",
                    name->name.data, flow->name, setter->at.line,
                    flow->is_channel ? "channel" : "flow");
    }
}

static void check_name(Scopes *scopes, const NameFacts *name)
{
    if (name->setters.count == 0 || lint_is_in_world(name) || !mark_setters(scopes, name)) {
        return;
    }
    for (size_t i = 0; i < name->reads.count; i++) {
        const Read *read = &name->reads.items[i];
        const FlowFacts *reader = read->site.flow;
        Marks *marks = &scopes->marks[reader->place];
        bool may_be_from_caller =
            read->is_argument && (reader->starts || reader->arrivals.count == 0);
        if (marks->settled == scopes->name || read->is_word || may_be_from_caller) {
            continue;
        }
        marks->settled = scopes->name;
        if (!is_visible_in(scopes, reader)) {
            report(scopes->linter, name, read);
        }
    }
}

void lint_scopes(Linter *linter)
{
    Scopes scopes = {.linter = linter,
                     .marks = arena_array(linter->arena, Marks, linter->flows.count)};
    if (linter->has_computed_jump || linter->sets_any_name) {
        return;
    }
    for (size_t i = 0; i < linter->names.count; i++) {
        check_name(&scopes, linter->names.items[i]);
    }
}
