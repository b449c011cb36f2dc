/* Explains a deadlock: who waits for what, and the cycle among them if there is one. */
#include "abml/runtime/internal.h"

typedef struct {
    const char *signal;
    bool is_emitted;
} EmitSearch;

static void look_for_emit(const Action *action, void *context)
{
    EmitSearch *search = context;
    const char *name = action->kind == ACTION_EMIT ? action_fixed_subject(action) : NULL;
    search->is_emitted |= name && string_is(name, search->signal);
}

static bool could_emit(Machine *machine, const Track *track, SignalName signal)
{
    EmitSearch search = {.signal = signal.name};
    if (signal.channel) {
        return map_has(&track->sources, name_of(signal.channel));
    }
    flow_walk_reachable(machine->arena, track->channel ? track->channel : track->origin,
                        look_for_emit, &search);
    return search.is_emitted;
}

static bool holds_up(Machine *machine, const Track *other, const Track *waiter)
{
    const Action *action = track_action(waiter);
    if (action->kind == ACTION_PARALLEL) {
        return other->parent == waiter;
    }
    if (action->kind == ACTION_SYNC) {
        return other == machine_find_latecomer(machine, action_fixed_subject(action));
    }
    for (size_t i = 0; action->wait && !other->parent && i < action->wait->signals.count; i++) {
        SignalName signal = action->wait->signals.items[i];
        if (!machine_find_signal(machine, signal) && could_emit(machine, other, signal)) {
            return true;
        }
    }
    return false;
}

/* The place of the waiting track that holds this one up; NOT_FOUND if that has ended. */
static size_t find_blocker(Machine *machine, size_t place)
{
    size_t count = machine->tracks.count;
    for (size_t i = 1; i <= count; i++) {
        const Track *other = machine->tracks.items[(place + i) % count];
        if (other->state == TRACK_WAITING &&
            holds_up(machine, other, machine->tracks.items[place])) {
            return (place + i) % count;
        }
    }
    return NOT_FOUND;
}

/* The place of a track on a cycle of `blockers`, or NOT_FOUND. */
static size_t find_cycle(const size_t *blockers, size_t count)
{
    for (size_t start = 0; start < count; start++) {
        size_t place = blockers[start];
        for (size_t steps = 0; steps < count && place != NOT_FOUND && place != start; steps++) {
            place = blockers[place];
        }
        if (place == start) {
            return start;
        }
    }
    return NOT_FOUND;
}

static const char *describe_need(Machine *machine, const Action *action)
{
    if (action->kind == ACTION_SYNC) {
        return string_format(machine->arena, "the others at sync point '%s'",
                             action_fixed_subject(action));
    }
    return action->wait ? machine_describe_missing_signals(machine, action->wait)
                        : "its parallel actions";
}

static Value list_waits(Machine *machine, const size_t *blockers, Buffer *message)
{
    Arena *arena = machine->arena;
    Values waits = {0};
    for (size_t i = 0; i < machine->tracks.count; i++) {
        const Track *track = machine->tracks.items[i];
        if (track->state != TRACK_WAITING) {
            continue;
        }
        const Action *action = track_action(track);
        const char *need = describe_need(machine, action);
        buffer_format(message, "%s%s waits for %s (line %u)%s", waits.count > 0 ? "; " : "",
                      track_name(track), need, action->at.line,
                      blockers[i] == NOT_FOUND ? ", which nothing still running emits" : "");
        Object wait = {0};
        object_put(arena, &wait, "channel", value_string(track_name(track)));
        object_put(arena, &wait, "waits_for", value_string(need));
        object_put(arena, &wait, "line", value_count(action->at.line));
        vec_push(arena, &waits, value_object(arena, &wait));
    }
    return value_list(arena, waits.items, waits.count);
}

static Value list_cycle(Machine *machine, const size_t *blockers, size_t start, Buffer *message)
{
    Strings names = {0};
    for (size_t place = start; place != NOT_FOUND && (names.count == 0 || place != start);
         place = blockers[place]) {
        const Track *track = machine->tracks.items[place];
        if (!track->parent) {
            vec_push(machine->arena, &names, track_name(track));
            buffer_format(message, "%s -> ", track_name(track));
        }
    }
    if (names.count > 0) {
        buffer_format(message, "%s: ", names.items[0]);
    }
    return value_of_strings(machine->arena, names.items, names.count);
}

void machine_fail_as_deadlocked(Machine *machine)
{
    Arena *arena = machine->arena;
    size_t count = machine->tracks.count;
    size_t *blockers = arena_array(arena, size_t, count);
    size_t first_waiting = 0;
    for (size_t i = count; i-- > 0;) {
        bool is_waiting = machine->tracks.items[i]->state == TRACK_WAITING;
        blockers[i] = is_waiting ? find_blocker(machine, i) : NOT_FOUND;
        first_waiting = is_waiting ? i : first_waiting;
    }
    size_t start = find_cycle(blockers, count);
    Buffer message = {.arena = arena};
    Object details = {0};
    buffer_add_string(&message, start == NOT_FOUND ? "deadlock: " : "deadlock in the cycle ");
    object_put(arena, &details, "cycle", list_cycle(machine, blockers, start, &message));
    object_put(arena, &details, "waits", list_waits(machine, blockers, &message));

    Error error = {.code = "deadlock", .message = buffer_text(&message).data};
    Failure failure =
        track_failure(machine->tracks.items[start == NOT_FOUND ? first_waiting : start], error);
    failure.details = value_object(arena, &details);
    machine_fail(machine, failure);
}
