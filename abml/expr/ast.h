/* The syntax tree of an expression. Its depth is at most LIMIT_EXPRESSION_DEPTH. */
#ifndef ABML_EXPR_AST_H
#define ABML_EXPR_AST_H

#include "abml/expr/bytecode.h"

typedef enum {
    AST_LITERAL,     /* `value` */
    AST_NAME,        /* `name` */
    AST_MEMBER,      /* children[0].name */
    AST_INDEX,       /* children[0][children[1]] */
    AST_CALL,        /* name(children...) */
    AST_LIST,        /* [children...] */
    AST_CONCAT,      /* The children, printed and joined */
    AST_UNARY,       /* `op` children[0] */
    AST_BINARY,      /* children[0] `op` children[1] */
    AST_AND,         /* children[0] && children[1] */
    AST_OR,          /* children[0] || children[1] */
    AST_COALESCE,    /* children[0] ?? children[1] */
    AST_CONDITIONAL, /* children[0] ? children[1] : children[2] */
    AST_FORALL,      /* forall `name` in children[0]: children[1] */
    AST_EXISTS,      /* exists `name` in children[0]: children[1] */
} AstKind;

typedef struct Ast {
    AstKind kind;
    Opcode op;
    bool is_safe;    /* A member or index written with `?`. */
    bool is_grouped; /* In parentheses, which end a `?.` chain. */
    bool is_word;    /* A name after `is`: text, unless a variable has that name. */
    uint32_t offset; /* In the source, in bytes. */
    uint32_t depth;
    Value value;
    Name name;
    const struct Ast *const *children;
    size_t child_count;
} Ast;

typedef VEC(const Ast *) Asts;

/* Makes a node from `shape` and a copy of the `children` array. */
Ast *ast_create(Arena *arena, Ast shape, const Ast *const *children, size_t child_count);

/* A copy for a longer source, in which the tree's own begins `distance` bytes in. */
const Ast *ast_shifted(Arena *arena, const Ast *ast, size_t distance);

/* For a name and its members, such as `a?.b['c']`, the dotted path "a.b.c". Otherwise NULL. */
const char *ast_path(Arena *arena, const Ast *ast);

#endif
