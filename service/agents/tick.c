#include "service/agents/tick.h"

#include "abml/base/unicode.h"
#include "service/agents/living.h"
#include "service/core/state.h"
#include "service/runs/exchange.h"
#include "service/runs/remote.h"

/* Any more wait for the tick after. */
#define MOST_LETTERS 10000

const Member TICK_MEMBERS[] = {
    {"agent", IS_NAME},
    {"now", IS_TEXT},
    {"world_state", IS_OBJECT},
    {"events", IS_LIST},
    {"answers", IS_LIST},
    {"mocks", IS_OBJECT},
    {0},
};

AgentLookup tick_lookup(const TickInput *input)
{
    bool is_named = input->agent && text_is_name(text_of(input->agent));
    return (AgentLookup){.id = is_named ? input->agent : NULL,
                         .most_letters = input->answer.type == VALUE_NULL ? MOST_LETTERS : 0};
}

static bool read_stored(Transaction *transaction, void *lookup)
{
    store_find_agents(transaction, lookup, 1);
    return true;
}

static bool load(Request *part, const TickInput *input, const Handover *handover,
                 AgentLookup *stored)
{
    if (!input_check(part, input->body, TICK_MEMBERS, "a tick")) {
        return false;
    }
    if (!input->agent) {
        return request_fail(part, "missing_member", "a tick needs 'agent'");
    }
    if (handover->previous) {
        stored->row = handover->previous->row;
        stored->row.version += handover->previous->has_changed;
        return true;
    }
    *stored = handover->stored ? *handover->stored : tick_lookup(input);
    return (handover->stored || request_read(part, read_stored, stored)) &&
           (stored->row.id || agent_fail_as_unknown(part, input->agent));
}

static bool open_letters(Request *part, const LetterRows *letters, Values *events)
{
    for (size_t i = 0; i < letters->count; i++) {
        Value event;
        if (!json_parse_exact(part->arena, letters->items[i].event, &event, &part->error)) {
            return request_fail(part, "corrupt_state", "a stored event cannot be read");
        }
        vec_push(part->arena, events, event);
    }
    return true;
}

static bool read_events(Request *part, Value body, Values *events)
{
    List given = value_items(value_member(body, "events"));
    for (size_t i = 0; i < given.count; i++) {
        if (!value_member_string(given.items[i], "type")) {
            return request_fail(part, "invalid_member", "event %zu must be an object with a 'type'",
                                i + 1);
        }
        vec_push(part->arena, events, given.items[i]);
    }
    return true;
}

static bool deliver_answers(Request *part, Machine *machine, Value body)
{
    static const Member members[] = {ANSWER_MEMBERS, {"world_state", IS_OBJECT}, {0}};
    List answers = value_items(value_member(body, "answers"));
    for (size_t i = 0; i < answers.count; i++) {
        if (!input_check(part, answers.items[i], members, "an answer") ||
            !exchange_apply_changes(part, machine, answers.items[i]) ||
            !exchange_deliver(part, machine, answers.items[i])) {
            return false;
        }
    }
    return true;
}

static bool play(Request *part, Agent *agent, const TickInput *input, const AgentLookup *stored,
                 const Handover *handover)
{
    Machine *machine = agent->executor.machine;
    Moment now = machine->env.now;
    Values events = {0};
    if (!input_moment(part, input->body, "now", &now)) {
        return false;
    }
    agent_set_time(agent, now);
    if (input->answer.type != VALUE_NULL) {
        if (!machine_set_mocks(machine, value_members(value_member(input->body, "mocks")),
                               &part->error) ||
            !exchange_deliver(part, machine, input->answer)) {
            return false;
        }
        agent_continue(agent);
        return true;
    }
    if (!open_letters(part, &stored->letters, &events) ||
        !open_letters(part, &handover->letters, &events) ||
        !read_events(part, input->body, &events) ||
        !exchange_apply_changes(part, machine, input->body) ||
        !deliver_answers(part, machine, input->body)) {
        return false;
    }
    agent_tick(agent, (List){.items = events.items, .count = events.count});
    return true;
}

static TraceStretch keep_trace(Arena *keep, const Trace *trace)
{
    Text *entries = arena_array(keep, Text, trace->entries.count);
    for (size_t i = 0; i < trace->entries.count; i++) {
        entries[i] = text_copy(keep, trace->entries.items[i]);
    }
    return (TraceStretch){entries, trace->entries.count, trace->last_seq};
}

static TickOutcome keep_outcome(Request *part, Arena *keep, Agent *agent, const AgentLookup *stored,
                                AgentRow row)
{
    Machine *machine = agent->executor.machine;
    Value waits = machine_open_waits(machine);
    Text state = agent_save(agent, row.state);
    TickOutcome outcome = {
        .has_new_revision = row.revision != stored->row.revision,
        .owner = trace_owner(keep, OWNER_AGENT, row.id),
        .added = keep_trace(keep, &machine->trace),
        .view = text_copy(keep, agent_view(part->arena, &row, agent, waits)),
        .call = value_clone(keep, remote_find_call(part->service, waits)),
    };
    outcome.has_changed =
        state.data != row.state.data || outcome.has_new_revision || stored->letters.count > 0;
    outcome.row = row;
    outcome.row.id = string_copy(keep, row.id);
    outcome.row.document = string_copy(keep, row.document);
    outcome.row.state = text_copy(keep, state);
    outcome.row.last_seq = machine->trace.last_seq;
    outcome.sent = exchange_take_letters(keep, machine, row.id);
    for (size_t i = 0; i < stored->letters.count; i++) {
        LetterRow letter = {.recipient = outcome.row.id,
                            .id = string_copy(keep, stored->letters.items[i].id)};
        vec_push(keep, &outcome.received, letter);
    }
    return outcome;
}

TickOutcome tick_compute(Request *part, Arena *keep, const TickInput *input,
                         const Handover *handover)
{
    AgentLookup stored = {0};
    if (load(part, input, handover, &stored)) {
        AgentRow row = stored.row;
        Agent *agent = agent_revive(part, &row, input->answer.type == VALUE_NULL);
        if (agent && play(part, agent, input, &stored, handover)) {
            return keep_outcome(part, keep, agent, &stored, row);
        }
    }

    /* The code and the position may belong to a revision that is released with `part`. */
    Error error = {
        string_copy(keep, part->error.code), string_copy(keep, part->error.message), {0}};
    return (TickOutcome){.error = error};
}
