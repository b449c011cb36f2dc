#include "abml/document/action.h"

void block_walk(const Block *block, void (*visit)(const Action *action, void *context),
                void *context)
{
    for (size_t i = 0; block && i < block->count; i++) {
        const Action *action = &block->actions[i];
        visit(action, context);
        for (size_t j = 0; j < action->clauses.count; j++) {
            block_walk(action->clauses.items[j].body, visit, context);
        }
        const Block *inner[] = {action->body, action->wait ? action->wait->on_timeout : NULL,
                                action->on_success, action->on_failure, action->on_error};
        for (size_t j = 0; j < COUNT_OF(inner); j++) {
            block_walk(inner[j], visit, context);
        }
    }
}

const char *action_fixed_subject(const Action *action)
{
    const Formula *subject = action->subject;
    bool is_fixed =
        subject && subject->kind == FORMULA_LITERAL && subject->literal.type == VALUE_TEXT;
    return is_fixed ? subject->literal.string : NULL;
}

const char *signal_name_text(Arena *arena, SignalName signal)
{
    return signal.channel ? string_format(arena, "%s.%s", signal.channel, signal.name)
                          : signal.name;
}
