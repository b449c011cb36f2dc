/* `wait` and `wait_for`, which become one kind of action. */
#include "abml/base/suggest.h"
#include "abml/load/loader.h"

/*
 * `@camera.ready` is the signal `ready` from the channel `camera`. Without the `@`, that reading
 * needs such a channel to exist, because a signal's own name may have dots in it.
 */
static SignalName load_signal(Loader *loader, const Node *node)
{
    const char *written = load_string(loader, node, "a signal");
    if (!written || template_has_markup(node->text)) {
        report_error(loader->diagnostics, node->at, "invalid_name",
                     "a signal to wait for must be a fixed name, such as @camera.ready");
        return (SignalName){.name = ""};
    }
    const char *name = written + (written[0] == '@');
    const char *dot = strchr(name, '.');
    if (!dot) {
        return (SignalName){.name = name};
    }
    const char *channel = string_format(loader->arena, "%.*s", (int)(dot - name), name);
    const Flow *source =
        document_resolve(loader->scratch, loader->document, "", text_of(channel), true);
    return source || name != written ? (SignalName){channel, dot + 1} : (SignalName){.name = name};
}

static void add_signals(Loader *loader, WaitSpec *wait, const Node *node)
{
    Nodes items = load_items(loader, node);
    for (size_t i = 0; i < items.count; i++) {
        SignalName signal = load_signal(loader, items.items[i]);
        vec_push(loader->arena, &wait->signals, signal);
    }
}

static const Formula *load_duration(Loader *loader, const Node *node)
{
    const Formula *formula = node_is_null(node) ? NULL : load_formula(loader, node);
    double milliseconds;
    if (formula && formula->kind == FORMULA_LITERAL && !template_has_markup(node->text) &&
        !(duration_from_value(formula->literal, &milliseconds) && milliseconds >= 0)) {
        report_error(
            loader->diagnostics, node->at, "invalid_value",
            "%s is no duration; write seconds, or a number with ms, s, m, h or d, such as 1.5s",
            node_describe(loader->scratch, node));
    }
    return formula;
}

void load_wait(Loader *loader, Action *action, const Node *node)
{
    WaitSpec *wait = arena_new(loader->arena, WaitSpec);
    const Node *duration = node_get(node, "duration");
    const Node *until = node_get(node, "until");
    if (node->kind != NODE_MAP) {
        *(text_starts_with(node->text, "@") ? &until : &duration) = node;
    }
    if (node_is_null(duration) && node_is_null(until)) {
        report_error(loader->diagnostics, action->at, "missing_key",
                     "'wait' needs 'duration' or 'until'");
    }
    wait->duration = load_duration(loader, duration);
    if (until && text_starts_with(until->text, "@")) {
        add_signals(loader, wait, until);
    } else {
        wait->until = load_expression(loader, until, "'until'");
    }
    action->wait = wait;
}

void load_wait_for(Loader *loader, Action *action, const Node *node, const char *address)
{
    WaitSpec *wait = arena_new(loader->arena, WaitSpec);
    const Node *mode = node_get(node, "mode");
    const Node *signals = node;
    if (node->kind == NODE_MAP) {
        signals = node_get_any(node, "signal signals all_of any_of");
    }
    add_signals(loader, wait, signals);
    if (wait->signals.count == 0) {
        report_error(loader->diagnostics, action->at, "missing_key", "'wait_for' needs a signal");
    }
    if (node_get(node, "any_of") && node_get(node, "any_of") != signals) {
        report_error(loader->diagnostics, node_get(node, "any_of")->at, "invalid_structure",
                     "'wait_for' takes one list of signals; use a second 'wait_for' for these");
    }
    if (mode && !word_is_among(mode->text, "all_of any_of all any")) {
        report_error(loader->diagnostics, mode->at, "invalid_value",
                     "'mode' must be 'all_of' or 'any_of', not %s",
                     node_describe(loader->scratch, mode));
    }
    wait->needs_all_signals =
        !node_get(node, "any_of") && !(mode && text_starts_with(mode->text, "any"));
    wait->duration = load_duration(loader, node_get(node, "timeout"));
    wait->is_timeout = true;
    wait->on_timeout =
        load_handler(loader, node_get(node, "on_timeout"), address, "on_timeout", "branch");
    action->wait = wait;
}
