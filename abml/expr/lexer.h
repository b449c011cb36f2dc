/* Splits an expression into tokens. Keywords are plain names here: only the parser can tell. */
#ifndef ABML_EXPR_LEXER_H
#define ABML_EXPR_LEXER_H

#include "abml/value/value.h"

typedef enum {
    TOKEN_END,
    TOKEN_NAME,
    TOKEN_LITERAL, /* A number, a duration or quoted text. */
    TOKEN_SYMBOL,
    TOKEN_INVALID, /* `value` is the message. */
} TokenKind;

typedef struct {
    TokenKind kind;
    Text text; /* As written. */
    size_t offset;
    Value value;
} Token;

/* The first token at or after `offset`. The next one starts at its `offset + text.length`. */
Token lexer_next(Arena *arena, Text source, size_t offset);

/* Whether the token is this name or symbol. */
bool token_is(Token token, const char *text);

/* Whether `text` would be read as one name. */
bool lexer_is_name(Text text);

/* The offset of `closer` from `start` on, outside quotes, or NOT_FOUND. */
size_t lexer_find_closer(Text source, size_t start, const char *closer);

#endif
