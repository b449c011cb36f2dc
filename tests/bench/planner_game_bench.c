/* The three game domains, beside GPGOAP and Numeric Fast Downward. */
#include <stdio.h>

#include "tests/bench/planning/peers.h"

#define ROUNDS 9
#define GPGOAP_ROUNDS 3

/* The peer takes seconds for some requests, so it gets only the first of them. */
#define NUMERIC_PEER_REQUESTS 24

static void compare_with_gpgoap(Arena *arena, const Workload *workload, const Timings *timings)
{
    size_t count = workload->requests.count;
    GpgoapResult peer = peer_gpgoap(arena, workload, GPGOAP_ROUNDS);
    if (peer.mean_us < 0) {
        puts("  (set GPGOAP to its shared library to compare)");
        return;
    }
    printf("  GPGOAP: mean %.0f us, gives up on %zu, dearer plans for %zu; %.0f times ours (%.0f "
           "warm)\n",
           peer.mean_us, peer.given_up, peer.dearer,
           peer.mean_us / figures_mean(timings->cold_us, count),
           peer.mean_us / figures_mean(timings->warm_us, count));
}

static void compare_with_downward(Arena *arena, const Workload *workload, const Timings *timings)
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
    double ours = figures_mean(timings->cold_us, count);
    printf("  Numeric Fast Downward, first %zu: mean %.0f us, worst %.0f us; ours %.1f us; %.0f "
           "times ours (%.0f warm)\n",
           count, peer, figures_most(times, count), ours, peer / ours,
           peer / figures_mean(timings->warm_us, count));
}

int main(void)
{
    static const char *const games[] = {"soldier", "village", "crafting"};
    puts("\nGame domains: planner CPU time in microseconds, every plan proved optimal.\n"
         "Cold is a fresh load and then each request once, table building included.\n");
    printf("%-10s %9s %10s %11s %10s %9s\n", "domain", "requests", "cold mean", "cold worst",
           "warm mean", "expanded");
    for (size_t i = 0; i < COUNT_OF(games); i++) {
        Arena *arena = arena_create();
        Workload workload = workload_of_game(arena, games[i]);
        Timings timings = workload_time(arena, &workload, ROUNDS);
        size_t count = workload.requests.count;
        printf("%-10s %9zu %10.1f %11.0f %10.1f %9zu\n", games[i], count,
               figures_mean(timings.cold_us, count), figures_most(timings.cold_us, count),
               figures_mean(timings.warm_us, count), timings.expanded / count);
        (i == 0 ? compare_with_gpgoap : compare_with_downward)(arena, &workload, &timings);
        fflush(stdout);
        arena_destroy(arena);
    }
    return 0;
}
