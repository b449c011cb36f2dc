#include "schema/store/annotations.h"

#include "abml/value/json.h"

/* The goal or action whose rows are being written. */
typedef struct {
    Transaction *transaction;
    Cell document;
    Cell revision;
    Cell kind;
    Cell place;
} Owner;

static void add_reads(const Owner *owner, const Expr *expr)
{
    for (size_t i = 0; expr && i < expr->read_count; i++) {
        db_send(owner->transaction,
                "INSERT INTO expression_reads (document, revision, kind, owner, key) "
                "VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING",
                owner->document, owner->revision, owner->kind, owner->place,
                cell_text(name_text(expr->reads[i].whole)));
    }
}

static Cell term_cell(const Owner *owner, const Term *term)
{
    add_reads(owner, term->expr);
    return cell_text(term_text(owner->transaction->arena, term));
}

/* Returns the `when`. */
static Cell add_conditions(const Owner *owner, const Conditions *conditions)
{
    for (size_t i = 0; i < conditions->list.count; i++) {
        const Condition *condition = &conditions->list.items[i];
        Cell value = term_cell(owner, &condition->term);
        db_send(
            owner->transaction,
            "INSERT INTO conditions (document, revision, kind, owner, place, key, operator, value) "
            "VALUES ($1, $2, $3, $4, $5, $6, $7, $8)",
            owner->document, owner->revision, owner->kind, owner->place, cell_count(i),
            cell_text(name_text(condition->key->path.whole)),
            cell_string(comparison_symbol(condition->comparison)), value);
    }
    return conditions->when ? term_cell(owner, &(Term){.expr = conditions->when}) : (Cell){0};
}

static void add_effects(const Owner *owner, const Goap *goap)
{
    static const char *const operators[] = {
        [EFFECT_SET] = "=", [EFFECT_ADD] = "+", [EFFECT_SUBTRACT] = "-"};
    for (size_t i = 0; i < goap->effects.count; i++) {
        const Effect *effect = &goap->effects.items[i];
        Cell value = term_cell(owner, &effect->term);
        db_send(owner->transaction,
                "INSERT INTO effects (document, revision, owner, place, key, operator, value) "
                "VALUES ($1, $2, $3, $4, $5, $6, $7)",
                owner->document, owner->revision, owner->place, cell_count(i),
                cell_text(name_text(effect->key->path.whole)), cell_string(operators[effect->kind]),
                value);
    }
}

static Cell parameters_cell(Arena *arena, const Goap *goap)
{
    Object parameters = {0};
    for (size_t i = 0; i < goap->parameters.count; i++) {
        object_set(arena, &parameters, goap->parameters.items[i].name,
                   goap->parameters.items[i].written);
    }
    return parameters.names.count > 0
               ? cell_text(json_text(arena, value_object(arena, &parameters)))
               : (Cell){0};
}

void store_add_annotations(Transaction *transaction, const Document *document, int64_t revision)
{
    Owner owner = {
        transaction, cell_string(document->id), cell_integer(revision), cell_string("goal"), {0}};
    for (size_t i = 0; i < document->goals.count; i++) {
        const Goal *goal = &document->goals.items[i];
        owner.place = cell_count(i + 1);
        Cell when = add_conditions(&owner, &goal->conditions);
        Cell priority = term_cell(&owner, &goal->priority);
        db_send(transaction,
                "INSERT INTO goals (document, revision, place, name, priority, description, guard) "
                "VALUES ($1, $2, $3, $4, $5, $6, $7)",
                owner.document, owner.revision, owner.place, cell_string(goal->name), priority,
                cell_string(goal->description), when);
    }
    owner.kind = cell_string("action");
    for (size_t i = 0; i < document->actions.count; i++) {
        const Flow *flow = document->actions.items[i];
        owner.place = cell_count(i + 1);
        Cell when = add_conditions(&owner, &flow->goap->preconditions);
        Cell cost = term_cell(&owner, &flow->goap->cost);
        add_effects(&owner, flow->goap);
        db_send(transaction,
                "INSERT INTO actions (document, revision, place, name, cost, description, guard, "
                "parameters) "
                "VALUES ($1, $2, $3, $4, $5, $6, $7, $8)",
                owner.document, owner.revision, owner.place, cell_string(flow->name), cost,
                cell_string(flow->description), when,
                parameters_cell(transaction->arena, flow->goap));
    }
}

