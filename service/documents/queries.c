/* The use cases that read stored documents. */
#include "abml/base/unicode.h"
#include "service/core/input.h"
#include "service/core/state.h"
#include "service/use_cases.h"

typedef struct {
    const char *id;
    int64_t number; /* The revision that is wanted, or after which the page begins. */
    Page page;
    bool wants_source;

    RevisionRow revision;
    RevisionRows revisions;
    Text source;
} Lookup;

static bool find_revision(Transaction *transaction, void *context)
{
    Lookup *lookup = context;
    lookup->revision = store_find_revision(transaction, lookup->id, lookup->number);
    if (lookup->revision.document && lookup->wants_source) {
        lookup->source = store_blob(transaction, lookup->revision.hash);
    }
    return true;
}

static bool look_up(Request *request, Lookup *lookup)
{
    lookup->id = request->id;
    if (!query_count(request, "revision", &lookup->number) ||
        !request_read(request, find_revision, lookup)) {
        return false;
    }
    request->revision = lookup->revision.revision;
    return lookup->revision.document || catalog_fail_unknown(request, request->id, lookup->number);
}

bool documents_get(Request *request)
{
    Lookup lookup = {0};
    if (!look_up(request, &lookup)) {
        return false;
    }
    buffer_add(&request->reply, lookup.revision.summary);
    return true;
}

bool documents_get_source(Request *request)
{
    Lookup lookup = {.wants_source = true};
    if (!look_up(request, &lookup)) {
        return false;
    }
    bool is_utf8 = utf8_valid_length(lookup.source) == lookup.source.length;
    request->media_type = is_utf8 ? "application/yaml; charset=utf-8" : "application/yaml";
    buffer_add(&request->reply, lookup.source);
    return true;
}

static bool list(Transaction *transaction, void *context)
{
    Lookup *lookup = context;
    Page page = lookup->page;
    if (lookup->id) {
        lookup->revision = store_find_revision(transaction, lookup->id, 0);
        lookup->revisions =
            store_list_revisions(transaction, lookup->id, lookup->number, page.limit + 1);
    } else {
        lookup->revisions =
            store_list_documents(transaction, page.cursor ? page.cursor : "", page.limit + 1);
    }
    return true;
}

static void reply_with_page(Request *request, const Lookup *lookup)
{
    const RevisionRows *rows = &lookup->revisions;
    size_t count = page_begin(request, lookup->page, rows->count);
    const char *cursor = NULL;
    for (size_t i = 0; i < count; i++) {
        const RevisionRow *row = &rows->items[i];
        json_raw(&request->reply, NULL, row->summary);
        cursor = lookup->id ? string_format(request->arena, "%lld", (long long)row->revision)
                            : row->document;
    }
    page_end(request, lookup->page, rows->count, cursor);
}

bool documents_list(Request *request)
{
    Lookup lookup = {0};
    if (!page_read(request, &lookup.page) || !request_read(request, list, &lookup)) {
        return false;
    }
    reply_with_page(request, &lookup);
    return true;
}

bool documents_list_revisions(Request *request)
{
    Lookup lookup = {.id = request->id};
    if (!page_read(request, &lookup.page) || !query_count(request, "cursor", &lookup.number) ||
        !request_read(request, list, &lookup)) {
        return false;
    }
    if (!lookup.revision.document) {
        return catalog_fail_unknown(request, request->id, 0);
    }
    reply_with_page(request, &lookup);
    return true;
}
