#include "tests/support/crowd.h"

#include <unistd.h>

#define POLL_US 20000
#define MOST_POLLS 5000

static void *send_pending(void *context)
{
    Pending *pending = context;
    pending->response = http_send(pending->arena, &pending->daemon, "POST", pending->path,
                                  text_of(pending->body), pending->headers);
    return NULL;
}

Pending *post_later(const Daemon *daemon, const char *path, const char *body, const char *headers)
{
    Pending *pending = arena_new(test_arena(), Pending);
    *pending = (Pending){.daemon = *daemon,
                         .path = path,
                         .body = test_requote(body),
                         .headers = headers,
                         .arena = arena_create()};
    arena_adopt(test_arena(), pending->arena);
    ck_assert_int_eq(pthread_create(&pending->thread, NULL, send_pending, pending), 0);
    return pending;
}

Response await_response(Pending *pending)
{
    pthread_join(pending->thread, NULL);
    return pending->response;
}

Response *post_at_once(const Daemon *daemon, const char *path, const char *body,
                       const char *headers, size_t count)
{
    Pending **pending = arena_array(test_arena(), Pending *, count);
    Response *responses = arena_array(test_arena(), Response, count);
    for (size_t i = 0; i < count; i++) {
        pending[i] = post_later(daemon, path, body, headers);
    }
    for (size_t i = 0; i < count; i++) {
        responses[i] = await_response(pending[i]);
    }
    return responses;
}

size_t count_with_status(const Response *responses, size_t count, long status)
{
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        found += responses[i].status == status;
    }
    return found;
}

void await_page(const Daemon *daemon, const char *path, const char *part, bool is_wanted)
{
    for (int i = 0; i < MOST_POLLS; i++) {
        if ((strstr(daemon_call(daemon, "GET", path, NULL).body.data, part) != NULL) == is_wanted) {
            return;
        }
        usleep(POLL_US);
    }
    ck_abort_msg("%s never %s \"%s\"", path, is_wanted ? "had" : "lost", part);
}
