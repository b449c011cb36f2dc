/* Readable output. Text from documents and states is printed with its control characters escaped.
 */
#ifndef CLI_PRINT_H
#define CLI_PRINT_H

#include <stdio.h>

#include "cli/files.h"

/* Where to find the lines that diagnostics point at. `path` may name one text that is not on disk.
 */
typedef struct {
    Folder folder;
    const char *path;
    Text bytes;

    const char *decoded_path; /* The file that was shown last, and its text. */
    Text decoded;
} Sources;

/* Each as a compiler would: the place and the message, then the line with a caret under the column.
 */
void print_diagnostics(FILE *out, const Diagnostics *diagnostics, Sources *sources);

/* A value as text shows it, safe for a terminal. */
const char *printable(Arena *arena, Value value);

/* The member of an object, in the same way. */
const char *printable_member(Arena *arena, Value object, const char *name);

/* `key: value, key: value`, with text in quotes if it is more than a word. */
const char *printable_members(Arena *arena, Value object);

/* A step's flow, with its arguments in parentheses. */
const char *printable_step(Arena *arena, Value step);

/* The tree of reasons for which there is no plan. */
void print_why(Arena *arena, Value why);

#endif
