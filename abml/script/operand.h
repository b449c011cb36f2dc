/*
 * A script's expressions, translated to the source of ABML's. The operators of the three languages
 * bind alike, so they are copied in order; a front end supplies only its strings and names.
 */
#ifndef ABML_SCRIPT_OPERAND_H
#define ABML_SCRIPT_OPERAND_H

#include "abml/script/scanner.h"

typedef struct {
    const char *code; /* NULL for a literal. */
    Value literal;
    bool is_compound; /* Its code needs parentheses beside an operator. */
    ValueType type;   /* Text and booleans are certain, a number is likely, and null is unknown. */
    Position at;
} Operand;

typedef VEC(Operand) Operands;

typedef struct {
    Scanner *scanner;
    Operand (*read_term)(void *front_end); /* Whatever is not a number, boolean or parenthesis. */
    void *front_end;
    bool is_before_block; /* A `{` ends the expression, since it is the condition of a block. */
    int depth;
} OperandReader;

Operand operand_read(OperandReader *reader);

/* As operand_read(), for the condition before a block. */
Operand operand_read_condition(OperandReader *reader);

/* Reads a number, with its sign. */
Operand operand_read_number(Scanner *scanner, const char *what);

Operand operand_of_value(Value value, Position at);

/* The format must give code that needs no parentheses. */
PRINTF_LIKE(4, 5)
Operand operand_format(Scanner *scanner, ValueType type, Position at, const char *format, ...);

/* The parts as one text, in which null is nothing. */
Operand operand_join(Scanner *scanner, const Operand *parts, size_t count, Position at);

/* Code that may stand beside any operator. */
const char *operand_code(Scanner *scanner, Operand operand);

/* A scalar that gives the operand's value. Text in it is never taken for a template. */
const Node *operand_node(Scanner *scanner, Operand operand);

/* The same for where ABML expects a condition. */
const Node *operand_condition_node(Scanner *scanner, Operand operand);

/* A script's name as a variable: one that means something to ABML gets a `_` added. */
const char *operand_variable_name(Arena *arena, const char *name);

#endif
