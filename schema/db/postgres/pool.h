/*
 * A bounded pool of connections, opened as they are needed.
 *
 * Once the server has refused a connection or fallen silent it counts as away. Then one thread at a
 * time tries it again, a few times a second, and the others fail at once rather than pile up.
 */
#ifndef SCHEMA_DB_POSTGRES_POOL_H
#define SCHEMA_DB_POSTGRES_POOL_H

#include <pthread.h>

#include "schema/db/postgres/connection.h"

/* The pause after a failure to connect. */
#define RECONNECT_MS 250

typedef struct {
    const char *url;
    size_t capacity;

    pthread_mutex_t lock;
    pthread_cond_t has_changed;
    PostgresConnection *idle;
    size_t open_count; /* Idle or in use. */
    size_t opening_count;
    Transaction outage; /* Has a failure while the server is away. */
    int64_t next_try_ms;
    int64_t last_use_ms;
} Pool;

/* `url` must outlive the pool. */
void pool_init(Pool *pool, const char *url, size_t capacity);
void pool_destroy(Pool *pool);

/* Returns NULL after recording a failure in the transaction. */
PostgresConnection *pool_take(Pool *pool, Transaction *transaction);

/* It must have no transaction, or be broken. */
void pool_give_back(Pool *pool, PostgresConnection *connection);

#endif
