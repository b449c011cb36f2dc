/*
 * A document indexed for planning: who writes what, and what follows from what.
 *
 * A fluent is a part of the world that a search may have to track. The document's keys come first,
 * under their own indices, and then the computed variables that are not keys.
 */
#ifndef PLANNER_MODEL_DOMAIN_H
#define PLANNER_MODEL_DOMAIN_H

#include "planner/support/indices.h"
#include "planner/support/table_cache.h"

/* The actions that write a fluent are grouped by what they can do for a condition on it. */
enum {
    WRITERS_UNKNOWN, /* They may do anything. */
    WRITERS_RAISING,
    WRITERS_LOWERING,
    WRITERS_ASSIGNING, /* And one more group for each further value in `assigned`. */
};

typedef struct {
    const Path *path;
    const Key *key;           /* NULL if it is only a variable. */
    const Variable *computed; /* The computed variable that it is or lies within, if any. */
    bool can_change;

    VEC(Indices) writers;
    Map assigned;
    size_t first_group; /* The groups of all fluents are numbered, for those who mark them. */

    Indices inputs;     /* What `computed` reads. */
    Indices dependents; /* Those that have it as an input. */
} Fluent;

struct Domain {
    const Document *document;
    VEC(Fluent) fluents;
    size_t group_count;
    bool has_expressions; /* In any action or computed variable. */
    TableCache *cache;
};

static inline KeyType fluent_type(const Fluent *fluent)
{
    return fluent->key ? fluent->key->type : KEY_ANY;
}

Value fluent_get(const Fluent *fluent, const World *world);

/* A name that tells the value from every other that a fluent of this type can have. */
Name fluent_spell(Arena *arena, KeyType type, Value value);

/* Adds the fluents that are at, above or below the path. */
void domain_add_overlaps(const Domain *domain, Arena *arena, const Path *path, Indices *fluents);

/* The fluents that an expression reads, if there is one. `goap` has its parameters, or is NULL. */
Indices domain_reads(const Domain *domain, Arena *arena, const Expr *expr, const Goap *goap);

/* The changing fluents that the lists of a `for:` depend on, each once. */
Indices domain_list_inputs(const Domain *domain, Arena *arena, const Goap *goap);

bool domain_any_can_change(const Domain *domain, const Indices *fluents);

/* Whether the expression's value can differ between two states of a plan. */
bool domain_follows_state(const Domain *domain, Arena *arena, const Expr *expr, const Goap *goap);

/* The place of the parameter with this name, or NOT_FOUND. `goap` may be NULL. */
size_t goap_parameter(const Goap *goap, Name name);

/* Whether they are the same in every request. */
bool conditions_are_literal(const Conditions *conditions);
bool goap_is_literal(const Goap *goap);

#endif
