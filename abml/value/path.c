#include "abml/value/path.h"

Path path_parse(Arena *arena, Text text)
{
    text = text_copy(arena, text);
    Path path = {.whole = name_of_text(text), .count = 1};
    for (size_t i = 0; i < text.length; i++) {
        path.count += text.data[i] == '.';
    }
    Name *parts = arena_array(arena, Name, path.count);
    Name *tails = arena_array(arena, Name, path.count);
    size_t index = 0;
    for (Text rest = text, part; text_next_field(&rest, '.', &part); index++) {
        tails[index] = name_of_text(text_from(text, (size_t)(part.data - text.data)));
        parts[index] = rest.data ? name_of_text(text_copy(arena, part)) : tails[index];
    }
    path.parts = parts;
    path.tails = tails;
    return path;
}

bool path_is_valid(const Path *path)
{
    for (size_t i = 0; i < path->count; i++) {
        if (path->parts[i].length == 0) {
            return false;
        }
    }
    return true;
}

bool path_contains(Text outer, Text inner)
{
    return inner.length >= outer.length && text_equal(outer, text_slice(inner, 0, outer.length)) &&
           (inner.length == outer.length || inner.data[outer.length] == '.');
}

bool paths_overlap(Text a, Text b)
{
    return path_contains(a, b) || path_contains(b, a);
}

static bool ends_here(const Object *object, const Path *path, size_t level)
{
    return level + 1 == path->count || map_has(&object->names, path->tails[level]);
}

Value path_get(const Object *object, const Path *path)
{
    for (size_t level = 0; level < path->count; level++) {
        const Value *value = object_find(object, path->tails[level]);
        if (value) {
            return *value;
        }
        value = level + 1 < path->count ? object_find(object, path->parts[level]) : NULL;
        if (!value || value->type != VALUE_OBJECT) {
            break;
        }
        object = value->object;
    }
    return value_null();
}

/* Sets what the path names from `level` on, or removes it if `value` is NULL. */
static bool change(Arena *arena, Object *object, const Path *path, size_t level, const Value *value)
{
    if (ends_here(object, path, level)) {
        if (value) {
            object_set(arena, object, path->tails[level], *value);
        } else {
            object_remove(object, path->tails[level]);
        }
        return true;
    }
    const Value *old = object_find(object, path->parts[level]);
    Object inner = {0};
    if (old && old->type == VALUE_OBJECT) {
        inner = object_copy(arena, old->object);
    } else if (!value || (old && old->type != VALUE_NULL)) {
        return false;
    }
    if (!change(arena, &inner, path, level + 1, value)) {
        return false;
    }
    object_set(arena, object, path->parts[level], value_object(arena, &inner));
    return true;
}

bool path_set(Arena *arena, Object *object, const Path *path, Value value)
{
    return change(arena, object, path, 0, &value);
}

void path_remove(Arena *arena, Object *object, const Path *path)
{
    change(arena, object, path, 0, NULL);
}

/* Builds the object anew, because removing members one by one would take quadratic time. */
static void drop_members_patched_to_null(Arena *arena, Object *object, const Object *patch)
{
    Object kept = {0};
    for (size_t i = 0; i < object->names.count; i++) {
        const Value *change_to = object_find(patch, object->names.names[i]);
        if (!change_to || change_to->type != VALUE_NULL) {
            object_set(arena, &kept, object->names.names[i], object->values[i]);
        }
    }
    *object = kept;
}

void object_merge_patch(Arena *arena, Object *object, const Object *patch)
{
    bool removes = false;
    for (size_t i = 0; i < patch->names.count; i++) {
        Name name = patch->names.names[i];
        Value value = patch->values[i];
        if (value.type == VALUE_OBJECT) {
            const Value *old = object_find(object, name);
            Object inner =
                old && old->type == VALUE_OBJECT ? object_copy(arena, old->object) : (Object){0};
            object_merge_patch(arena, &inner, value.object);
            value = value_object(arena, &inner);
        }
        if (value.type == VALUE_NULL) {
            removes = true;
        } else {
            object_set(arena, object, name, value);
        }
    }
    if (removes) {
        drop_members_patched_to_null(arena, object, patch);
    }
}
