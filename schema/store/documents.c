#include "schema/store/documents.h"

#include <inttypes.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#define REVISION_COLUMNS "r.document, r.revision, r.generation, r.path, r.hash, r.summary"
#define CURRENT_REVISIONS \
    "documents d JOIN revisions r ON r.document = d.id AND r.revision = d.revision"

const char *content_hash(Arena *arena, Text bytes)
{
    XXH128_hash_t hash = XXH3_128bits(bytes.data, bytes.length);
    return string_format(arena, "%016" PRIx64 "%016" PRIx64, hash.high64, hash.low64);
}

int64_t store_generation(Transaction *transaction)
{
    Rows rows = db_execute(transaction, "SELECT generation FROM catalog", NULL, 0);
    return rows.count > 0 ? rows_at(&rows, 0)->integer : 0;
}

bool store_next_generation(Transaction *transaction, int64_t seen)
{
    db_announce(transaction, text_of(NEWS_OF_DOCUMENTS));
    return db_query(
               transaction,
               "UPDATE catalog SET generation = generation + 1 WHERE generation = $1 OR $1 < 0",
               cell_integer(seen))
               .changed == 1;
}

StoredFile store_find_file(Transaction *transaction, const char *path)
{
    Rows rows =
        db_query(transaction,
                 "SELECT f.hash, b.bytes, f.document FROM files f JOIN blobs b ON b.hash = f.hash "
                 "WHERE f.path = $1",
                 cell_string(path));
    if (rows.count == 0) {
        return (StoredFile){.path = path};
    }
    const Cell *row = rows_at(&rows, 0);
    return (StoredFile){path, row[0].text.data, row[1].text, row[2].text.data};
}

void store_put_file(Transaction *transaction, const StoredFile *file)
{
    db_send(transaction, "INSERT INTO blobs (hash, bytes) VALUES ($1, $2) ON CONFLICT DO NOTHING",
            cell_string(file->hash), cell_blob(file->bytes));
    db_send(transaction, "DELETE FROM files WHERE path = $1 OR document = $2",
            cell_string(file->path), cell_string(file->document));
    db_send(transaction, "INSERT INTO files (path, hash, document) VALUES ($1, $2, $3)",
            cell_string(file->path), cell_string(file->hash), cell_string(file->document));
}

Text store_blob(Transaction *transaction, const char *hash)
{
    Rows rows = db_query(transaction, "SELECT bytes FROM blobs WHERE hash = $1", cell_string(hash));
    return rows.count > 0 ? rows_at(&rows, 0)->text : text_of("");
}

static RevisionRows read_revisions(Arena *arena, Rows rows)
{
    RevisionRows revisions = {0};
    for (size_t i = 0; i < rows.count; i++) {
        const Cell *row = rows_at(&rows, i);
        RevisionRow revision = {row[0].text.data, row[1].integer,   row[2].integer,
                                row[3].text.data, row[4].text.data, row[5].text};
        vec_push(arena, &revisions, revision);
    }
    return revisions;
}

RevisionRow store_find_revision(Transaction *transaction, const char *document, int64_t revision)
{
    Rows rows = db_query(transaction,
                         "SELECT " REVISION_COLUMNS
                         " FROM documents d JOIN revisions r ON r.document = d.id "
                         "AND r.revision = coalesce($2, d.revision) WHERE d.id = $1",
                         cell_string(document), cell_optional(revision));
    RevisionRows found = read_revisions(transaction->arena, rows);
    return found.count > 0 ? found.items[0] : (RevisionRow){0};
}

StoredFiles store_revision_files(Transaction *transaction, const RevisionRow *revision)
{
    Rows rows = db_query(
        transaction,
        "SELECT f.path, f.hash, b.bytes FROM revision_files f LEFT JOIN blobs b ON b.hash = f.hash "
        "WHERE f.document = $1 AND f.revision = $2 ORDER BY f.path",
        cell_string(revision->document), cell_integer(revision->revision));
    StoredFiles files = {0};
    for (size_t i = 0; i < rows.count; i++) {
        const Cell *row = rows_at(&rows, i);
        vec_push(transaction->arena, &files,
                 ((StoredFile){row[0].text.data, row[1].text.data, row[2].text, NULL}));
    }
    return files;
}

