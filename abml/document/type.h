/* Declared types, and checking values against them. Null fits every type: it means "absent". */
#ifndef ABML_DOCUMENT_TYPE_H
#define ABML_DOCUMENT_TYPE_H

#include "abml/value/value.h"

typedef enum {
    TYPE_ANY,
    TYPE_NULL,
    TYPE_BOOL,
    TYPE_INT,
    TYPE_FLOAT,
    TYPE_STRING,
    TYPE_DURATION,
    TYPE_ENUM,   /* One of `choices`. */
    TYPE_LIST,   /* Of `item`. */
    TYPE_OBJECT, /* `properties`, and any other member is an `item` whose name is a `key`. */
    TYPE_ALL_OF, /* Every one of `parts`. */
    TYPE_ANY_OF, /* At least one of `parts`. */
} TypeKind;

/* A type from a schema may refer to itself. A type that is NULL is `any`. */
typedef struct Type {
    TypeKind kind;
    bool is_closed;   /* An object with no members but its properties. */
    const char *name; /* As it was written, for messages. */
    Values choices;
    const struct Type *key;
    const struct Type *item;
    Map property_names;
    VEC(const struct Type *) properties;
    Strings required;
    VEC(const struct Type *) parts;
    Value minimum;
    Value maximum;
} Type;

/*
 * Checks `*value`, which messages call `place`. Text that spells a wanted number, boolean or
 * duration is replaced by it. Fails with `type_mismatch`.
 */
bool type_check(Arena *arena, const Type *type, const char *place, Value *value, Error *error);

/* The type of an object's member; NULL if nothing is known of it. */
const Type *type_of_member(const Type *type, Name name);

#endif
