/* Requests that are under way while the test does something else. */
#ifndef TESTS_SUPPORT_CROWD_H
#define TESTS_SUPPORT_CROWD_H

#include <pthread.h>

#include "tests/support/daemon.h"

typedef struct {
    Daemon daemon;
    const char *path;
    const char *body;
    const char *headers;
    Arena *arena;
    pthread_t thread;
    Response response;
} Pending;

/* Posts on a thread of its own. In the body, ' stands for ". `headers` may be NULL. */
Pending *post_later(const Daemon *daemon, const char *path, const char *body, const char *headers);

/* Waits for the response. */
Response await_response(Pending *pending);

/* Posts the same request `count` times at once. */
Response *post_at_once(const Daemon *daemon, const char *path, const char *body,
                       const char *headers, size_t count);

size_t count_with_status(const Response *responses, size_t count, long status);

/* Asks again until the page at `path` contains `wanted`, or does not if `is_wanted` is false. */
void await_page(const Daemon *daemon, const char *path, const char *part, bool is_wanted);

#endif
