#include "abml/expr/scope.h"

#include "abml/base/limits.h"
#include "abml/value/path.h"

Scope *scope_create(Arena *arena, Scope *parent, ScopeKind kind)
{
    Scope *scope = arena_new(arena, Scope);
    scope->parent = parent;
    scope->kind = kind;
    return scope;
}

bool object_has_flat_paths(const Object *object)
{
    for (size_t i = 0; i < object->names.count; i++) {
        if (memchr(object->names.names[i].data, '.', object->names.names[i].length)) {
            return true;
        }
    }
    return false;
}

const Value *scope_find_unflattened(Arena *arena, const Scope *scope, Name name)
{
    for (; scope->parent; scope = scope->parent) {
        const Value *value = object_find(&scope->variables, name);
        if (value) {
            return value;
        }
    }
    const Object *root = &scope->variables;
    size_t nested = map_find(&root->names, name);
    Object view = {0};
    for (size_t i = 0; i < root->names.count; i++) {
        Text flat = name_text(root->names.names[i]);
        if (flat.length == name.length || flat.length > LIMIT_NAME_BYTES ||
            !path_contains(name_text(name), flat)) {
            continue;
        }
        if (nested != NOT_FOUND && view.names.count == 0) {
            object_set(arena, &view, name, root->values[nested]);
        }
        Path path = path_parse(arena, flat);
        path_set(arena, &view, &path, root->values[i]);
    }
    return object_find(view.names.count > 0 ? &view : root, name);
}
