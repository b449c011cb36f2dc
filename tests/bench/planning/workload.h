/* What the planner's benchmarks share: documents with requests, and timing them. */
#ifndef TESTS_BENCH_PLANNING_WORKLOAD_H
#define TESTS_BENCH_PLANNING_WORKLOAD_H

#include "abml/value/json.h"
#include "planner/planner.h"

typedef struct {
    const char *goal;
    Value state;
    Decimal cost; /* The cheapest there is; negative if that is not known. */
} WorkRequest;

typedef struct {
    const char *name;
    Object actions; /* Each as its `goap:` is written. */
    Object goals;
    VEC(WorkRequest) requests;
} Workload;

/* Ends the program with a message. */
PRINTF_LIKE(1, 2) _Noreturn void workload_fail(const char *format, ...);

/* Empty, with NULL data, if the file cannot be read. */
Text workload_read_file(Arena *arena, const char *path);

Value workload_parse(Arena *arena, Text json);

/* `soldier`, `village` or `crafting`. */
Workload workload_of_game(Arena *arena, const char *name);

/* A task in Fast Downward's SAS+ format, without axioms or conditional effects. */
Workload workload_of_sas(Arena *arena, const char *name, Text sas, Decimal cost);

/* The workload as ABML. */
Text workload_source(Arena *arena, const Workload *workload);

const Document *workload_load(Arena *arena, Text source);

World *workload_open(Arena *arena, const Document *document, const WorkRequest *request);

/*
 * Measures this thread's CPU time. Reading that takes a system call as long as a small search, so
 * the elapsed time, which is read without one, is used where it is less.
 */
typedef struct {
    double cpu_us;
    double wall_us;
} Stopwatch;

Stopwatch stopwatch_start(void);
double stopwatch_read_us(Stopwatch stopwatch);

/* For deadlines that other work on the machine does not shorten. */
int64_t workload_cpu_clock_us(void);

typedef struct {
    double load_us;    /* Reading the document and compiling its domain. */
    double prepare_us; /* Building tables ahead, as an upload does, if that was asked for. */
    double *cold_us;   /* By request: each once, in order, after that. Other tables are included. */
    double *warm_us;   /* The same again. */
    size_t expanded;
} Timings;

/* Each figure is the median of `rounds` fresh loads. Fails unless every plan is proved cheapest. */
Timings workload_time(Arena *arena, const Workload *workload, size_t rounds, bool prepares);

double figures_mean(const double *figures, size_t count);
double figures_most(const double *figures, size_t count);

/* Sorts them. */
double figures_median(double *figures, size_t count);

#endif
