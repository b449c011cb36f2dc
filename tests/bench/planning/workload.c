#include "tests/bench/planning/workload.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "abml/load/load.h"

void workload_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(EXIT_FAILURE);
}

Text workload_read_file(Arena *arena, const char *path)
{
    FILE *file = fopen(path, "rb");
    if (!file) {
        return (Text){0};
    }
    Buffer buffer = {.arena = arena};
    char chunk[BUFSIZ];
    for (size_t length; (length = fread(chunk, 1, sizeof chunk, file)) > 0;) {
        buffer_add(&buffer, (Text){chunk, length});
    }
    fclose(file);
    return buffer_text(&buffer);
}

Value workload_parse(Arena *arena, Text json)
{
    Value value;
    Error error;
    if (!json_parse(arena, json, &value, &error)) {
        workload_fail("%s", error.message);
    }
    return value;
}

Workload workload_of_game(Arena *arena, const char *name)
{
    const char *path = string_format(arena, "tests/bench/planning/%s.json", name);
    Text json = workload_read_file(arena, path);
    if (!json.data) {
        workload_fail("cannot read %s; run this from the root of the checkout", path);
    }
    Value game = workload_parse(arena, json);
    Workload workload = {
        name, *value_member(game, "actions").object, *value_member(game, "goals").object, {0}};
    List keys = value_items(value_member(game, "keys"));
    List requests = value_items(value_member(game, "requests"));
    for (size_t i = 0; i < requests.count; i++) {
        List start = value_items(value_member(requests.items[i], "start"));
        Object state = {0};
        for (size_t j = 0; j < keys.count; j++) {
            object_put(arena, &state, keys.items[j].string, start.items[j]);
        }
        WorkRequest request = {value_member(requests.items[i], "goal").string,
                               value_object(arena, &state), 0};
        decimal_from_double(value_member(requests.items[i], "cost").number, &request.cost);
        vec_push(arena, &workload.requests, request);
    }
    return workload;
}

Text workload_source(Arena *arena, const Workload *workload)
{
    Buffer source = {.arena = arena};
    buffer_format(&source, "version: \"2.0\"\nmetadata: { id: %s }\ngoals:\n", workload->name);
    for (size_t i = 0; i < workload->goals.names.count; i++) {
        buffer_format(&source, "  %s: %s\n", workload->goals.names.names[i].data,
                      json_text(arena, workload->goals.values[i]).data);
    }
    buffer_add_string(&source, "flows:\n");
    for (size_t i = 0; i < workload->actions.names.count; i++) {
        buffer_format(&source, "  %s:\n    goap: %s\n", workload->actions.names.names[i].data,
                      json_text(arena, workload->actions.values[i]).data);
    }
    return buffer_text(&source);
}

const Document *workload_load(Arena *arena, Text source)
{
    Diagnostics diagnostics = {.arena = arena};
    const Document *document = document_load(arena, "bench.yml", source, NULL, &diagnostics);
    if (!document) {
        workload_fail("line %u: %s", diagnostics.list.items[0].at.line,
                      diagnostics.list.items[0].message);
    }
    return document;
}

World *workload_open(Arena *arena, const Document *document, const WorkRequest *request)
{
    Error error;
    World *world =
        world_open(arena, document, request->state.object, (Random){0}, (Moment){0}, &error);
    if (!world) {
        workload_fail("%s", error.message);
    }
    return world;
}

static double microseconds_on(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

Stopwatch stopwatch_start(void)
{
    double cpu_us = microseconds_on(CLOCK_THREAD_CPUTIME_ID);
    return (Stopwatch){cpu_us, microseconds_on(CLOCK_MONOTONIC)};
}

double stopwatch_read_us(Stopwatch stopwatch)
{
    double elapsed = microseconds_on(CLOCK_MONOTONIC) - stopwatch.wall_us;
    return fmin(elapsed, microseconds_on(CLOCK_THREAD_CPUTIME_ID) - stopwatch.cpu_us);
}

int64_t workload_cpu_clock_us(void)
{
    return (int64_t)microseconds_on(CLOCK_THREAD_CPUTIME_ID);
}

static int64_t monotonic_clock_us(void)
{
    return (int64_t)microseconds_on(CLOCK_MONOTONIC);
}

/* The planner watches a deadline, as it does in the server, though one that never comes. */
static double time_request(Arena *scratch, const Document *document, Domain *domain,
                           const WorkRequest *request, size_t *expanded)
{
    arena_reset(scratch);
    World *world = workload_open(scratch, document, request);
    const Goal *goal = document_goal(document, text_of(request->goal));
    PlanOptions options = plan_options_default();
    options.clock_us = monotonic_clock_us;
    options.deadline_us = INT64_MAX;
    Plan plan;
    Error error;
    Stopwatch stopwatch = stopwatch_start();
    bool ok = planner_plan(domain, world, goal, &options, &plan, &error);
    double took = stopwatch_read_us(stopwatch);
    if (!ok || !plan.is_optimal || (request->cost >= 0 && plan.cost != request->cost)) {
        workload_fail("%s: no plan for '%s' was proved to cost %g", document->id, request->goal,
                      decimal_to_double(request->cost));
    }
    *expanded += plan.expanded;
    return took;
}

Timings workload_time(Arena *arena, const Workload *workload, size_t rounds, bool prepares)
{
    size_t count = workload->requests.count;
    Text source = workload_source(arena, workload);
    Arena *scratch = arena_create();
    Timings timings = {0};

    /* A row of rounds for each cold request, then for each warm one, for the load and for
     * preparing. */
    double *samples = arena_array(arena, double, (2 * count + 2) * rounds);
    for (size_t round = 0; round < rounds; round++) {
        Arena *home = arena_create();
        TableBudget budget = {.limit = SIZE_MAX};
        Stopwatch stopwatch = stopwatch_start();
        const Document *document = workload_load(home, source);
        Domain *domain = domain_compile(home, document, &budget);
        samples[2 * count * rounds + round] = stopwatch_read_us(stopwatch);
        if (prepares) {
            PlanOptions options = plan_options_default();
            stopwatch = stopwatch_start();
            planner_prepare(scratch, domain, &options);
            samples[(2 * count + 1) * rounds + round] = stopwatch_read_us(stopwatch);
        }
        timings.expanded = 0;
        for (size_t i = 0; i < 2 * count; i++) {
            samples[i * rounds + round] = time_request(
                scratch, document, domain, &workload->requests.items[i % count], &timings.expanded);
        }
        arena_reset(scratch);
        arena_destroy(home);
    }
    arena_destroy(scratch);

    double *medians = arena_array(arena, double, 2 * count + 2);
    for (size_t i = 0; i < 2 * count + 2; i++) {
        medians[i] = figures_median(&samples[i * rounds], rounds);
    }
    return (Timings){medians[2 * count], medians[2 * count + 1], medians, &medians[count],
                     timings.expanded / 2};
}

double figures_mean(const double *figures, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += figures[i];
    }
    return sum / (double)count;
}

double figures_most(const double *figures, size_t count)
{
    double most = 0;
    for (size_t i = 0; i < count; i++) {
        most = fmax(most, figures[i]);
    }
    return most;
}

static int compare_figures(const void *left, const void *right)
{
    double a = *(const double *)left;
    double b = *(const double *)right;
    return (a > b) - (a < b);
}

double figures_median(double *figures, size_t count)
{
    qsort(figures, count, sizeof *figures, compare_figures);
    return figures[count / 2];
}
