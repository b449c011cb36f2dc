#include "schema/store/agents.h"

#include "schema/store/traces.h"

#define SUMMARY_COLUMNS "id, document, revision, is_pinned, seed, version, created_at, last_seq"
#define AS_IT_WAS_READ "WHERE id = $1 AND version = $2 AND created_at = $3"

static AgentRow read_summary(const Cell *row)
{
    return (AgentRow){
        .id = row[0].text.data,
        .document = row[1].text.data,
        .revision = row[2].integer,
        .is_pinned = row[3].integer != 0,
        .seed = row[4].integer,
        .version = row[5].integer,
        .created_at = row[6].integer,
        .last_seq = row[7].integer,
    };
}

AgentRow store_find_agent(Transaction *transaction, const char *id)
{
    Rows rows = db_query(transaction, "SELECT " SUMMARY_COLUMNS ", state FROM agents WHERE id = $1",
                         cell_string(id));
    if (rows.count == 0) {
        return (AgentRow){0};
    }
    AgentRow agent = read_summary(rows_at(&rows, 0));
    agent.state = rows_at(&rows, 0)[8].text;
    return agent;
}

bool store_put_agent(Transaction *transaction, const AgentRow *agent, const AgentRow *old)
{
    if (old->id && db_query(transaction, "DELETE FROM agents " AS_IT_WAS_READ, cell_string(old->id),
                            cell_integer(old->version), cell_integer(old->created_at))
                           .changed != 1) {
        return false;
    }
    return db_query(transaction,
                    "INSERT INTO agents (" SUMMARY_COLUMNS
                    ", state) VALUES ($1, $2, $3, $4, $5, 1, $6, $7, $8) "
                    "ON CONFLICT DO NOTHING",
                    cell_string(agent->id), cell_string(agent->document),
                    cell_integer(agent->revision), cell_integer(agent->is_pinned),
                    cell_integer(agent->seed), cell_integer(agent->created_at),
                    cell_integer(agent->last_seq), cell_text(agent->state))
               .changed == 1;
}

bool store_update_agent(Transaction *transaction, const AgentRow *agent, bool has_new_revision)
{
    /* Setting the revision looks up its foreign key, which the usual tick can do without. */
    if (has_new_revision) {
        db_query(transaction, "UPDATE agents SET revision = $4 " AS_IT_WAS_READ,
                 cell_string(agent->id), cell_integer(agent->version),
                 cell_integer(agent->created_at), cell_integer(agent->revision));
    }
    return db_query(
               transaction,
               "UPDATE agents SET version = version + 1, last_seq = $4, state = $5 " AS_IT_WAS_READ,
               cell_string(agent->id), cell_integer(agent->version),
               cell_integer(agent->created_at), cell_integer(agent->last_seq),
               cell_text(agent->state))
               .changed == 1;
}

bool store_delete_agent(Transaction *transaction, const char *id)
{
    bool existed =
        db_query(transaction, "DELETE FROM agents WHERE id = $1", cell_string(id)).changed == 1;
    db_query(transaction, "DELETE FROM letters WHERE recipient = $1", cell_string(id));
    store_delete_trace(transaction, trace_owner(transaction->arena, OWNER_AGENT, id));
    return existed;
}

#define LIST_AGENTS(of_document)                                                                  \
    "SELECT " SUMMARY_COLUMNS " FROM agents WHERE " of_document " AND id > $2 ORDER BY id LIMIT " \
    "$3"

AgentRows store_list_agents(Transaction *transaction, const char *document, const char *after,
                            size_t limit)
{
    Rows rows =
        db_query(transaction, document ? LIST_AGENTS("document = $1") : LIST_AGENTS("$1 = ''"),
                 cell_string(document ? document : ""), cell_string(after), cell_count(limit));
    AgentRows agents = {0};
    for (size_t i = 0; i < rows.count; i++) {
        vec_push(transaction->arena, &agents, read_summary(rows_at(&rows, i)));
    }
    return agents;
}

void store_add_letter(Transaction *transaction, const LetterRow *letter)
{
    db_query(transaction,
             "INSERT INTO letters (recipient, id, sent_at, event) VALUES ($1, $2, $3, $4)",
             cell_string(letter->recipient), cell_string(letter->id), cell_integer(letter->sent_at),
             cell_text(letter->event));
}

LetterRows store_find_letters(Transaction *transaction, const char *recipient, size_t limit)
{
    Rows rows =
        db_query(transaction,
                 "SELECT id, sent_at, event FROM letters WHERE recipient = $1 ORDER BY id LIMIT $2",
                 cell_string(recipient), cell_count(limit));
    LetterRows letters = {0};
    for (size_t i = 0; i < rows.count; i++) {
        const Cell *row = rows_at(&rows, i);
        vec_push(transaction->arena, &letters,
                 ((LetterRow){recipient, row[0].text.data, row[1].integer, row[2].text}));
    }
    return letters;
}

void store_delete_letter(Transaction *transaction, const LetterRow *letter)
{
    db_query(transaction, "DELETE FROM letters WHERE recipient = $1 AND id = $2",
             cell_string(letter->recipient), cell_string(letter->id));
}
