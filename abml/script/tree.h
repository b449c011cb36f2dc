/* Builds maps and lists of nodes. A tree may go on growing after it has been put into another. */
#ifndef ABML_SCRIPT_TREE_H
#define ABML_SCRIPT_TREE_H

#include "abml/yaml/node.h"

typedef struct {
    Node node;
    Arena *arena;
    Nodes keys;
    Nodes items;
} Tree;

Tree *tree_map(Arena *arena, Position at);
Tree *tree_list(Arena *arena, Position at);

/* Borrows the value's text. */
const Node *tree_scalar(Arena *arena, Value value, Position at);

/* Adds a member to a map, which must not have that key yet. The key is borrowed. */
void tree_put(Tree *map, const char *key, const Node *value);
void tree_add(Tree *list, const Node *item);

/* These give what they add the position of the tree that they add it to. */
void tree_put_value(Tree *map, const char *key, Value value);
void tree_put_text(Tree *map, const char *key, const char *text);
Tree *tree_put_map(Tree *map, const char *key);
Tree *tree_put_list(Tree *map, const char *key);

Tree *tree_add_map(Tree *list, Position at);

/* Adds an action to a list of them, and returns the map of its parameters. */
Tree *tree_add_action(Tree *actions, const char *name, Position at);

/* Adds `set`, `local` or `global`. */
void tree_add_write(Tree *actions, const char *name, const char *variable, const Node *value,
                    Position at);

/* Adds a `cond`, and returns the list of its clauses. */
Tree *tree_add_cond(Tree *actions, Position at);

/* Adds a clause to a `cond`, and returns the list of its actions. No condition means `else`. */
Tree *tree_add_clause(Tree *clauses, const Node *condition);

#endif
