/*
 * The schema's history. A migration that has been released is never edited: add the next one. Both
 * engines run the same text, in which PostgreSQL's respells the few words of its DIALECT.
 */
#include "schema/db/engine.h"

static const unsigned char DOCUMENTS[] = {
#include "embedded/schema/migrations/001_documents.sql.inc"
    0};

static const unsigned char RUNS_AND_AGENTS[] = {
#include "embedded/schema/migrations/002_runs_and_agents.sql.inc"
    0};

static const unsigned char *const MIGRATIONS[] = {DOCUMENTS, RUNS_AND_AGENTS};

size_t db_schema_version(void)
{
    return COUNT_OF(MIGRATIONS);
}

static bool migrate(Transaction *transaction, void *context)
{
    const Engine *engine = transaction->db->engine;
    (void)context;
    db_take_over(transaction);
    engine->execute_script(transaction,
                           "CREATE TABLE IF NOT EXISTS migrations (number BIGINT PRIMARY KEY);");
    Rows rows = db_execute(transaction, "SELECT coalesce(max(number), 0) FROM migrations", NULL, 0);
    size_t applied = rows.count > 0 ? (size_t)rows_at(&rows, 0)->integer : 0;
    if (applied > COUNT_OF(MIGRATIONS)) {
        transaction_fail(
            transaction, "newer_format",
            "a newer goapd wrote it: its schema is version %zu, and this release knows up to %zu; "
            "upgrade goapd",
            applied, COUNT_OF(MIGRATIONS));
    }
    for (size_t i = applied; i < COUNT_OF(MIGRATIONS) && !transaction->failure; i++) {
        engine->execute_script(transaction, (const char *)MIGRATIONS[i]);
        db_query(transaction, "INSERT INTO migrations (number) VALUES ($1)", cell_count(i + 1));
    }
    return true;
}

bool db_migrate(Db *db, Arena *arena, Error *error)
{
    return db_write(db, arena, migrate, NULL, error) == DB_COMMITTED;
}
