/* Waits for signals that are never emitted. */
#include "abml/lint/linter.h"

/* What a channel can emit, in the flows and channels that it goes on to as well. */
typedef struct {
    Linter *linter;
    Map names;
    bool is_open; /* It may emit others too. */
    bool is_known;
} Emitted;

typedef struct {
    Linter *linter;
    Emitted *by_channel;
    Lookalikes everywhere;
} Signals;

static void note_emit(const Action *action, void *context)
{
    Emitted *emitted = context;
    const char *name = action_fixed_subject(action);
    bool is_jump =
        action->kind == ACTION_GOTO || action->kind == ACTION_CALL || action->kind == ACTION_BRANCH;
    emitted->linter->work++;
    if (action->kind == ACTION_EMIT && name) {
        map_add(emitted->linter->arena, &emitted->names, name_of(name));
    }
    emitted->is_open |= (action->kind == ACTION_EMIT || is_jump) && !name;
}

static const Emitted *emitted_by(const Signals *signals, size_t place)
{
    Linter *linter = signals->linter;
    const Flow *channel = linter->document->channels.items[place];
    Emitted *emitted = &signals->by_channel[place];
    if (emitted->is_known) {
        return emitted;
    }
    *emitted =
        (Emitted){.linter = linter, .is_known = true, .is_open = !lint_can_afford(linter, 0)};
    if (!emitted->is_open) {
        Arena *scratch = arena_create_child(linter->arena, 0);
        flow_walk_reachable(scratch, channel, note_emit, emitted);
        flow_walk_reachable(scratch, channel->document_handler, note_emit, emitted);
        arena_destroy(scratch);
        lint_can_afford(linter, emitted->names.count * sizeof(Name));
    }
    return emitted;
}

static void check_signal(const Signals *signals, const Action *wait, SignalName signal)
{
    Linter *linter = signals->linter;
    const Document *document = linter->document;
    Name name = name_of(signal.name);
    bool is_emitted = map_has(&document->emitted_signals, name);
    size_t place =
        signal.channel ? map_find(&document->channel_names, name_of(signal.channel)) : NOT_FOUND;
    if (place != NOT_FOUND) {
        const Emitted *emitted = emitted_by(signals, place);
        if (!emitted->is_open && !map_has(&emitted->names, name)) {
            lint_report(linter, wait->at, "the channel '%s' never emits '%s'%s", signal.channel,
                        signal.name,
                        is_emitted ? ", though something else does"
                                   : lint_hint(linter, name_text(name), &emitted->names));
        }
        return;
    }

    /* A bare signal that nothing emits comes from the caller, unless it looks like a slip. */
    Names alike = is_emitted ? (Names){0} : lookalikes_find(&signals->everywhere, name);
    if (!signal.channel && alike.count > 0) {
        lint_report(linter, wait->at, "nothing emits '%s'; did you mean '%s'?", signal.name,
                    alike.items[0].data);
    }
}

static void check_wait(const Action *action, void *context)
{
    for (size_t i = 0; action->wait && i < action->wait->signals.count; i++) {
        check_signal(context, action, action->wait->signals.items[i]);
    }
}

void lint_signals(Linter *linter)
{
    const Document *document = linter->document;
    Signals signals = {
        .linter = linter,
        .by_channel = arena_array(linter->arena, Emitted, document->channels.count),
        .everywhere = {.arena = linter->arena},
    };
    for (size_t i = 0; i < document->emitted_signals.count; i++) {
        lookalikes_add(&signals.everywhere, document->emitted_signals.names[i]);
    }
    lint_walk_actions(linter, check_wait, &signals);
}
