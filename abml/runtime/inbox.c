/* The inbox holds an event from its arrival until one `wait_event` takes it, whichever is first. */
#include "abml/base/limits.h"
#include "abml/runtime/internal.h"

static bool fits(const char *pattern, Value event)
{
    const char *type = value_member_string(event, "type");
    return type && event_matches(pattern, text_of(type));
}

static bool is_awaited(const Document *document, Value event)
{
    for (size_t i = 0; i < document->awaited_events.count; i++) {
        if (fits(document->awaited_events.names[i].data, event)) {
            return true;
        }
    }
    return false;
}

static void trace_overflow(Machine *machine, size_t dropped)
{
    Failure failure = {0};
    error_format(&failure.error, machine->arena, "inbox_full",
                 "%zu new event%s not kept, since %zu earlier ones have yet to be waited for",
                 dropped, dropped == 1 ? " was" : "s were", machine->inbox.count);
    machine_trace_failure(machine, NULL, &failure);
}

void machine_keep_events(Machine *machine, List events)
{
    Values *inbox = &machine->inbox;
    size_t bytes = 0;
    size_t dropped = 0;
    for (size_t i = 0; i < inbox->count; i++) {
        bytes += value_extent(inbox->items[i]).bytes;
    }
    for (size_t i = 0; i < events.count; i++) {
        Value event = events.items[i];
        if (!is_awaited(machine->document, event)) {
            continue;
        }
        size_t size = value_extent(event).bytes;
        if (inbox->count >= LIMIT_INBOX_EVENTS || bytes + size > LIMIT_VALUE_BYTES) {
            dropped++;
        } else {
            vec_push(machine->arena, inbox, event);
            bytes += size;
        }
    }
    if (dropped > 0) {
        trace_overflow(machine, dropped);
    }
}

Answer machine_take_event(Machine *machine, const char *pattern)
{
    Values *inbox = &machine->inbox;
    for (size_t i = 0; i < inbox->count; i++) {
        Value event = inbox->items[i];
        if (fits(pattern, event)) {
            memmove(&inbox->items[i], &inbox->items[i + 1], (--inbox->count - i) * sizeof event);
            return (Answer){ANSWER_RESULT, event};
        }
    }
    return (Answer){0};
}
