/* The three game domains, beside GPGOAP and Numeric Fast Downward. */
#include <stdio.h>

#include "tests/bench/planning/peers.h"

#define ROUNDS 9
#define GPGOAP_ROUNDS 3

/* The peer takes seconds for some requests, so it gets only the first of them. */
#define NUMERIC_PEER_REQUESTS 24

typedef struct {
    Timings uploaded;
    Timings cold;
} Ours;

static void print_ratios(double peer, const Ours *ours, size_t count)
{
    double uploaded = figures_mean(ours->uploaded.cold_us, count);
    double cold = figures_mean(ours->cold.cold_us, count);
    printf("    %.0f times our %.1f us after an upload, and %.0f times our %.1f us cold\n",
           peer / uploaded, uploaded, peer / cold, cold);
}

static void compare_with_gpgoap(Arena *arena, const Workload *workload, const Ours *ours)
{
    GpgoapResult peer = peer_gpgoap(arena, workload, GPGOAP_ROUNDS);
    if (peer.mean_us < 0) {
        puts("  (set GPGOAP to its shared library to compare)");
        return;
    }
    printf("  GPGOAP: mean %.0f us, gives up on %zu, dearer plans for %zu\n", peer.mean_us,
           peer.given_up, peer.dearer);
    print_ratios(peer.mean_us, ours, workload->requests.count);
}

static void compare_with_downward(Arena *arena, const Workload *workload, const Ours *ours)
{
    size_t count = NUMERIC_PEER_REQUESTS;
    double times[NUMERIC_PEER_REQUESTS];
    for (size_t i = 0; i < count; i++) {
        times[i] = peer_numeric_fast_downward(arena, workload, &workload->requests.items[i]);
        if (times[i] < 0) {
            puts(i == 0 ? "  (set NUMERIC_FAST_DOWNWARD to its `downward` binary to compare)"
                        : "  (Numeric Fast Downward failed)");
            return;
        }
    }
    double peer = figures_mean(times, count);
    printf("  Numeric Fast Downward, first %zu: mean %.0f us, worst %.0f us\n", count, peer,
           figures_most(times, count));
    print_ratios(peer, ours, count);
}

int main(void)
{
    static const char *const games[] = {"soldier", "village", "crafting"};
    puts("\nGame domains: planner CPU time in microseconds, every plan proved optimal.\n"
         "Each request is made once after an upload, which prepares the first tables.\n"
         "Cold is the same with nothing prepared, so that the requests build every table.\n");
    printf("%-10s %9s %9s %9s %9s %9s %10s %11s\n", "domain", "requests", "preparing", "mean",
           "worst", "expanded", "cold mean", "cold worst");
    for (size_t i = 0; i < COUNT_OF(games); i++) {
        Arena *arena = arena_create();
        Workload workload = workload_of_game(arena, games[i]);
        Ours ours = {workload_time(arena, &workload, ROUNDS, true),
                     workload_time(arena, &workload, ROUNDS, false)};
        size_t count = workload.requests.count;
        printf("%-10s %9zu %9.0f %9.1f %9.0f %9zu %10.1f %11.0f\n", games[i], count,
               ours.uploaded.prepare_us, figures_mean(ours.uploaded.cold_us, count),
               figures_most(ours.uploaded.cold_us, count), ours.uploaded.expanded / count,
               figures_mean(ours.cold.cold_us, count), figures_most(ours.cold.cold_us, count));
        (i == 0 ? compare_with_gpgoap : compare_with_downward)(arena, &workload, &ours);
        fflush(stdout);
        arena_destroy(arena);
    }
    return 0;
}
