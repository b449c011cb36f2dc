/* Any bytes as zai. What follows a line of "%%" is the header that every import finds. */
#include "tests/fuzz/script.h"

#define DIVIDER "\n%%\n"

static bool read_header(void *context, const char *path, Text *bytes)
{
    *bytes = *(const Text *)context;
    return strlen(path) < 24;
}

void fuzz_one(Arena *arena, Text input)
{
    size_t divider = text_find(input, text_of(DIVIDER), 0);
    Text header = text_of("");
    if (divider != NOT_FOUND) {
        header = text_from(input, divider + strlen(DIVIDER));
        input = text_slice(input, 0, divider);
    }
    fuzz_script(arena, "fuzz.zai", input, &(FileSource){read_header, &header});
}
