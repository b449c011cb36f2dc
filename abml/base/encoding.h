/* Reads files as editors save them. */
#ifndef ABML_BASE_ENCODING_H
#define ABML_BASE_ENCODING_H

#include "abml/base/error.h"

/*
 * Converts `bytes` to UTF-8 with "\n" line ends and no byte-order mark. UTF-8, UTF-16 and UTF-32
 * are recognised by their mark or their zero bytes. Bytes that are not UTF-8 are Windows-1252, and
 * `*guessed` is then the position of the first character for which that mattered; otherwise its
 * line is 0. A file that mixes the two is an error. Positions name no file.
 */
bool encoding_decode(Arena *arena, Text bytes, Text *text, Position *guessed, Error *error);

#endif
