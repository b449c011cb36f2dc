/* Lists of actions: the shapes that an item may have, and the address of each list. */
#include "abml/load/loader.h"

static Node map_of(const Node *const *keys, const Node *const *items, size_t count, Position at)
{
    return (Node){.kind = NODE_MAP, .at = at, .keys = keys, .items = items, .count = count};
}

/*
 * An item is a map of one action. `on_error` may stand beside it. So may its parameters, when they
 * are indented too little, which is clear if the action has none of its own.
 */
static Node parameters_of(Loader *loader, const Node *item)
{
    const Node *own = item->items[0];
    for (size_t i = 1; i < item->count; i++) {
        const Node *key = item->keys[i];
        if (text_is(key->text, "on_error")) {
            continue;
        }
        report_warning(loader->diagnostics, key->at, "unknown_key",
                       "'%s' stands beside the action '%s', and is %s; indent it, or give it a "
                       "'-' of its own",
                       text_excerpt(loader->scratch, key->text),
                       text_excerpt(loader->scratch, item->keys[0]->text),
                       node_is_null(own) ? "taken as its parameter" : "ignored");
    }
    if (item->count > 1 && node_is_null(own)) {
        return map_of(item->keys + 1, item->items + 1, item->count - 1, item->at);
    }
    return *own;
}

static Action load_item(Loader *loader, const Node *item, const char *address)
{
    Action action = {.at = item->at, .name = ""};
    Node parameters = {.at = item->at, .text = text_of(""), .is_plain = true};
    const Node *name = item;
    if (item->kind == NODE_MAP && item->count > 0) {
        name = item->keys[0];
        parameters = parameters_of(loader, item);
    }
    if (!node_is(name, NODE_SCALAR) || template_has_markup(name->text)) {
        report_error(loader->diagnostics, item->at, "invalid_structure",
                     "an action is a name, or a name with parameters, not %s",
                     node_describe(loader->scratch, name));
        return action;
    }
    action.name = text_copy(loader->arena, name->text).data;
    load_action(loader, &action, &parameters, address);

    const Node *handler = node_get(&parameters, "on_error");
    if (!handler && item->count > 1) {
        handler = node_get(item, "on_error");
    }
    action.on_error = load_handler(loader, handler, address, "on_error", "call");
    return action;
}

const Block *load_block(Loader *loader, const Node *node, const char *parent, const char *role)
{
    Arena *arena = loader->arena;
    Document *document = loader->document;
    Nodes items = load_items(loader, node);
    Action *actions = arena_array(arena, Action, items.count);
    Block *block = arena_new(arena, Block);
    *block =
        (Block){actions, items.count, loader->flow, string_format(arena, "%s/%s", parent, role)};
    if (map_add_new(arena, &document->block_addresses, name_of(block->address))) {
        vec_push(arena, &document->blocks, block);
    }
    for (size_t i = 0; i < items.count; i++) {
        const char *address = string_format(loader->scratch, "%s/%zu", block->address, i);
        actions[i] = load_item(loader, items.items[i], address);
    }
    return block;
}

const Block *load_handler(Loader *loader, const Node *node, const char *parent, const char *role,
                          const char *jump)
{
    if (!node || node_is_null(node)) {
        return NULL;
    }
    bool is_jump =
        node->kind == NODE_SCALAR &&
        (string_is(jump, "branch") ||
         document_resolve(loader->scratch, loader->document, loader->prefix, node->text, false));
    if (!is_jump) {
        return load_block(loader, node, parent, role);
    }
    const Node *key = node_from_value(loader->scratch, value_string(jump));
    Node action = map_of(&key, &node, 1, node->at);
    return load_block(loader, &action, parent, role);
}
