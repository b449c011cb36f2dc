#include <stdio.h>

#include "cli/command.h"
#include "service/service.h"

static const Option OPTIONS[] = {
    {"from", "FILE", "The SQLite database, which no server may have open (default goapd.db)"},
    {"to", "URL", "The PostgreSQL database, which goapd must not have used yet"},
    {0},
};

static void print_count(void *context, const char *table, size_t rows)
{
    (void)context;
    printf("%12zu %s\n", rows, table);
}

static ExitStatus run(const Arguments *arguments)
{
    Arena *arena = arguments->arena;
    const char *from = option_string(arguments, "from", "goapd.db");
    const char *to = option_string(arguments, "to", NULL);
    Error error;
    if (!to) {
        return complain(EXIT_MISUSE, "'migrate' needs --to (see goapd migrate --help)");
    }
    if (!service_migrate(arena, from, to, print_count, NULL, &error)) {
        return complain(EXIT_NEGATIVE, "cannot migrate to %s: %s",
                        service_describe_database(arena, to), error.message);
    }
    printf("Copied %s to %s.\n", from, service_describe_database(arena, to));
    return EXIT_OK;
}

const Command MIGRATE_COMMAND = {
    .name = "migrate",
    .operands = "",
    .summary = "Copy everything in a SQLite database to PostgreSQL, all or nothing",
    .example = "goapd migrate --from goapd.db --to postgres://goapd@db.example/world",
    .options = OPTIONS,
    .reads_environment = true,
    .run = run,
};
