/* Files, documents and their revisions. Each function is part of its caller's transaction. */
#ifndef SCHEMA_STORE_DOCUMENTS_H
#define SCHEMA_STORE_DOCUMENTS_H

#include "abml/base/map.h"
#include "schema/db/db.h"

typedef struct {
    const char *path;
    const char *hash; /* NULL for a file that is not there. */
    Text bytes;
    const char *document; /* The id of the document that it is, if it is one. */
} StoredFile;

typedef VEC(StoredFile) StoredFiles;

typedef struct {
    const char *document; /* NULL if there is no such revision. */
    int64_t revision;
    int64_t generation; /* Tells it from a revision of the same number of a deleted document. */
    const char *path;
    const char *hash;
    Text summary;
} RevisionRow;

typedef VEC(RevisionRow) RevisionRows;

/* 32 hex digits that stand for the bytes. */
const char *content_hash(Arena *arena, Text bytes);

int64_t store_generation(Transaction *transaction);

#define ANY_GENERATION (-1)

/*
 * Moves on from `seen`, and keeps other changes to the files waiting until the transaction ends.
 * The commit tells the other nodes. Returns false if the files have changed since `seen` was read.
 */
bool store_next_generation(Transaction *transaction, int64_t seen);

StoredFile store_find_file(Transaction *transaction, const char *path);

/* Also takes the file's document off any other path. */
void store_put_file(Transaction *transaction, const StoredFile *file);

Text store_blob(Transaction *transaction, const char *hash);

/* A revision of 0 is the current one. */
RevisionRow store_find_revision(Transaction *transaction, const char *document, int64_t revision);

/* The files that it imports, with their bytes, by path. */
StoredFiles store_revision_files(Transaction *transaction, const RevisionRow *revision);

/* Makes it the current revision. Its files' contents must be stored already. */
void store_add_revision(Transaction *transaction, const RevisionRow *revision,
                        const StoredFiles *files);

/* Current revisions by id, and one document's revisions by number. */
RevisionRows store_list_documents(Transaction *transaction, const char *after, size_t limit);
RevisionRows store_list_revisions(Transaction *transaction, const char *document, int64_t after,
                                  size_t limit);

/* The generations of a document's first and current revisions. Its others lie between. */
typedef struct {
    const char *document;
    int64_t revision;
    int64_t first_generation;
    int64_t generation;
} Lineage;

typedef VEC(Lineage) Lineages;

/* Of every document, by id. */
Lineages store_list_lineages(Transaction *transaction);

/* The documents whose current revision imports this path, directly or not, or missed it. */
Strings store_importers(Transaction *transaction, const char *path);

/* Something that needs the document, such as "the agent 'ada'"; NULL if nothing does. */
const char *store_find_dependent(Transaction *transaction, const char *document);

void store_delete_document(Transaction *transaction, const char *document);

#endif
