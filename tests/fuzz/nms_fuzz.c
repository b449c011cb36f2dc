/* Any bytes as NM Script. */
#include "tests/fuzz/script.h"

void fuzz_one(Arena *arena, Text input)
{
    fuzz_script(arena, "fuzz.nms", input, NULL);
}
