/* Reads files as editors save them. */
#ifndef ABML_BASE_ENCODING_H
#define ABML_BASE_ENCODING_H

#include "abml/base/error.h"

/*
 * Converts `bytes` to UTF-8 with "\n" line ends and no byte-order mark. UTF-8, UTF-16 and UTF-32
 * are recognised by their mark or their zero bytes. Bytes that are not UTF-8 are read as
 * Windows-1252, with a warning. A file that mixes the two is an error, and the result is then
 * false.
 */
bool encoding_decode(Arena *arena, const char *file, Text bytes, Text *text,
                     Diagnostics *diagnostics);

#endif