#define OF_THIS_ROW "x.document = t.document AND x.revision = t.revision AND x.owner = t.place"

/* An empty text stands for "any", so that each parameter has one type. */
#define FIND_IN(table, amount, parameters)                                                         \
    "SELECT t.document, t.revision, t.place, t.name, t." amount                                    \
    ", t.description, t.guard, " parameters " FROM documents d JOIN " table                        \
    " t ON t.document = d.id AND t.revision = coalesce($3, d.revision) "                           \
    "WHERE ($2 = '' OR d.id = $2) AND d.id >= $7 AND (d.id > $7 OR t.place > $8) AND ($4 = '' OR " \
    "t.name = $4) "                                                                                \
    "AND ($5 = '' OR EXISTS (SELECT 1 FROM conditions x WHERE " OF_THIS_ROW                        \
    " AND x.kind = $1 AND x.key = $5) "                                                            \
    "OR EXISTS (SELECT 1 FROM expression_reads x WHERE " OF_THIS_ROW                               \
    " AND x.kind = $1 AND x.key = $5)) "                                                           \
    "AND ($6 = '' OR EXISTS (SELECT 1 FROM effects x WHERE " OF_THIS_ROW " AND x.key = $6)) "      \
    "ORDER BY d.id, t.place LIMIT $9"

static Cell filter(const char *wanted)
{
    return cell_string(wanted ? wanted : "");
}

static ClauseRows read_clauses(Arena *arena, Rows rows)
{
    ClauseRows clauses = {0};
    for (size_t i = 0; i < rows.count; i++) {
        const Cell *row = rows_at(&rows, i);
        vec_push(arena, &clauses,
                 ((ClauseRow){row[0].text.data, row[1].text.data, row[2].text.data}));
    }
    return clauses;
}

static void find_clauses(Transaction *transaction, Cell kind, bool has_effects,
                         AnnotationRows *found)
{
    Arena *arena = transaction->arena;
    Rows *conditions = arena_array(arena, Rows, found->count);
    Rows *effects = arena_array(arena, Rows, found->count);
    for (size_t i = 0; i < found->count; i++) {
        Cell document = cell_string(found->items[i].document);
        Cell revision = cell_integer(found->items[i].revision);
        Cell place = cell_integer(found->items[i].place);
        db_ask(transaction, &conditions[i],
               "SELECT key, operator, value FROM conditions "
               "WHERE document = $1 AND revision = $2 AND kind = $3 AND owner = $4 ORDER BY place",
               document, revision, kind, place);
        if (has_effects) {
            db_ask(transaction, &effects[i],
                   "SELECT key, operator, value FROM effects "
                   "WHERE document = $1 AND revision = $2 AND owner = $3 ORDER BY place",
                   document, revision, place);
        }
    }
    bool is_read = db_wait(transaction);
    for (size_t i = 0; is_read && i < found->count; i++) {
        found->items[i].conditions = read_clauses(arena, conditions[i]);
        found->items[i].effects = read_clauses(arena, effects[i]);
    }
}

AnnotationRows store_find_annotations(Transaction *transaction, const AnnotationQuery *query)
{
    Arena *arena = transaction->arena;
    Cell kind = cell_string(query->wants_actions ? "action" : "goal");
    Rows rows =
        db_query(transaction,
                 query->wants_actions ? FIND_IN("actions", "cost", "t.parameters")
                                      : FIND_IN("goals", "priority", "NULL"),
                 kind, filter(query->document), cell_optional(query->revision), filter(query->name),
                 filter(query->reads), filter(query->writes), cell_string(query->after_document),
                 cell_integer(query->after_place), cell_count(query->limit));
    AnnotationRows found = {0};
    for (size_t i = 0; i < rows.count; i++) {
        const Cell *row = rows_at(&rows, i);
        AnnotationRow item = {
            .document = row[0].text.data,
            .revision = row[1].integer,
            .place = row[2].integer,
            .name = row[3].text.data,
            .amount = row[4].text,
            .description = row[5].text.data,
            .when = row[6].text.data,
            .parameters = row[7].text,
        };
        vec_push(arena, &found, item);
    }
    find_clauses(transaction, kind, query->wants_actions, &found);
    return found;
}
