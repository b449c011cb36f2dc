#include "service/documents/catalog.h"

#include <stdlib.h>

#include "abml/base/limits.h"
#include "abml/base/suggest.h"
#include "service/core/problem.h"
#include "service/core/state.h"

void catalog_init(Catalog *catalog)
{
    /* By default a stream of plan requests could keep an upload waiting for ever. */
    pthread_rwlockattr_t attributes;
    pthread_rwlockattr_init(&attributes);
    pthread_rwlockattr_setkind_np(&attributes, PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP);
    pthread_rwlock_init(&catalog->lock, &attributes);
    pthread_rwlockattr_destroy(&attributes);
}

static void release(void *resource)
{
    Revision *revision = resource;
    if (revision && --revision->references == 0) {
        arena_destroy(revision->arena);
    }
}

void catalog_destroy(Catalog *catalog)
{
    for (size_t i = 0; i < catalog->count; i++) {
        release(catalog->current[i]);
    }
    for (size_t i = 0; i < CATALOG_OLD_REVISIONS; i++) {
        release(catalog->old[i]);
    }
    free(catalog->current);
    pthread_rwlock_destroy(&catalog->lock);
}

Revision *revision_compile(Service *service, Arena *arena, const char *path, Text bytes,
                           const FileSource *files, Diagnostics *diagnostics)
{
    Arena *own = arena_create_child(arena, LIMIT_DOCUMENT_MEMORY);
    Revision *revision = arena_new(own, Revision);
    revision->document = document_load(own, path, bytes, files, diagnostics);
    if (!revision->document) {
        arena_destroy(own);
        return NULL;
    }
    revision->domain = domain_compile(own, revision->document, &service->tables);
    revision->arena = own;
    revision->references = 1;
    arena_detach(own);
    arena_defer(arena, release, revision);
    return revision;
}

