/*
 * The GOAP annotations of a document, as the loader has checked them: every literal has the type
 * of its key, and ordering comparisons and deltas are on numbers only.
 */
#ifndef ABML_DOCUMENT_GOAP_H
#define ABML_DOCUMENT_GOAP_H

#include "abml/document/type.h"
#include "abml/template/formula.h"
#include "abml/value/number.h"

typedef enum {
    KEY_ANY, /* Only expressions of unknown type use it. It holds any scalar, and starts as null. */
    KEY_NUMBER,
    KEY_BOOL,
    KEY_TEXT,
} KeyType;

typedef struct Variable Variable;

/* A path into the world state that a goal or an action names. */
typedef struct {
    Path path;
    size_t index; /* In the document's keys; NOT_FOUND if only a request's own goal names it. */
    KeyType type;
    Position typed_at;        /* The declaration or use that gave it that type. */
    const Variable *variable; /* The variable that it is or lies within, if any. */
    const Type *declared;     /* What that variable's type says of it, if anything. */
    Decimal min;              /* Effects are clamped to these where `has_min` or `has_max`. */
    Decimal max;
    bool has_min;
    bool has_max;
} Key;

/* A literal, or an expression that is evaluated in the state in which it is needed. */
typedef struct {
    const Expr *expr;
    Value literal;
    Decimal number; /* The literal exactly, if it is a number. */
} Term;

typedef enum {
    COMPARE_EQ,
    COMPARE_NE,
    COMPARE_LT,
    COMPARE_LE,
    COMPARE_GT,
    COMPARE_GE,
} Comparison;

typedef struct {
    const Key *key;
    Comparison comparison;
    Term term;
    Position at;
} Condition;

/* All of these must hold. A key may have several conditions, which then follow each other. */
typedef struct {
    VEC(Condition) list;
    const Expr *when;
} Conditions;

typedef enum {
    EFFECT_SET,
    EFFECT_ADD,
    EFFECT_SUBTRACT,
} EffectKind;

typedef struct {
    const Key *key;
    EffectKind kind;
    Term term;
    Position at;
} Effect;

/* One entry of `for:`. Several entries make an action for each combination of their values. */
typedef struct {
    Name name;
    const Formula *values;
    Value written; /* The same, with its expressions as text. */
} Parameter;

typedef struct {
    VEC(Parameter) parameters;
    Conditions preconditions;
    VEC(Effect) effects; /* At most one for a key. */
    Term cost;
    Position at;
} Goap;

typedef struct {
    const char *name; /* NULL for a goal that a request spells out. */
    const char *description;
    Term priority;
    Conditions conditions;
    Position at;
} Goal;

/* "==", "<=" and so on. */
const char *comparison_symbol(Comparison comparison);

/* Whether the comparison holds of two things whose order is as strcmp() reports it. */
bool comparison_holds(Comparison comparison, int order);

/* "number", "boolean", "text" or "any". */
const char *key_type_name(KeyType type);

/* The type of key that holds such a value; KEY_ANY for null, lists and objects. */
KeyType key_type_of_value(Value value);

/* What a key holds when nothing gives it a value. */
Value key_zero(KeyType type);

/*
 * Makes `*value` a value of the key's type: "5" is read as a number and "true" as a boolean, and
 * null becomes the zero. Fails with `type_mismatch`, or `out_of_range` beyond a Decimal.
 */
bool key_accept(Arena *arena, const Key *key, Value *value, Error *error);

Decimal key_clamp(const Key *key, Decimal number);

/* Each in the one spelling that reads back as the same thing: `>= 5`, `-0.7`, `= -5`, `${x}`. */
Text term_text(Arena *arena, const Term *term);
Text condition_text(Arena *arena, const Condition *condition);
Text effect_text(Arena *arena, const Effect *effect);

#endif
