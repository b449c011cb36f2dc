/*
 * A script as tokens: those of the expression lexer, with comments, `->`, `---` and the scripts'
 * own strings added.
 *
 * A front end reads its script twice. The survey learns what is declared where, and reports only
 * syntax errors; the second reading, which follows a clean survey, reports the rest and builds the
 * tree. A syntax error ends the reading: the scanner is then at the end for good.
 */
#ifndef ABML_SCRIPT_SCANNER_H
#define ABML_SCRIPT_SCANNER_H

#include "abml/expr/lexer.h"
#include "abml/script/script.h"

/* A place in a file. */
typedef struct {
    Text source;
    Token token; /* The next one. */
    Position at; /* Where that starts. */
} Cursor;

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    const char *reserved;  /* The space-separated words that cannot be names. */
    bool has_long_strings; /* Those in """, which may span lines. */

    Cursor cursor;
    bool is_surveying;
    bool failed;
    int block_depth;
    size_t allowance; /* The bytes that the size of its files accounts for. */
    size_t spent;     /* Those that have been read or written. */
} Scanner;

/* Moves to the start of a file, or fails. A survey leaves warnings to the second reading. */
void scanner_open(Scanner *scanner, ScriptFile file);

/* Goes on from a place where it has been before. */
void scanner_move(Scanner *scanner, Cursor cursor);

void scanner_advance(Scanner *scanner);

/* The token that is `distance` after the next one. */
Token scanner_peek(const Scanner *scanner, int distance);

bool scanner_at_end(const Scanner *scanner);

/* Whether the next token is this name or symbol. */
bool scanner_at(const Scanner *scanner, const char *text);

/* Takes the next token if it is this name or symbol. */
bool scanner_take(Scanner *scanner, const char *text);

/* Takes this name or symbol, or fails. */
void scanner_expect(Scanner *scanner, const char *text);

/* Takes a name that is not reserved. Otherwise fails, saying that `what` was expected, and is "".
 */
const char *scanner_name(Scanner *scanner, const char *what);

/* As scanner_name(), but for one of the space-separated `words`. */
const char *scanner_word(Scanner *scanner, const char *words);

bool scanner_at_string(const Scanner *scanner);

/* Takes a string, and gives what is between its quotes, with the escapes still in it. */
Text scanner_string(Scanner *scanner, const char *what);

/* Adds such text with \n, \t, \\, \" and \{ resolved. Any other backslash stays. */
void buffer_add_unescaped(Buffer *buffer, Text text);

/* Takes a string, and gives its text. */
Text scanner_text(Scanner *scanner, const char *what);

/* Takes the `{` of a block. */
void scanner_begin_block(Scanner *scanner);

/* Whether the block has more in it. If not, takes its `}`. */
bool scanner_in_block(Scanner *scanner);

/* Counts bytes that are read or written, and fails once repetition has made them too many. */
void scanner_charge(Scanner *scanner, size_t bytes);

/* These end the reading. */
void scanner_fail(Scanner *scanner, Position at, const char *code, const char *message);
void scanner_fail_expecting(Scanner *scanner, const char *what);

/* Reports something about the script's meaning, unless this is the survey or it has failed. */
PRINTF_LIKE(5, 6)
void scanner_report(Scanner *scanner, Severity severity, Position at, const char *code,
                    const char *format, ...);

/* A "did you mean" for such a report, unless nobody would get to read it. */
const char *scanner_hint(const Scanner *scanner, const char *typed, const Map *names);

#endif
