/*
 * The shape of an expression that follows the state: the operators that the planner can reason
 * about, over constants, fluents, and opaque parts about which it assumes nothing.
 */
#ifndef PLANNER_MODEL_SHAPE_H
#define PLANNER_MODEL_SHAPE_H

#include "planner/model/grounding.h"

typedef enum {
    SHAPE_OPAQUE,
    SHAPE_CONSTANT, /* `value`, in every state. */
    SHAPE_KEY,      /* The value of `key`. */
    SHAPE_NOT,
    SHAPE_AND,
    SHAPE_OR,
    SHAPE_COMPARISON, /* By `comparison`. */
    SHAPE_ARITHMETIC, /* By `op`, which is OP_ADD, OP_SUB or OP_MUL. */
    SHAPE_CHOICE,     /* parts[0] ? parts[1] : parts[2] */
} ShapeKind;

typedef struct Shape {
    ShapeKind kind;
    Value value;
    const Key *key;
    Comparison comparison;
    Opcode op;
    const struct Shape *parts[3];
} Shape;

/*
 * The shape of an expression of `step`, which is all zeros for one of a goal or a variable. A
 * computed variable that is not a key is opaque.
 */
const Shape *shape_of(const Grounding *grounding, Step step, const Expr *expr);

/* The comparison that holds just when this one does not. */
static inline Comparison comparison_opposite(Comparison comparison)
{
    static const Comparison opposites[] = {COMPARE_NE, COMPARE_EQ, COMPARE_GE,
                                           COMPARE_GT, COMPARE_LE, COMPARE_LT};
    return opposites[comparison];
}

#endif
