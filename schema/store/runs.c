#include "schema/store/runs.h"

#include "schema/store/traces.h"

#define SUMMARY_COLUMNS \
    "id, document, revision, status, goal, seed, version, created_at, finished_at, generation"

/* Few enough that other writers do not notice the wait. */
#define EXPIRED_AT_ONCE 500

static RunRow read_summary(const Cell *row)
{
    return (RunRow){
        .id = row[0].text.data,
        .document = row[1].text.data,
        .revision = row[2].integer,
        .status = row[3].text.data,
        .goal = row[4].text.data,
        .seed = row[5].integer,
        .version = row[6].integer,
        .created_at = row[7].integer,
        .finished_at = row[8].integer,
        .generation = row[9].integer,
    };
}

RunRow store_find_run(Transaction *transaction, const char *id)
{
    Rows rows =
        db_query(transaction, "SELECT " SUMMARY_COLUMNS ", view, state FROM runs WHERE id = $1",
                 cell_string(id));
    if (rows.count == 0) {
        return (RunRow){0};
    }
    RunRow run = read_summary(rows_at(&rows, 0));
    run.view = rows_at(&rows, 0)[10].text;
    run.state = rows_at(&rows, 0)[11].text;
    return run;
}

bool store_put_run(Transaction *transaction, const RunRow *run)
{
    Cell held = cell_string(run->finished_at == 0 ? run->document : NULL);
    if (run->version > 0) {
        return db_claim(transaction,
                        "UPDATE runs SET version = version + 1, held = $3, status = $4, "
                        "finished_at = $5, "
                        "view = $6, state = $7 WHERE id = $1 AND version = $2",
                        cell_string(run->id), cell_integer(run->version), held,
                        cell_string(run->status), cell_optional(run->finished_at),
                        cell_text(run->view), cell_text(run->state));
    }
    return db_claim(transaction,
                    "INSERT INTO runs (" SUMMARY_COLUMNS ", held, view, state) "
                    "VALUES ($1, $2, $3, $4, $5, $6, 1, $7, $8, $9, $10, $11, $12)",
                    cell_string(run->id), cell_string(run->document), cell_integer(run->revision),
                    cell_string(run->status), cell_string(run->goal), cell_integer(run->seed),
                    cell_integer(run->created_at), cell_optional(run->finished_at),
                    cell_integer(run->generation), held, cell_text(run->view),
                    cell_text(run->state));
}

#define LIST_RUNS(of_document)                                                                 \
    "SELECT " SUMMARY_COLUMNS " FROM runs WHERE " of_document " AND ($2 = '' OR status = $2) " \
    "AND id < $3 ORDER BY id DESC LIMIT $4"

RunRows store_list_runs(Transaction *transaction, const char *document, const char *status,
                        const char *before, size_t limit)
{
    /* An id is hex digits, so every one sorts before "g". */
    Rows rows = db_query(transaction, document ? LIST_RUNS("document = $1") : LIST_RUNS("$1 = ''"),
                         cell_string(document ? document : ""), cell_string(status ? status : ""),
                         cell_string(before ? before : "g"), cell_count(limit));
    RunRows runs = {0};
    for (size_t i = 0; i < rows.count; i++) {
        vec_push(transaction->arena, &runs, read_summary(rows_at(&rows, i)));
    }
    return runs;
}

Receipt store_find_receipt(Transaction *transaction, const char *key)
{
    Rows rows = db_query(
        transaction, "SELECT fingerprint, is_final, created_at, body FROM receipts WHERE key = $1",
        cell_string(key));
    if (rows.count == 0) {
        return (Receipt){0};
    }
    const Cell *row = rows_at(&rows, 0);
    return (Receipt){key, row[0].text.data, row[1].integer != 0, row[2].integer, row[3].text};
}

bool store_add_receipt(Transaction *transaction, const Receipt *receipt)
{
    return db_claim(transaction,
                    "INSERT INTO receipts (key, fingerprint, is_final, created_at, body) "
                    "VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING",
                    cell_string(receipt->key), cell_string(receipt->fingerprint),
                    cell_integer(receipt->is_final), cell_integer(receipt->created_at),
                    cell_text(receipt->body));
}

void store_update_receipt(Transaction *transaction, const Receipt *receipt)
{
    db_send(transaction,
            "UPDATE receipts SET is_final = $2, body = $3 WHERE key = $1 AND is_final = 0",
            cell_string(receipt->key), cell_integer(receipt->is_final), cell_text(receipt->body));
}

bool store_expire(Transaction *transaction, int64_t before, int64_t receipts_before)
{
    Cell most = cell_integer(EXPIRED_AT_ONCE);
    Rows runs = db_query(transaction, "SELECT id FROM runs WHERE finished_at < $1 LIMIT $2",
                         cell_integer(before), most);
    for (size_t i = 0; i < runs.count; i++) {
        const char *id = rows_at(&runs, i)->text.data;
        store_delete_trace(transaction, trace_owner(transaction->arena, OWNER_RUN, id));
        db_send(transaction, "DELETE FROM runs WHERE id = $1", cell_string(id));
    }
    Rows traces = db_query(transaction,
                           "DELETE FROM traces WHERE (owner, last_seq) IN "
                           "(SELECT owner, last_seq FROM traces WHERE written_at < $1 LIMIT $2)",
                           cell_integer(before), most);
    Rows receipts = db_query(transaction,
                             "DELETE FROM receipts WHERE key IN (SELECT key FROM receipts WHERE "
                             "created_at < $1 LIMIT $2)",
                             cell_integer(receipts_before), most);
    bool has_more = runs.count == EXPIRED_AT_ONCE || traces.changed == EXPIRED_AT_ONCE ||
                    receipts.changed == EXPIRED_AT_ONCE;
    if (!has_more) {
        db_send(transaction,
                "DELETE FROM letters WHERE sent_at < $1 "
                "AND NOT EXISTS (SELECT 1 FROM agents WHERE agents.id = letters.recipient)",
                cell_integer(before));
    }
    return has_more;
}
