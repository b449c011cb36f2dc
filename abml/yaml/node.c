#include "abml/yaml/node.h"

#include <stdlib.h>

#include "abml/base/suggest.h"
#include "abml/value/number.h"

bool node_is_null(const Node *node)
{
    return !node || (node->kind == NODE_SCALAR && node->is_plain &&
                     (node->text.length == 0 || word_is_among(node->text, "~ null Null NULL")));
}

bool node_is(const Node *node, NodeKind kind)
{
    return node && node->kind == kind && !node_is_null(node);
}

static const Node *get(const Node *node, Text key)
{
    for (size_t i = 0; node && node->kind == NODE_MAP && i < node->count; i++) {
        if (text_equal(node->keys[i]->text, key)) {
            return node->items[i];
        }
    }
    return NULL;
}

const Node *node_get(const Node *node, const char *key)
{
    return get(node, text_of(key));
}

const Node *node_get_any(const Node *node, const char *keys)
{
    const Node *found = NULL;
    for (Text rest = text_of(keys), key; !found && text_next_field(&rest, ' ', &key);) {
        found = get(node, key);
    }
    return found;
}

static bool parse_hex_or_octal(Text text, double *number)
{
    bool is_hex = text_starts_with(text, "0x");
    if ((!is_hex && !text_starts_with(text, "0o")) || text.length == 2 || text.length > 15 ||
        strspn(text.data + 2, is_hex ? "0123456789abcdefABCDEF" : "01234567") != text.length - 2) {
        return false;
    }
    *number = (double)strtoll(text.data + 2, NULL, is_hex ? 16 : 8);
    return true;
}

Value node_scalar_value(const Node *node)
{
    Text text = node->text;
    double number;
    if (node_is_null(node)) {
        return value_null();
    }
    if (!node->is_plain) {
        return value_text(text);
    }
    if (word_is_among(text, "true True TRUE false False FALSE")) {
        return value_bool(text_is_ignoring_case(text, "true"));
    }
    /* An integer too long for a double is an id of some kind, and keeps its digits as text. */
    if ((number_parse(text, &number) && !number_is_inexact_integer(text, number)) ||
        parse_hex_or_octal(text, &number)) {
        return value_number(number);
    }
    return value_text(text);
}

Value node_to_value(Arena *arena, const Node *node)
{
    if (node->kind == NODE_SCALAR) {
        return value_clone(arena, node_scalar_value(node));
    }
    if (node->kind == NODE_LIST) {
        Value *items = arena_array(arena, Value, node->count);
        for (size_t i = 0; i < node->count; i++) {
            items[i] = node_to_value(arena, node->items[i]);
        }
        return value_list(arena, items, node->count);
    }
    Object object = {0};
    for (size_t i = 0; i < node->count; i++) {
        object_set(arena, &object, name_of_text(text_copy(arena, node->keys[i]->text)),
                   node_to_value(arena, node->items[i]));
    }
    return value_object(arena, &object);
}

const Node *node_from_value(Arena *arena, Value value)
{
    Node *node = arena_new(arena, Node);
    if (value.type != VALUE_LIST && value.type != VALUE_OBJECT) {
        node->text = value_to_text(arena, value);
        node->is_plain = value.type != VALUE_TEXT;
        return node;
    }
    bool is_list = value.type == VALUE_LIST;
    node->kind = is_list ? NODE_LIST : NODE_MAP;
    node->count = is_list ? value.list->count : value.object->names.count;
    const Node **items = arena_array(arena, const Node *, node->count);
    const Node **keys = arena_array(arena, const Node *, is_list ? 0 : node->count);
    for (size_t i = 0; i < node->count; i++) {
        items[i] = node_from_value(arena, is_list ? value.list->items[i] : value.object->values[i]);
        if (!is_list) {
            keys[i] = node_from_value(arena, value_text(name_text(value.object->names.names[i])));
        }
    }
    node->items = items;
    node->keys = keys;
    return node;
}

const char *node_describe(Arena *arena, const Node *node)
{
    if (node_is_null(node)) {
        return "nothing";
    }
    if (node->kind == NODE_SCALAR) {
        return string_format(arena, "'%s'", text_excerpt(arena, node->text));
    }
    return node->kind == NODE_LIST ? "a list" : "a map";
}
