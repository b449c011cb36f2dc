/*
 * What authors write unquoted and YAML does not allow: `@camera.ready`, `>= 5`, `!= idle`, and
 * `${a ? b : c}` where braces, commas and colons mean something.
 *
 * Before libyaml sees the text, each such character is swapped for a Unicode noncharacter, which is
 * ordinary text to YAML, and every scalar is swapped back afterwards. One character stands for one,
 * so lines and columns stay true. A swap inside quotes, comments or block text is undone or unseen,
 * so the masking need not know where those are.
 *
 * Two things that YAML 1.2 allows and libyaml does not are smoothed over too: the surrogate pairs
 * that JSON writers escape an emoji with, and tabs on a blank line, which are dropped.
 */
#ifndef ABML_YAML_HABITS_H
#define ABML_YAML_HABITS_H

#include "abml/base/text.h"

/* The offset of a noncharacter that masking uses, or NOT_FOUND. Such text cannot be masked. */
size_t habits_find_reserved(Text text);

Text habits_mask(Arena *arena, Text text);

/* Returns a copy. A scalar in double quotes `has_escapes`. */
Text habits_unmask(Arena *arena, Text text, bool has_escapes);

#endif
