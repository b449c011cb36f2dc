/*
 * Dotted paths into values. `stats.energy` names the same thing in {"stats": {"energy": 1}} and in
 * {"stats.energy": 1}; where an object has both, the flat spelling wins.
 */
#ifndef ABML_VALUE_PATH_H
#define ABML_VALUE_PATH_H

#include "abml/value/value.h"

typedef struct {
    Name whole;
    const Name *parts; /* At least one. */
    const Name *tails; /* tails[i] is parts[i] and all that follows it; tails[0] is `whole`. */
    size_t count;
} Path;

/* Copies and splits `text`. */
Path path_parse(Arena *arena, Text text);

/* Whether no part is empty. */
bool path_is_valid(const Path *path);

/* Whether `inner` is `outer` or lies within it. */
bool path_contains(Text outer, Text inner);

/* Whether a change to one can change the other. */
bool paths_overlap(Text a, Text b);

/* The value at the path; null if anything on the way is missing. */
Value path_get(const Object *object, const Path *path);

/*
 * Sets the value at the path, spelled as `object` already spells it and nested if it is new. The
 * objects on the way are copied. Returns false, changing nothing, if one of them is not an object.
 */
bool path_set(Arena *arena, Object *object, const Path *path, Value value);

void path_remove(Arena *arena, Object *object, const Path *path);

/* Applies an RFC 7386 merge patch: objects merge, null removes, anything else replaces. */
void object_merge_patch(Arena *arena, Object *object, const Object *patch);

#endif
