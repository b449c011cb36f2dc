/* A run at the terminal: its trace as lines of text, and its waits as questions. */
#ifndef CLI_PLAY_H
#define CLI_PLAY_H

#include "abml/value/json.h"

void play_print_trace(Arena *arena, List entries);

/* Asks until it has an answer, and writes the members of a resume. False at the end of the input.
 */
bool play_ask(Arena *arena, Value wait, Json *resume);

#endif
