#include "abml/script/tree.h"

static Tree *create(Arena *arena, NodeKind kind, Position at)
{
    Tree *tree = arena_new(arena, Tree);
    *tree = (Tree){.node = {.kind = kind, .at = at}, .arena = arena};
    return tree;
}

Tree *tree_map(Arena *arena, Position at)
{
    return create(arena, NODE_MAP, at);
}

Tree *tree_list(Arena *arena, Position at)
{
    return create(arena, NODE_LIST, at);
}

const Node *tree_scalar(Arena *arena, Value value, Position at)
{
    Node *node = arena_new(arena, Node);
    *node = (Node){.kind = NODE_SCALAR,
                   .at = at,
                   .text = value_to_text(arena, value),
                   .text_at = at,
                   .is_plain = value.type != VALUE_TEXT};
    return node;
}

void tree_add(Tree *list, const Node *item)
{
    vec_push(list->arena, &list->items, item);
    list->node.items = list->items.items;
    list->node.count = list->items.count;
}

void tree_put(Tree *map, const char *key, const Node *value)
{
    vec_push(map->arena, &map->keys, tree_scalar(map->arena, value_string(key), value->at));
    map->node.keys = map->keys.items;
    tree_add(map, value);
}

void tree_put_value(Tree *map, const char *key, Value value)
{
    tree_put(map, key, tree_scalar(map->arena, value, map->node.at));
}

void tree_put_text(Tree *map, const char *key, const char *text)
{
    tree_put_value(map, key, value_string(text));
}

Tree *tree_put_map(Tree *map, const char *key)
{
    Tree *inner = tree_map(map->arena, map->node.at);
    tree_put(map, key, &inner->node);
    return inner;
}

Tree *tree_put_list(Tree *map, const char *key)
{
    Tree *inner = tree_list(map->arena, map->node.at);
    tree_put(map, key, &inner->node);
    return inner;
}

Tree *tree_add_map(Tree *list, Position at)
{
    Tree *inner = tree_map(list->arena, at);
    tree_add(list, &inner->node);
    return inner;
}

Tree *tree_add_action(Tree *actions, const char *name, Position at)
{
    return tree_put_map(tree_add_map(actions, at), name);
}

void tree_add_write(Tree *actions, const char *name, const char *variable, const Node *value,
                    Position at)
{
    Tree *write = tree_add_action(actions, name, at);
    tree_put_text(write, "variable", variable);
    tree_put(write, "value", value);
}

Tree *tree_add_cond(Tree *actions, Position at)
{
    return tree_put_list(tree_add_map(actions, at), "cond");
}

Tree *tree_add_clause(Tree *clauses, const Node *condition)
{
    Tree *clause = tree_add_map(clauses, clauses->node.at);
    if (condition) {
        tree_put(clause, "when", condition);
    }
    return tree_put_list(clause, condition ? "then" : "else");
}
