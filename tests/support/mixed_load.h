/*
 * Uploads, plans, runs, resumes and ticks, all at once. Each client counts what was acknowledged,
 * and repeats a request that got no answer under the same Idempotency-Key, as a careful caller
 * would.
 */
#ifndef TESTS_SUPPORT_MIXED_LOAD_H
#define TESTS_SUPPORT_MIXED_LOAD_H

#include <pthread.h>
#include <stdatomic.h>

#include "tests/support/daemon.h"

typedef enum {
    LOAD_UPLOADS,
    LOAD_PLANS,
    LOAD_RUNS,
    LOAD_RESUMES,
    LOAD_TICKS,
    LOAD_KINDS,
} LoadKind;

typedef struct MixedLoad MixedLoad;

typedef struct {
    MixedLoad *load;
    LoadKind kind;
    pthread_t thread;
    _Atomic int64_t acknowledged;
    int64_t until;
    char fault[600]; /* The first wrong answer. */
} LoadClient;

struct MixedLoad {
    const Daemon *daemon;
    const char *run_path;
    LoadClient clients[LOAD_KINDS];
};

/* Stores what the clients work on. */
MixedLoad *mixed_load_create(const Daemon *daemon);

/* Each client goes on until it has had `more` answers, or gets none. */
void mixed_load_start(MixedLoad *load, int64_t more);

/* Waits for the clients, and checks that no answer was wrong. */
void mixed_load_join(MixedLoad *load);

/* Settles the requests that got no answer, and checks that the store has each acknowledged one,
 * once. */
void mixed_load_verify(MixedLoad *load);

#endif
