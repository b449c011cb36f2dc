/* Runs Fast Downward and Numeric Fast Downward, and reads the times that they report. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "abml/load/load.h"
#include "planner/export/pddl.h"
#include "tests/bench/planning/peers.h"

#define MOST_SECONDS 120

/* The number after the label's last appearance, or -1. */
static double figure_after(const char *output, const char *label)
{
    double figure = -1;
    for (const char *found = output; output && (found = strstr(found, label)); found++) {
        figure = strtod(found + strlen(label), NULL);
    }
    return figure;
}

static const char *run_in(Arena *arena, const char *folder, const char *command)
{
    if (system(string_format(arena, "cd '%s' && (%s) >log 2>&1", folder, command)) != 0) {
        return NULL;
    }
    return workload_read_file(arena, string_format(arena, "%s/log", folder)).data;
}

static const char *make_folder(Arena *arena)
{
    char folder[] = "/tmp/goapd-bench-XXXXXX";
    if (!mkdtemp(folder)) {
        workload_fail("cannot make a temporary folder");
    }
    return string_copy(arena, folder);
}

static void remove_folder(Arena *arena, const char *folder)
{
    if (system(string_format(arena, "rm -r '%s'", folder)) != 0) {
        workload_fail("cannot remove %s", folder);
    }
}

static void write_file(Arena *arena, const char *folder, const char *name, Text text)
{
    FILE *file = fopen(string_format(arena, "%s/%s", folder, name), "w");
    if (!file || fputs(text.data, file) == EOF || fclose(file) != 0) {
        workload_fail("cannot write %s in %s", name, folder);
    }
}

/* The peers run in another folder, so the path is made absolute. NULL if it is not given. */
static const char *binary_in(Arena *arena, const char *variable)
{
    const char *given = getenv(variable);
    char path[PATH_MAX];
    if (given && !realpath(given, path)) {
        workload_fail("%s: there is no %s", variable, given);
    }
    return given ? string_copy(arena, path) : NULL;
}

double peer_fast_downward(Arena *arena, Text sas)
{
    const char *binary = binary_in(arena, "FAST_DOWNWARD");
    if (!binary) {
        return -1;
    }
    const char *folder = make_folder(arena);
    write_file(arena, folder, "task.sas", sas);
    const char *output =
        run_in(arena, folder,
               string_format(arena, "timeout %d '%s' --search 'astar(lmcut())' <task.sas",
                             MOST_SECONDS, binary));
    remove_folder(arena, folder);
    return figure_after(output, "Total time: ") * 1e6;
}

static Pddl export_request(Arena *arena, const Workload *workload, const WorkRequest *request)
{
    const Document *document = workload_load(arena, workload_source(arena, workload));
    Pddl pddl;
    Error error;
    if (!pddl_export(domain_compile(arena, document, NULL), workload_open(arena, document, request),
                     document_goal(document, text_of(request->goal)), &pddl, &error)) {
        workload_fail("%s", error.message);
    }
    return pddl;
}

double peer_numeric_fast_downward(Arena *arena, const Workload *workload,
                                  const WorkRequest *request)
{
    const char *binary = binary_in(arena, "NUMERIC_FAST_DOWNWARD");
    if (!binary) {
        return -1;
    }
    Pddl pddl = export_request(arena, workload, request);
    const char *folder = make_folder(arena);
    write_file(arena, folder, "domain.pddl", pddl.domain);
    write_file(arena, folder, "problem.pddl", pddl.problem);
    const char *output =
        run_in(arena, folder,
               string_format(arena,
                             "python3 -B '%s' domain.pddl problem.pddl && '%s' <output.sas && "
                             "timeout %d '%s' --search 'astar(lmcutnumeric())' <output",
                             file_path_resolve(arena, binary, "translate/translate.py"),
                             file_path_resolve(arena, binary, "preprocess"), MOST_SECONDS, binary));
    remove_folder(arena, folder);

    /* Agreement checks the export as well as both planners. */
    double cost = figure_after(output, "Plan cost: ") / figure_after(pddl.domain.data, "costs by ");
    if (output && fabs(cost - decimal_to_double(request->cost)) > 1e-6) {
        fprintf(stderr, "Numeric Fast Downward gives %g for '%s' of %s, not %g\n", cost,
                request->goal, workload->name, decimal_to_double(request->cost));
    }
    return figure_after(output, "Total time: ") * 1e6;
}
