/* The types that expressions are sure to have, given those that the context declares. */
#ifndef ABML_LINT_TYPING_H
#define ABML_LINT_TYPING_H

#include "abml/lint/linter.h"

/* One node of an expression. Each type is NULL where nothing is known of it. */
typedef struct {
    Site site;
    const Ast *ast;
    const Type *operands[2]; /* Of its first two children. */
} TypedNode;

/* Visits every node of every expression, children first. */
void typing_walk(Linter *linter, void (*visit)(Linter *linter, const TypedNode *node));

const Type *typing_of_path(const Linter *linter, const Path *path);

/* For a formula in an action. */
const Type *typing_of_formula(Linter *linter, const Formula *formula);

/* The kind of value that has the type. VALUE_NULL if that could be any. */
ValueType typing_value_type(const Type *type);

/* Whether the type is from a declaration, rather than worked out from a literal or an operator. */
bool typing_is_declared(const Type *type);

#endif
