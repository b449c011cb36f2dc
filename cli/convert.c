#include "abml/script/script.h"
#include "abml/yaml/write.h"
#include "cli/local.h"

static const Option OPTIONS[] = {{0}};

/* The script is loaded first, so that nothing is printed that would not load itself. */
static ExitStatus run(const Arguments *arguments)
{
    Arena *arena = arguments->arena;
    const char *path = arguments->operands.items[0];
    Local local;
    if (!path_is_script(path)) {
        return complain(EXIT_MISUSE, "convert takes a .nms or .zai file, not %s", path);
    }
    ExitStatus status = local_open(arguments, NULL, &local);
    status = status == EXIT_OK ? local_load(&local, path) : status;
    if (status != EXIT_OK) {
        return status;
    }
    FileSource disk = folder_source(&local.sources.folder);
    Diagnostics diagnostics = {.arena = arena};
    const Node *root =
        document_read_tree(arena, local.sources.path, local.sources.bytes, &disk, &diagnostics);
    if (!root) {
        print_diagnostics(stderr, &diagnostics, &local.sources);
        return EXIT_NEGATIVE;
    }
    fputs(yaml_write(arena, root).data, stdout);
    return EXIT_OK;
}

const Command CONVERT_COMMAND = {
    .name = "convert",
    .operands = "FILE",
    .fewest_operands = 1,
    .most_operands = 1,
    .summary = "Print the ABML that an NM Script or zai file stands for",
    .example = "goapd convert examples/ferry/landing.nms",
    .options = OPTIONS,
    .run = run,
};
