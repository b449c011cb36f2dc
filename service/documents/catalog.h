/*
 * The catalog: compiled revisions, in memory and shared between threads.
 *
 * It holds the current revision of every document, so that planning never reads the disk, and a few
 * older ones that runs still use. A request holds a reference from when it takes a revision until
 * its arena is released, so an upload in between changes nothing under it.
 */
#ifndef SERVICE_DOCUMENTS_CATALOG_H
#define SERVICE_DOCUMENTS_CATALOG_H

#include <pthread.h>

#include "abml/load/load.h"
#include "planner/planner.h"
#include "schema/store/documents.h"
#include "service/service.h"

#define CATALOG_OLD_REVISIONS 64

typedef struct {
    const Document *document;
    Domain *domain;
    int64_t number;
    int64_t generation;
    Arena *arena;
    atomic_size_t references;
} Revision;

typedef struct {
    pthread_rwlock_t lock;
    Revision **current; /* By id. */
    size_t count;
    size_t capacity;
    Revision *old[CATALOG_OLD_REVISIONS]; /* The next to be replaced is at `next_old`. */
    size_t next_old;

    /* Lets a reader of the store notice that what it read may be deleted by now. */
    uint64_t removals;
} Catalog;

void catalog_init(Catalog *catalog);
void catalog_destroy(Catalog *catalog);

/*
 * Loads and compiles a document, for the caller to number. Its one reference is released with
 * `arena`. Returns NULL if the diagnostics have errors.
 */
Revision *revision_compile(Service *service, Arena *arena, const char *path, Text bytes,
                           const FileSource *files, Diagnostics *diagnostics);

/* Makes the revision its document's current one, unless a later one is. This cannot fail. */
void catalog_put(Catalog *catalog, Revision *revision);

/* Forgets every revision of the document. */
void catalog_remove(Catalog *catalog, const char *id);

/*
 * Makes the catalog agree with the store, whatever other nodes have done to that: forgets what has
 * been deleted, and compiles each current revision that it lacks.
 */
bool catalog_refresh(Service *service, Arena *arena, Error *error);

/*
 * A revision by number, or the current one for 0. One that is not in memory is read from the store,
 * which defers a hurried request. Returns NULL with the request's error set, or deferred.
 */
const Revision *catalog_take(Request *request, const char *id, int64_t number);

/*
 * The revision that a stored run or agent is on. A namesake from a deleted document, of whose
 * deletion this node has yet to hear, does not pass for it.
 */
const Revision *catalog_take_exact(Request *request, const char *id, int64_t number,
                                   int64_t generation);

/* Fails with `unknown_document`, suggesting the nearest id, or with `unknown_revision`. */
bool catalog_fail_unknown(Request *request, const char *id, int64_t number);

#endif
