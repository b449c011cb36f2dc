/*
 * For the targets whose input is a script. One that does not load must say why; one that does is
 * run, and so is the ABML that it converts to, which must load and have the same blocks.
 */
#ifndef TESTS_FUZZ_SCRIPT_H
#define TESTS_FUZZ_SCRIPT_H

#include <stdlib.h>

#include "abml/load/load.h"
#include "abml/yaml/write.h"
#include "tests/fuzz/harness.h"

static inline void fuzz_run_entry(Arena *arena, const Document *document)
{
    static TableBudget tables = {.limit = 1 << 22};
    Error error;
    World *world = world_open(arena, document, &(Object){0}, (Random){1}, (Moment){0}, &error);
    if (!world) {
        abort();
    }
    Run *run = run_create(arena, domain_compile(arena, document, &tables), world, fuzz_options());
    if (!run_start_default(run)) {
        abort();
    }
    fuzz_play(arena, run);
}

static inline void fuzz_script(Arena *arena, const char *path, Text input, const FileSource *files)
{
    Diagnostics diagnostics = {.arena = arena};
    const Document *script = document_load(arena, path, input, files, &diagnostics);
    if ((script == NULL) != (diagnostics.error_count > 0)) {
        abort();
    }
    if (!script) {
        return;
    }
    Text yaml = yaml_write(arena, document_read_tree(arena, path, input, files, &diagnostics));
    const Document *converted = document_load(arena, "fuzz.yml", yaml, NULL, &diagnostics);
    if (!converted || converted->blocks.count != script->blocks.count ||
        !text_equal(yaml, yaml_write(arena, yaml_read(arena, "fuzz.yml", yaml, &diagnostics)))) {
        abort();
    }
    fuzz_run_entry(arena, script);
    fuzz_run_entry(arena, converted);
}

#endif
