#include <stdio.h>

#include "cli/command.h"
#include "service/service.h"

static const Option OPTIONS[] = {{"db", "FILE", "The SQLite database to copy (default goapd.db)"},
                                 {0}};

static ExitStatus run(const Arguments *arguments)
{
    const char *from = option_string(arguments, "db", "goapd.db");
    const char *to = arguments->operands.items[0];
    Error error;
    if (!service_backup(arguments->arena, from, to, &error)) {
        return complain(EXIT_NEGATIVE, "cannot back up %s: %s",
                        service_describe_database(arguments->arena, from), error.message);
    }
    printf("Copied %s to %s.\n", from, to);
    return EXIT_OK;
}

const Command BACKUP_COMMAND = {
    .name = "backup",
    .operands = "FILE",
    .fewest_operands = 1,
    .most_operands = 1,
    .summary = "Copy the database to a new file, even while it is being served",
    .example = "goapd backup monday.db --db goapd.db",
    .options = OPTIONS,
    .reads_environment = true,
    .run = run,
};
