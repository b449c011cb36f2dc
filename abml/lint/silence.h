/*
 * The comments with which authors silence a warning that they mean:
 *
 *     idle:  # goapd: ignore free_action
 *     # goapd: ignore-file unused_flow, unused_variable -- the editor runs these by name
 *
 * `ignore` covers the line that it ends, or else the next that is not a comment, and whatever is
 * indented under that line. In a script the comment begins with two slashes.
 */
#ifndef ABML_LINT_SILENCE_H
#define ABML_LINT_SILENCE_H

#include "abml/base/error.h"
#include "abml/base/map.h"

/* One code of one comment. */
typedef struct {
    Text code;
    Position at;
    bool is_used;
} Directive;

typedef struct {
    Arena *arena;
    VEC(uint32_t) parents; /* For each line, the one it is indented under. Line 0 is the file. */
    Map targets;           /* "LINE CODE" for each directive. */
    VEC(Directive) directives;
} Silencer;

/* `text` is the decoded file, and is borrowed. */
Silencer *silencer_read(Arena *arena, const char *path, Text text);

/* Whether a directive covers this code on this line. If so, that directive has been used. */
bool silencer_covers(Silencer *silencer, const char *code, uint32_t line);

#endif
