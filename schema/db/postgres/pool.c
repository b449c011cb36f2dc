#include "schema/db/postgres/pool.h"

#include <time.h>

#define LONGEST_WAIT_SECONDS 5

/* With no connection taken or given back in this time, those in use are presumably stuck. */
#define STANDSTILL_MS 2000

void pool_init(Pool *pool, const char *url, size_t capacity)
{
    *pool = (Pool){.url = url, .capacity = capacity};
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->has_changed, &attributes);
    pthread_condattr_destroy(&attributes);
}

/* Down to pool_destroy(), these are called under the lock. Disconnecting does not block. */

static void discard(Pool *pool, PostgresConnection *connection)
{
    postgres_disconnect(connection);
    pool->open_count--;
    pthread_cond_broadcast(&pool->has_changed);
}

static PostgresConnection *pop_idle(Pool *pool)
{
    PostgresConnection *connection = pool->idle;
    if (connection) {
        pool->idle = connection->next_idle;
    }
    return connection;
}

static void discard_idle(Pool *pool)
{
    while (pool->idle) {
        discard(pool, pop_idle(pool));
    }
}

static PostgresConnection *take_idle(Pool *pool)
{
    while (pool->idle && !postgres_is_alive(pool->idle)) {
        discard(pool, pop_idle(pool));
    }
    return pop_idle(pool);
}

static bool may_open(const Pool *pool)
{
    return pool->open_count + pool->opening_count < pool->capacity &&
           (!pool->outage.failure ||
            (pool->opening_count == 0 && postgres_clock_ms() >= pool->next_try_ms));
}

/* Lets go of the lock meanwhile. */
static PostgresConnection *open_another(Pool *pool)
{
    Transaction opening = {0};
    pool->opening_count++;
    pthread_mutex_unlock(&pool->lock);
    PostgresConnection *connection = postgres_connect(&opening, pool->url);
    pthread_mutex_lock(&pool->lock);
    pool->opening_count--;
    pool->open_count += connection != NULL;
    pool->outage = opening;
    pool->next_try_ms = postgres_clock_ms() + RECONNECT_MS;
    pthread_cond_broadcast(&pool->has_changed);
    return connection;
}

/* A server that refuses more connections may just be at its limit, and still serve those it has. */
static bool is_hopeless(const Pool *pool)
{
    return pool->outage.failure &&
           (pool->open_count == 0 || postgres_clock_ms() - pool->last_use_ms > STANDSTILL_MS);
}

static PostgresConnection *take(Pool *pool, Transaction *transaction)
{
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_sec += LONGEST_WAIT_SECONDS;
    for (bool is_late = false;;) {
        PostgresConnection *connection = take_idle(pool);
        if (!connection && may_open(pool)) {
            connection = open_another(pool);
            connection = connection ? connection : take_idle(pool);
        }
        if (connection) {
            pool->last_use_ms = postgres_clock_ms();
            return connection;
        }
        if (is_hopeless(pool)) {
            transaction_fail(transaction, pool->outage.failure, "%s", pool->outage.message);
            return NULL;
        }
        if (is_late) {
            transaction_fail(transaction, "store_busy",
                             "every connection to the database has been busy for %d seconds",
                             LONGEST_WAIT_SECONDS);
            return NULL;
        }
        is_late = pthread_cond_timedwait(&pool->has_changed, &pool->lock, &until) != 0;
    }
}

void pool_destroy(Pool *pool)
{
    discard_idle(pool);
    pthread_mutex_destroy(&pool->lock);
    pthread_cond_destroy(&pool->has_changed);
}

PostgresConnection *pool_take(Pool *pool, Transaction *transaction)
{
    pthread_mutex_lock(&pool->lock);
    PostgresConnection *connection = take(pool, transaction);
    pthread_mutex_unlock(&pool->lock);
    return connection;
}

/* If one connection has fallen silent, each idle one would only make another request wait as long.
 */
void pool_give_back(Pool *pool, PostgresConnection *connection)
{
    pthread_mutex_lock(&pool->lock);
    if (connection->fell_silent) {
        transaction_fail(&pool->outage, "store_unavailable", "the database has stopped answering");
        discard_idle(pool);
    }
    if (connection->is_broken) {
        discard(pool, connection);
    } else {
        connection->next_idle = pool->idle;
        pool->idle = connection;
        pool->last_use_ms = postgres_clock_ms();
        pthread_cond_signal(&pool->has_changed);
    }
    pthread_mutex_unlock(&pool->lock);
}
