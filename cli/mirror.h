/* `--load` and `--watch`: keeps the store's documents as a folder has them. Nothing is ever
 * deleted. */
#ifndef CLI_MIRROR_H
#define CLI_MIRROR_H

#include "http/log.h"
#include "service/service.h"

typedef struct {
    Service *service;
    const char *root;
    Log log;
    bool is_fatal; /* A broken file stops the server from starting. */
    uint64_t seen; /* Sums up the files' names, sizes and times when they were last loaded. */
} Mirror;

/*
 * Stores the folder's documents if any file has changed, and reports their diagnostics. One that is
 * broken keeps its last good revision, and the result is then false.
 */
bool mirror_update(Mirror *mirror, Arena *arena);

#endif
