/* A revision's goals, actions, conditions and effects as rows, and the queries over them. */
#ifndef SCHEMA_STORE_ANNOTATIONS_H
#define SCHEMA_STORE_ANNOTATIONS_H

#include "abml/document/document.h"
#include "schema/db/db.h"

void store_add_annotations(Transaction *transaction, const Document *document, int64_t revision);

/* What is NULL or 0 does not narrow the search. Without a revision, the current ones are searched.
 */
typedef struct {
    bool wants_actions;
    const char *document;
    int64_t revision;
    const char *name;
    const char *reads; /* In a condition or an expression. */
    const char *writes;

    const char *after_document; /* Not NULL. */
    int64_t after_place;
    size_t limit;
} AnnotationQuery;

/* A condition or an effect. */
typedef struct {
    const char *key;
    const char *operation;
    const char *value;
} ClauseRow;

typedef VEC(ClauseRow) ClauseRows;

/* A goal or an action. */
typedef struct {
    const char *document;
    int64_t revision;
    int64_t place;
    const char *name;
    Text amount; /* The priority or the cost. */
    const char *description;
    const char *when;
    Text parameters;
    ClauseRows conditions;
    ClauseRows effects;
} AnnotationRow;

typedef VEC(AnnotationRow) AnnotationRows;

/* By document, and then in the order of the source. */
AnnotationRows store_find_annotations(Transaction *transaction, const AnnotationQuery *query);

#endif
