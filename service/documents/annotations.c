/* The use cases that query goals and actions. */
#include "schema/store/annotations.h"

#include <stdlib.h>

#include "service/core/input.h"
#include "service/core/state.h"
#include "service/use_cases.h"

typedef struct {
    AnnotationQuery query;
    bool has_document;
    AnnotationRows rows;
} Search;

static bool find(Transaction *transaction, void *context)
{
    Search *search = context;
    const AnnotationQuery *query = &search->query;
    search->has_document =
        !query->document ||
        store_find_revision(transaction, query->document, query->revision).document;
    search->rows = store_find_annotations(transaction, query);
    return true;
}

static bool run_search(Request *request, Search *search)
{
    AnnotationQuery *query = &search->query;
    query->document = request->id ? request->id : query_string(request, "document");
    if (!query_count(request, "revision", &query->revision) ||
        !request_read(request, find, search)) {
        return false;
    }
    return search->has_document || catalog_fail_unknown(request, query->document, query->revision);
}

/* Spelled as a document would, so that what is read here can be sent back as a goal. */
static const char *clause_text(Arena *arena, const ClauseRow *clause)
{
    bool is_assignment = string_is(clause->operation, "=");
    if (is_assignment && clause->value[0] != '-') {
        return clause->value;
    }
    return string_format(arena, char_in(clause->operation[0], "+-") ? "%s%s" : "%s %s",
                         clause->operation, clause->value);
}

/* A key that has several conditions has a list of them. */
static void write_clauses(Json *json, const char *name, const ClauseRows *clauses)
{
    json_begin_object(json, name);
    for (size_t first = 0, end; first < clauses->count; first = end) {
        const char *key = clauses->items[first].key;
        for (end = first + 1; end < clauses->count && string_is(clauses->items[end].key, key);) {
            end++;
        }
        json_name(json, text_of(key));
        if (end > first + 1) {
            json_begin_list(json, NULL);
        }
        for (size_t i = first; i < end; i++) {
            json_string(json, NULL, clause_text(json->arena, &clauses->items[i]));
        }
        if (end > first + 1) {
            json_end_list(json);
        }
    }
    json_end_object(json);
}

static void write_row(Json *json, const AnnotationRow *row, bool is_action)
{
    const char *amount = is_action ? "cost" : "priority";
    json_begin_object(json, NULL);
    json_string(json, "document", row->document);
    json_integer(json, "revision", row->revision);
    json_string(json, "name", row->name);
    if (row->description) {
        json_string(json, "description", row->description);
    }
    if (text_starts_with(row->amount, "$")) {
        json_string(json, amount, row->amount.data);
    } else {
        json_raw(json, amount, row->amount);
    }
    if (row->parameters.data) {
        json_raw(json, "for", row->parameters);
    }
    write_clauses(json, is_action ? "preconditions" : "conditions", &row->conditions);
    if (row->when) {
        json_string(json, "when", row->when);
    }
    if (is_action) {
        write_clauses(json, "effects", &row->effects);
    }
    json_end_object(json);
}

/* A cursor is the place and the document of the last item, as in "12/village". */
static bool list(Request *request, AnnotationQuery query)
{
    Page page;
    char *slash = NULL;
    if (!page_read(request, &page)) {
        return false;
    }
    query.after_place = page.cursor ? strtoll(page.cursor, &slash, 10) : 0;
    if (slash && *slash != '/') {
        return request_fail(request, "invalid_parameter",
                            "'cursor' must be the next_cursor of an earlier page");
    }
    query.after_document = slash ? slash + 1 : "";
    query.limit = page.limit + 1;
    Search search = {.query = query};
    if (!run_search(request, &search)) {
        return false;
    }
    size_t count = page_begin(request, page, search.rows.count);
    const char *cursor = NULL;
    for (size_t i = 0; i < count; i++) {
        const AnnotationRow *row = &search.rows.items[i];
        write_row(&request->reply, row, query.wants_actions);
        cursor = string_format(request->arena, "%lld/%s", (long long)row->place, row->document);
    }
    page_end(request, page, search.rows.count, cursor);
    return true;
}

static bool get(Request *request, bool wants_action)
{
    Search search = {.query = {.wants_actions = wants_action,
                               .name = request->name,
                               .after_document = "",
                               .limit = 1}};
    if (!run_search(request, &search)) {
        return false;
    }
    if (search.rows.count == 0) {
        return request_fail(request, wants_action ? "unknown_action" : "unknown_goal",
                            "the document '%s' has no %s '%s'", request->id,
                            wants_action ? "action" : "goal", request->name);
    }
    write_row(&request->reply, &search.rows.items[0], wants_action);
    return true;
}

bool goals_list(Request *request)
{
    return list(request, (AnnotationQuery){.reads = query_string(request, "key")});
}

bool goals_get(Request *request)
{
    return get(request, false);
}

bool actions_list(Request *request)
{
    AnnotationQuery query = {.wants_actions = true,
                             .reads = query_string(request, "reads"),
                             .writes = query_string(request, "writes")};
    return list(request, query);
}

bool actions_get(Request *request)
{
    return get(request, true);
}