void store_add_revision(Transaction *transaction, const RevisionRow *revision,
                        const StoredFiles *files)
{
    Cell document = cell_string(revision->document);
    Cell number = cell_integer(revision->revision);
    db_send(transaction,
            "INSERT INTO documents (id, revision) VALUES ($1, $2) "
            "ON CONFLICT (id) DO UPDATE SET revision = excluded.revision",
            document, number);
    db_send(transaction,
            "INSERT INTO revisions (document, revision, generation, path, hash, summary) "
            "VALUES ($1, $2, $3, $4, $5, $6)",
            document, number, cell_integer(revision->generation), cell_string(revision->path),
            cell_string(revision->hash), cell_text(revision->summary));
    for (size_t i = 0; i < files->count; i++) {
        db_send(
            transaction,
            "INSERT INTO revision_files (document, revision, path, hash) VALUES ($1, $2, $3, $4)",
            document, number, cell_string(files->items[i].path), cell_string(files->items[i].hash));
    }
}

RevisionRows store_list_documents(Transaction *transaction, const char *after, size_t limit)
{
    Rows rows = db_query(transaction,
                         "SELECT " REVISION_COLUMNS " FROM " CURRENT_REVISIONS
                         " WHERE d.id > $1 ORDER BY d.id LIMIT $2",
                         cell_string(after), cell_count(limit));
    return read_revisions(transaction->arena, rows);
}

RevisionRows store_list_revisions(Transaction *transaction, const char *document, int64_t after,
                                  size_t limit)
{
    Rows rows = db_query(transaction,
                         "SELECT " REVISION_COLUMNS
                         " FROM revisions r WHERE r.document = $1 AND r.revision > $2 "
                         "ORDER BY r.revision LIMIT $3",
                         cell_string(document), cell_integer(after), cell_count(limit));
    return read_revisions(transaction->arena, rows);
}

Lineages store_list_lineages(Transaction *transaction)
{
    Rows rows = db_execute(transaction,
                           "SELECT d.id, d.revision, f.generation, r.generation "
                           "FROM " CURRENT_REVISIONS " JOIN revisions f ON f.document = d.id "
                           "AND f.revision = 1 ORDER BY d.id",
                           NULL, 0);
    Lineages lineages = {0};
    for (size_t i = 0; i < rows.count; i++) {
        const Cell *row = rows_at(&rows, i);
        vec_push(transaction->arena, &lineages,
                 ((Lineage){row[0].text.data, row[1].integer, row[2].integer, row[3].integer}));
    }
    return lineages;
}

Strings store_importers(Transaction *transaction, const char *path)
{
    Rows rows = db_query(transaction,
                         "SELECT d.id FROM revision_files f JOIN documents d ON d.id = f.document "
                         "AND d.revision = f.revision WHERE f.path = $1 ORDER BY d.id",
                         cell_string(path));
    Strings ids = {0};
    for (size_t i = 0; i < rows.count; i++) {
        vec_push(transaction->arena, &ids, rows_at(&rows, i)->text.data);
    }
    return ids;
}

const char *store_find_dependent(Transaction *transaction, const char *document)
{
    static const struct {
        const char *noun;
        const char *sql;
    } dependents[] = {
        {"the document", "SELECT d.id FROM files own JOIN revision_files f ON f.path = own.path "
                         "JOIN documents d ON d.id = f.document AND d.revision = f.revision "
                         "WHERE own.document = $1 AND d.id <> $1 LIMIT 1"},
        {"the agent", "SELECT id FROM agents WHERE document = $1 LIMIT 1"},
        {"the unfinished run", "SELECT id FROM runs WHERE held = $1 LIMIT 1"},
    };
    for (size_t i = 0; i < COUNT_OF(dependents); i++) {
        Rows rows = db_query(transaction, dependents[i].sql, cell_string(document));
        if (rows.count > 0) {
            return string_format(transaction->arena, "%s '%s'", dependents[i].noun,
                                 rows_at(&rows, 0)->text.data);
        }
    }
    return NULL;
}

void store_delete_document(Transaction *transaction, const char *document)
{
    db_send(transaction, "DELETE FROM files WHERE document = $1", cell_string(document));
    db_send(transaction, "DELETE FROM documents WHERE id = $1", cell_string(document));
    db_execute(
        transaction,
        "DELETE FROM blobs WHERE NOT EXISTS (SELECT 1 FROM files f WHERE f.hash = blobs.hash) "
        "AND NOT EXISTS (SELECT 1 FROM revisions r WHERE r.hash = blobs.hash) "
        "AND NOT EXISTS (SELECT 1 FROM revision_files f WHERE f.hash = blobs.hash)",
        NULL, 0);
}
