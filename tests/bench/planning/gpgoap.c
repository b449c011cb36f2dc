/* Drives GPGOAP through its public functions. Its planner is held in bytes that only it reads. */
#include <dlfcn.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "tests/bench/planning/peers.h"

#define PLANNER_BYTES 65536
#define MOST_STEPS 64

typedef struct {
    int64_t words[2];
} PeerState;

typedef bool AtomSetter(void *planner, const char *action, const char *atom, bool value);

typedef struct {
    void *planner;
    void (*clear_planner)(void *planner);
    void (*clear_state)(PeerState *state);
    bool (*set_atom)(void *planner, PeerState *state, const char *atom, bool value);
    AtomSetter *set_precondition;
    AtomSetter *set_effect;
    bool (*set_cost)(void *planner, const char *action, int cost);
    int (*plan)(const void *planner, PeerState start, PeerState goal, const char **steps,
                PeerState *states, int *count);
} Gpgoap;

static void bind_function(void *library, const char *name, void *function)
{
    void *address = dlsym(library, name);
    if (!address) {
        workload_fail("GPGOAP has no %s", name);
    }
    memcpy(function, &address, sizeof address);
}

static Gpgoap open_library(Arena *arena, const char *path)
{
    void *library = dlopen(path, RTLD_NOW);
    if (!library) {
        workload_fail("%s", dlerror());
    }
    Gpgoap peer = {.planner = arena_zeroed(arena, PLANNER_BYTES, 1)};
    bind_function(library, "goap_actionplanner_clear", &peer.clear_planner);
    bind_function(library, "goap_worldstate_clear", &peer.clear_state);
    bind_function(library, "goap_worldstate_set", &peer.set_atom);
    bind_function(library, "goap_set_pre", &peer.set_precondition);
    bind_function(library, "goap_set_pst", &peer.set_effect);
    bind_function(library, "goap_set_cost", &peer.set_cost);
    bind_function(library, "astar_plan", &peer.plan);
    return peer;
}

static void set_atoms(const Gpgoap *peer, AtomSetter *set, const char *action, const Object *atoms)
{
    for (size_t i = 0; i < atoms->names.count; i++) {
        set(peer->planner, action, atoms->names.names[i].data, atoms->values[i].boolean);
    }
}

static PeerState state_of(const Gpgoap *peer, const Object *atoms)
{
    PeerState state;
    peer->clear_state(&state);
    for (size_t i = 0; i < atoms->names.count; i++) {
        peer->set_atom(peer->planner, &state, atoms->names.names[i].data, atoms->values[i].boolean);
    }
    return state;
}

static double time_request(const Gpgoap *peer, const Workload *workload, const WorkRequest *request,
                           int *cost)
{
    const Value *goal = object_find(&workload->goals, name_of(request->goal));
    PeerState start = state_of(peer, request->state.object);
    PeerState wanted = state_of(peer, value_member(*goal, "conditions").object);
    const char *steps[MOST_STEPS];
    PeerState states[MOST_STEPS];
    int count = MOST_STEPS;
    Stopwatch stopwatch = stopwatch_start();
    *cost = peer->plan(peer->planner, start, wanted, steps, states, &count);
    return stopwatch_read_us(stopwatch);
}

/* It prints a line each time that it gives up. Returns what to restore standard output from. */
static int redirect_output(int target)
{
    fflush(stdout);
    int saved = dup(STDOUT_FILENO);
    dup2(target, STDOUT_FILENO);
    close(target);
    return saved;
}

GpgoapResult peer_gpgoap(Arena *arena, const Workload *workload, size_t rounds)
{
    const char *path = getenv("GPGOAP");
    if (!path) {
        return (GpgoapResult){.mean_us = -1};
    }
    Gpgoap peer = open_library(arena, path);
    peer.clear_planner(peer.planner);
    for (size_t i = 0; i < workload->actions.names.count; i++) {
        const char *name = workload->actions.names.names[i].data;
        Value action = workload->actions.values[i];
        set_atoms(&peer, peer.set_precondition, name, value_member(action, "preconditions").object);
        set_atoms(&peer, peer.set_effect, name, value_member(action, "effects").object);
        peer.set_cost(peer.planner, name, (int)value_member(action, "cost").number);
    }
    GpgoapResult result = {0};
    double *times = arena_array(arena, double, rounds);
    int output = redirect_output(open("/dev/null", O_WRONLY));
    for (size_t i = 0; i < workload->requests.count; i++) {
        int cost = -1;
        for (size_t round = 0; round < rounds; round++) {
            times[round] = time_request(&peer, workload, &workload->requests.items[i], &cost);
        }
        result.mean_us += figures_median(times, rounds) / (double)workload->requests.count;
        result.given_up += cost < 0;
        result.dearer += cost * DECIMAL_ONE > workload->requests.items[i].cost;
    }
    close(redirect_output(output));
    return result;
}
