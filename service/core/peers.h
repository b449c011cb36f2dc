/*
 * What the nodes that share a database tell each other, through that database.
 *
 * A change to the documents is announced by its own transaction, and makes every node refresh its
 * catalog. Traces that have grown are announced afterwards, many at once: PostgreSQL commits the
 * transactions that notify one at a time, which ticks cannot afford. News is only ever a prompt to
 * read the store, so after a gap in it a node catches up by acting as if everything had changed.
 */
#ifndef SERVICE_CORE_PEERS_H
#define SERVICE_CORE_PEERS_H

#include "service/service.h"

typedef struct Peers Peers;

/* Starts the thread that listens and tells. Returns NULL if there is no memory or thread for it. */
Peers *peers_start(Service *service);

/* NULL is allowed. */
void peers_stop(Peers *peers);

/* Has the other nodes told, within moments, that this trace has grown or ended. Never waits. */
void peers_tell(Peers *peers, const char *owner);

#endif
