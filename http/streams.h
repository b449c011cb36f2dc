/*
 * Traces as server-sent events.
 *
 * A stream that has sent everything suspends its connection, and costs no thread. When its trace
 * grows, a worker reads the new entries and resumes it. Events come from the store, never from the
 * request that made them, so what is sent has been committed, and in order.
 */
#ifndef HTTP_STREAMS_H
#define HTTP_STREAMS_H

#include <microhttpd.h>
#include <pthread.h>
#include <stdatomic.h>

#include "service/service.h"

typedef struct Stream Stream;

typedef struct {
    pthread_mutex_t lock;
    Stream *first;
    atomic_size_t count;
} Streams;

/* These two take the Request of an Exchange. */
bool stream_is_wanted(Request *request);
UseCase stream_open;

/* NULL if there is no memory. */
struct MHD_Response *stream_response(Stream *stream);

/*
 * A TraceListener, whose context is the Streams. With no owner it wakes them all, and those that
 * find nothing new send a comment, which keeps proxies from closing them and shows up dead clients.
 */
void streams_wake(void *context, const char *owner);

#endif
