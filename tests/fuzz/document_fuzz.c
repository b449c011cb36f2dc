/* Any bytes as a document. What loads is planned for and run, and what does not says why. */
#include <stdlib.h>

#include "abml/lint/lint.h"
#include "tests/fuzz/harness.h"

/* Every import finds the same bytes, which makes them a schema, a library and a cycle too. */
static bool read_input(void *context, const char *path, Text *bytes)
{
    *bytes = *(const Text *)context;
    return strlen(path) < 16;
}

void fuzz_one(Arena *arena, Text input)
{
    static TableBudget tables = {.limit = 1 << 22};
    Diagnostics diagnostics = {.arena = arena};
    Buffer completed = {.arena = arena};
    Error error;
    buffer_add(&completed, input);
    if (text_find(input, text_of("version"), 0) == NOT_FOUND) {
        buffer_add_string(&completed, "\nversion: 2.0\nmetadata: { id: fuzz }\n");
    }
    input = buffer_text(&completed);
    const Document *document =
        document_load(arena, "fuzz.yml", input, &(FileSource){read_input, &input}, &diagnostics);
    Diagnostics linted = {.arena = arena};
    lint_source(arena, "fuzz.yml", input, &(FileSource){read_input, &input}, &linted);
    if ((document == NULL) != (diagnostics.error_count > 0) ||
        linted.error_count != diagnostics.error_count) {
        abort();
    }
    World *world = document
                       ? world_open(arena, document, &(Object){0}, (Random){1}, (Moment){0}, &error)
                       : NULL;
    if (!world) {
        return;
    }
    Run *run = run_create(arena, domain_compile(arena, document, &tables), world, fuzz_options());
    if (run_start_default(run)) {
        fuzz_play(arena, run);
    }
}
