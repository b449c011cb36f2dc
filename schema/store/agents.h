/* Agents, and the letters that wait for their next tick. */
#ifndef SCHEMA_STORE_AGENTS_H
#define SCHEMA_STORE_AGENTS_H

#include "schema/db/db.h"

typedef struct {
    const char *id; /* NULL if there is no such agent. */
    const char *document;
    int64_t revision;
    int64_t generation; /* Of that revision. */
    bool is_pinned;     /* It was put on this revision by number, and stays there. */
    int64_t seed;
    int64_t version;
    int64_t created_at; /* Tells it from an earlier agent with the same id. */
    int64_t last_seq;
    Text state;
} AgentRow;

typedef VEC(AgentRow) AgentRows;

AgentRow store_find_agent(Transaction *transaction, const char *id);

/* Creates the agent, or replaces `old`. A claim that `old` is still as it was read. */
bool store_put_agent(Transaction *transaction, const AgentRow *agent, const AgentRow *old);

/* Stores the agent's next state. A claim that none has been stored since this one was read. */
bool store_update_agent(Transaction *transaction, const AgentRow *agent, bool has_new_revision);

/* With its trace and letters. Returns whether there was one. */
bool store_delete_agent(Transaction *transaction, const char *id);

/* By id, without their states. `document` may be NULL. */
AgentRows store_list_agents(Transaction *transaction, const char *document, const char *after,
                            size_t limit);

typedef struct {
    const char *recipient;
    const char *id;
    int64_t sent_at;
    Text event;
} LetterRow;

typedef VEC(LetterRow) LetterRows;

void store_add_letter(Transaction *transaction, const LetterRow *letter);

/* An agent to look for, and what was found. */
typedef struct {
    const char *id; /* NULL to look for nothing. */
    size_t most_letters;
    AgentRow row;
    LetterRows letters; /* The oldest. */
} AgentLookup;

/* Reads them all without waiting for each. */
void store_find_agents(Transaction *transaction, AgentLookup *lookups, size_t count);

void store_delete_letter(Transaction *transaction, const LetterRow *letter);

#endif
