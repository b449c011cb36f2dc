/* Planning-competition tasks, beside Fast Downward. $CASES/ipc has NAME.sas and costs.json. */
#include <stdio.h>
#include <stdlib.h>

#include "tests/bench/planning/peers.h"

#define ROUNDS 3

/* Prints a row. Returns how many times as long the peer takes, or a negative number. */
static double measure(const char *folder, const char *name, Value cheapest)
{
    Arena *arena = arena_create();
    Text sas = workload_read_file(arena, string_format(arena, "%s/%s.sas", folder, name));
    Decimal cost;
    if (!sas.data || !decimal_from_double(cheapest.number, &cost)) {
        workload_fail("cannot read the task %s", name);
    }
    Workload workload = workload_of_sas(arena, name, sas, cost);
    Timings timings = workload_time(arena, &workload, ROUNDS, false);
    double peer_times[ROUNDS];
    for (size_t i = 0; i < ROUNDS; i++) {
        peer_times[i] = peer_fast_downward(arena, sas);
    }
    double peer = figures_median(peer_times, ROUNDS);
    double ratio = peer / timings.cold_us[0];
    printf("%-22s %9.1f %9.1f %9zu", name, timings.cold_us[0] / 1e3, timings.warm_us[0] / 1e3,
           timings.expanded);
    puts(peer < 0 ? "" : string_format(arena, " %14.1f %7.1f", peer / 1e3, ratio));
    fflush(stdout);
    arena_destroy(arena);
    return ratio;
}

int main(void)
{
    const char *cases = getenv("CASES");
    if (!cases) {
        puts("\nCompetition tasks: not measured, because CASES is not set.");
        return 0;
    }
    Arena *arena = arena_create();
    const char *folder = string_format(arena, "%s/ipc", cases);
    Text json = workload_read_file(arena, string_format(arena, "%s/costs.json", folder));
    if (!json.data) {
        workload_fail("cannot read %s/costs.json", folder);
    }
    puts("\nCompetition tasks: CPU time in milliseconds to a plan that is proved optimal.\n"
         "Cold is the first request after a load, table building included.\n");
    printf("%-22s %9s %9s %9s %14s %7s\n", "task", "cold", "warm", "expanded", "Fast Downward",
           "ratio");
    const Object *costs = workload_parse(arena, json).object;
    double log_sum = 0;
    double least = INFINITY;
    for (size_t i = 0; i < costs->names.count; i++) {
        double ratio = measure(folder, costs->names.names[i].data, costs->values[i]);
        log_sum += log(ratio);
        least = fmin(least, ratio);
    }
    if (least < 0) {
        puts("  (set FAST_DOWNWARD to its `downward` binary to compare)");
    } else {
        printf(
            "Fast Downward takes %.1f times as long in geometric mean, and at least %.1f times.\n",
            exp(log_sum / (double)costs->names.count), least);
    }
    arena_destroy(arena);
    return 0;
}
