#include "schema/store/agents.h"

#include "schema/store/traces.h"

#define SUMMARY_COLUMNS \
    "id, document, revision, is_pinned, seed, version, created_at, last_seq, generation"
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
        .generation = row[8].integer,
    };
}

static void read_lookup(Arena *arena, AgentLookup *lookup, const Rows *agent, const Rows *letters)
{
    if (agent->count > 0) {
        lookup->row = read_summary(rows_at(agent, 0));
        lookup->row.state = rows_at(agent, 0)[9].text;
    }
    for (size_t i = 0; i < letters->count; i++) {
        const Cell *row = rows_at(letters, i);
        vec_push(arena, &lookup->letters,
                 ((LetterRow){lookup->id, row[0].text.data, row[1].integer, row[2].text}));
    }
}

void store_find_agents(Transaction *transaction, AgentLookup *lookups, size_t count)
{
    Rows *agents = arena_array(transaction->arena, Rows, count);
    Rows *letters = arena_array(transaction->arena, Rows, count);
    for (size_t i = 0; i < count; i++) {
        if (lookups[i].id) {
            db_ask(transaction, &agents[i],
                   "SELECT " SUMMARY_COLUMNS ", state FROM agents WHERE id = $1",
                   cell_string(lookups[i].id));
        }
        if (lookups[i].id && lookups[i].most_letters > 0) {
            db_ask(transaction, &letters[i],
                   "SELECT id, sent_at, event FROM letters WHERE recipient = $1 "
                   "ORDER BY id LIMIT $2",
                   cell_string(lookups[i].id), cell_count(lookups[i].most_letters));
        }
    }
    bool is_read = db_wait(transaction);
    for (size_t i = 0; is_read && i < count; i++) {
        read_lookup(transaction->arena, &lookups[i], &agents[i], &letters[i]);
    }
}

AgentRow store_find_agent(Transaction *transaction, const char *id)
{
    AgentLookup lookup = {.id = id};
    store_find_agents(transaction, &lookup, 1);
    return lookup.row;
}

bool store_put_agent(Transaction *transaction, const AgentRow *agent, const AgentRow *old)
{
    if (old->id) {
        return db_claim(transaction,
                        "UPDATE agents SET document = $4, revision = $5, is_pinned = $6, "
                        "seed = $7, version = version + 1, created_at = $8, last_seq = $9, "
                        "generation = $10, state = $11 " AS_IT_WAS_READ,
                        cell_string(old->id), cell_integer(old->version),
                        cell_integer(old->created_at), cell_string(agent->document),
                        cell_integer(agent->revision), cell_integer(agent->is_pinned),
                        cell_integer(agent->seed), cell_integer(agent->created_at),
                        cell_integer(agent->last_seq), cell_integer(agent->generation),
                        cell_text(agent->state));
    }
    return db_claim(
        transaction,
        "INSERT INTO agents (" SUMMARY_COLUMNS ", state) "
        "VALUES ($1, $2, $3, $4, $5, 1, $6, $7, $8, $9) ON CONFLICT DO NOTHING",
        cell_string(agent->id), cell_string(agent->document), cell_integer(agent->revision),
        cell_integer(agent->is_pinned), cell_integer(agent->seed), cell_integer(agent->created_at),
        cell_integer(agent->last_seq), cell_integer(agent->generation), cell_text(agent->state));
}

bool store_update_agent(Transaction *transaction, const AgentRow *agent, bool has_new_revision)
{
    /* Setting the revision looks up its foreign key, which the usual tick can do without. */
    if (has_new_revision) {
        db_send(transaction, "UPDATE agents SET revision = $4, generation = $5 " AS_IT_WAS_READ,
                cell_string(agent->id), cell_integer(agent->version),
                cell_integer(agent->created_at), cell_integer(agent->revision),
                cell_integer(agent->generation));
    }
    return db_claim(
        transaction,
        "UPDATE agents SET version = version + 1, last_seq = $4, state = $5 " AS_IT_WAS_READ,
        cell_string(agent->id), cell_integer(agent->version), cell_integer(agent->created_at),
        cell_integer(agent->last_seq), cell_text(agent->state));
}

bool store_delete_agent(Transaction *transaction, const char *id)
{
    bool existed =
        db_query(transaction, "DELETE FROM agents WHERE id = $1", cell_string(id)).changed == 1;
    db_send(transaction, "DELETE FROM letters WHERE recipient = $1", cell_string(id));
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
    db_send(transaction,
            "INSERT INTO letters (recipient, id, sent_at, event) VALUES ($1, $2, $3, $4)",
            cell_string(letter->recipient), cell_string(letter->id), cell_integer(letter->sent_at),
            cell_text(letter->event));
}

void store_delete_letter(Transaction *transaction, const LetterRow *letter)
{
    db_send(transaction, "DELETE FROM letters WHERE recipient = $1 AND id = $2",
            cell_string(letter->recipient), cell_string(letter->id));
}