/* Where the document's current revision is, or would go. */
static size_t find_place(const Catalog *catalog, const char *id, bool *is_there)
{
    size_t low = 0;
    for (size_t high = catalog->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(catalog->current[middle]->document->id, id) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    *is_there = low < catalog->count && string_is(catalog->current[low]->document->id, id);
    return low;
}

/* These two are called under the lock, and return the revision that has lost its place. */

static Revision *keep_as_old(Catalog *catalog, Revision *revision)
{
    Revision **slot = &catalog->old[catalog->next_old++ % CATALOG_OLD_REVISIONS];
    Revision *displaced = *slot;
    *slot = revision;
    return displaced;
}

/* With no memory for a longer list the revision is left out, and read from the store when wanted.
 */
static Revision *keep_as_current(Catalog *catalog, Revision *revision)
{
    bool is_there;
    size_t place = find_place(catalog, revision->document->id, &is_there);
    if (is_there) {
        Revision *other = catalog->current[place];
        catalog->current[place] = other->generation < revision->generation ? revision : other;
        return catalog->current[place] == revision ? other : revision;
    }
    if (catalog->count == catalog->capacity) {
        size_t capacity = catalog->capacity * 2 + 16;
        Revision **grown = realloc(catalog->current, capacity * sizeof *grown);
        if (!grown) {
            return revision;
        }
        catalog->current = grown;
        catalog->capacity = capacity;
    }
    memmove(catalog->current + place + 1, catalog->current + place,
            (catalog->count++ - place) * sizeof revision);
    catalog->current[place] = revision;
    return NULL;
}

void catalog_put(Catalog *catalog, Revision *revision)
{
    revision->references++;
    pthread_rwlock_wrlock(&catalog->lock);
    Revision *displaced = keep_as_current(catalog, revision);
    pthread_rwlock_unlock(&catalog->lock);
    release(displaced);
}

void catalog_remove(Catalog *catalog, const char *id)
{
    Revision *removed[CATALOG_OLD_REVISIONS + 1] = {0};
    bool is_there;
    pthread_rwlock_wrlock(&catalog->lock);
    size_t place = find_place(catalog, id, &is_there);
    catalog->removals++;
    if (is_there) {
        removed[CATALOG_OLD_REVISIONS] = catalog->current[place];
        memmove(catalog->current + place, catalog->current + place + 1,
                (--catalog->count - place) * sizeof *removed);
    }
    for (size_t i = 0; i < CATALOG_OLD_REVISIONS; i++) {
        if (catalog->old[i] && string_is(catalog->old[i]->document->id, id)) {
            removed[i] = catalog->old[i];
            catalog->old[i] = NULL;
        }
    }
    pthread_rwlock_unlock(&catalog->lock);
    for (size_t i = 0; i < COUNT_OF(removed); i++) {
        release(removed[i]);
    }
}

/* A number or a generation of 0 stands for any. */
typedef struct {
    const char *id;
    int64_t number;
    int64_t generation;
} Wanted;

static bool is_wanted(const Revision *revision, Wanted wanted)
{
    return (wanted.number == 0 || revision->number == wanted.number) &&
           (wanted.generation == 0 || revision->generation == wanted.generation);
}

/* The reference is released with the arena. */
static Revision *take_from_memory(Catalog *catalog, Arena *arena, Wanted wanted, uint64_t *removals)
{
    bool is_there;
    pthread_rwlock_rdlock(&catalog->lock);
    size_t place = find_place(catalog, wanted.id, &is_there);
    Revision *found =
        is_there && is_wanted(catalog->current[place], wanted) ? catalog->current[place] : NULL;
    for (size_t i = 0; i < CATALOG_OLD_REVISIONS && !found && wanted.number > 0; i++) {
        Revision *old = catalog->old[i];
        found =
            old && is_wanted(old, wanted) && string_is(old->document->id, wanted.id) ? old : NULL;
    }
    if (found) {
        found->references++;
    }
    *removals = catalog->removals;
    pthread_rwlock_unlock(&catalog->lock);
    if (found) {
        arena_defer(arena, release, found);
    }
    return found;
}

typedef struct {
    const char *id;
    int64_t number;
    RevisionRow row;
    bool is_current;
    Text bytes;
    StoredFiles files;
} StoredRevision;

static bool read_revision(Transaction *transaction, void *context)
{
    StoredRevision *stored = context;
    RevisionRow current = store_find_revision(transaction, stored->id, 0);
    stored->is_current = stored->number == 0 || stored->number == current.revision;
    stored->row =
        stored->is_current ? current : store_find_revision(transaction, stored->id, stored->number);
    if (stored->row.document) {
        stored->bytes = store_blob(transaction, stored->row.hash);
        stored->files = store_revision_files(transaction, &stored->row);
    }
    return true;
}

static bool read_stored_file(void *context, const char *path, Text *bytes)
{
    const StoredFiles *files = context;
    for (size_t i = 0; i < files->count; i++) {
        if (files->items[i].hash && string_is(files->items[i].path, path)) {
            *bytes = files->items[i].bytes;
            return true;
        }
    }
    return false;
}

static const Revision *take_from_store(Request *request, const char *id, int64_t number,
                                       uint64_t removals)
{
    Catalog *catalog = &request->service->catalog;
    StoredRevision stored = {.id = id, .number = number};
    Diagnostics diagnostics = {.arena = request->arena};
    if (!request_read(request, read_revision, &stored) ||
        (!stored.row.document && !catalog_fail_unknown(request, id, number))) {
        return NULL;
    }
    FileSource files = {read_stored_file, &stored.files};
    Revision *revision = revision_compile(request->service, request->arena, stored.row.path,
                                          stored.bytes, &files, &diagnostics);
    if (!revision) {
        error_format(&request->error, request->arena, "store_corrupt",
                     "the stored document '%s' does not load: %s", id,
                     diagnostics_first_error(&diagnostics)->message);
        return NULL;
    }
    revision->number = stored.row.revision;
    revision->generation = stored.row.generation;
    Revision *displaced = revision;
    revision->references++;
    pthread_rwlock_wrlock(&catalog->lock);
    if (catalog->removals == removals) {
        displaced =
            stored.is_current ? keep_as_current(catalog, revision) : keep_as_old(catalog, revision);
    }
    pthread_rwlock_unlock(&catalog->lock);
    release(displaced);
    return revision;
}

const Revision *catalog_take_exact(Request *request, const char *id, int64_t number,
                                   int64_t generation)
{
    Wanted wanted = {id, number, generation};
    uint64_t removals;
    const Revision *revision =
        take_from_memory(&request->service->catalog, request->arena, wanted, &removals);
    request->is_deferred = !revision && request->is_hurried;
    if (!revision && !request->is_deferred) {
        revision = take_from_store(request, id, number, removals);
    }
    if (revision && !is_wanted(revision, wanted)) {
        error_format(&request->error, request->arena, "conflict",
                     "the document '%s' was deleted during this request", id);
        return NULL;
    }
    return revision;
}

const Revision *catalog_take(Request *request, const char *id, int64_t number)
{
    return catalog_take_exact(request, id, number, 0);
}

static int compare_with_lineage(const void *id, const void *lineage)
{
    return strcmp(id, ((const Lineage *)lineage)->document);
}

/* One that is too late is from before the database was put back to an earlier state. */
static bool is_stored(const Revision *revision, const Lineages *lineages)
{
    const Lineage *lineage = lineages->count > 0
                                 ? bsearch(revision->document->id, lineages->items, lineages->count,
                                           sizeof(Lineage), compare_with_lineage)
                                 : NULL;
    return lineage && revision->generation >= lineage->first_generation &&
           revision->generation <= lineage->generation;
}

static void drop_deleted(Catalog *catalog, const Lineages *lineages)
{
    size_t kept = 0;
    pthread_rwlock_wrlock(&catalog->lock);
    catalog->removals++;
    for (size_t i = 0; i < catalog->count; i++) {
        if (is_stored(catalog->current[i], lineages)) {
            catalog->current[kept++] = catalog->current[i];
        } else {
            release(catalog->current[i]);
        }
    }
    catalog->count = kept;
    for (size_t i = 0; i < CATALOG_OLD_REVISIONS; i++) {
        if (catalog->old[i] && !is_stored(catalog->old[i], lineages)) {
            release(catalog->old[i]);
            catalog->old[i] = NULL;
        }
    }
    pthread_rwlock_unlock(&catalog->lock);
}

static bool list_lineages(Transaction *transaction, void *lineages)
{
    *(Lineages *)lineages = store_list_lineages(transaction);
    return true;
}

/* Under the upload lock, so that no upload here puts back what another node has just deleted. */
static bool take_stock(Request *request, void *lineages)
{
    if (!request_read(request, list_lineages, lineages)) {
        return false;
    }
    drop_deleted(&request->service->catalog, lineages);
    return true;
}

/* A document that does not load must not keep the others down; its own requests say why. */
static bool load_current(Request *request, const Lineage *lineage)
{
    if (catalog_take_exact(request, lineage->document, lineage->revision, lineage->generation)) {
        return true;
    }
    if (string_is(request->error.code, "store_corrupt")) {
        catalog_remove(&request->service->catalog, lineage->document);
    }
    return problem_status(request->error.code) != 503;
}

bool catalog_refresh(Service *service, Arena *arena, Error *error)
{
    Request request = request_create(service, arena);
    Lineages lineages = {0};
    bool ok = request_with_upload_lock(&request, take_stock, &lineages);
    Arena *scratch = arena_create_child(arena, 0);
    for (size_t i = 0; ok && i < lineages.count; i++) {
        arena_reset(scratch);
        request = request_create(service, scratch);
        ok = load_current(&request, &lineages.items[i]);
    }
    *error = request.error;
    return ok;
}

bool catalog_fail_unknown(Request *request, const char *id, int64_t number)
{
    Catalog *catalog = &request->service->catalog;
    Suggestion suggestion = {.typed = text_of(id)};
    char nearest[LIMIT_NAME_BYTES + 1];
    bool is_there;
    pthread_rwlock_rdlock(&catalog->lock);
    find_place(catalog, id, &is_there);
    for (size_t i = 0; i < catalog->count && !is_there; i++) {
        suggestion_offer(&suggestion, text_of(catalog->current[i]->document->id));
    }
    if (suggestion.best.length > 0) {
        suggestion.best.data = memcpy(nearest, suggestion.best.data, suggestion.best.length);
    }
    pthread_rwlock_unlock(&catalog->lock);
    if (is_there && number > 0) {
        return request_fail(request, "unknown_revision", "the document '%s' has no revision %lld",
                            id, (long long)number);
    }
    return request_fail(request, "unknown_document", "there is no document '%s'%s", id,
                        suggestion_hint(request->arena, &suggestion));
}
