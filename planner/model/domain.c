#include "planner/model/domain.h"

#include "abml/value/json.h"
#include "planner/annotation.h"

/* A goal takes a place for its slice, its task and each size of its tables. */
#define CACHE_PLACES_PER_GOAL 16
#define CACHE_PLACES_TO_SPARE 256

Value fluent_get(const Fluent *fluent, const World *world)
{
    return fluent->key ? world->values[fluent->key->index]
                       : path_get(&world->root.variables, fluent->path);
}

Name fluent_spell(Arena *arena, KeyType type, Value value)
{
    if (type == KEY_TEXT) {
        return name_of_text(value_as_text(value));
    }
    if (type == KEY_BOOL) {
        return name_of(value.boolean ? "true" : "false");
    }
    return name_of_text(json_text_exact(arena, value));
}

static void add_leaves(Arena *arena, Value tree, Indices *fluents)
{
    if (tree.type == VALUE_NUMBER) {
        indices_push(arena, fluents, (size_t)tree.number);
    }
    for (size_t i = 0; tree.type == VALUE_OBJECT && i < tree.object->names.count; i++) {
        add_leaves(arena, tree.object->values[i], fluents);
    }
}

void domain_add_overlaps(const Domain *domain, Arena *arena, const Path *path, Indices *fluents)
{
    Value tree = domain->document->key_tree;
    for (size_t i = 0; i < path->count && tree.type == VALUE_OBJECT; i++) {
        const Value *branch = object_find(tree.object, path->parts[i]);
        tree = branch ? *branch : value_null();
    }
    add_leaves(arena, tree, fluents);
    for (size_t i = domain->document->keys.count; i < domain->fluents.count; i++) {
        const Path *other = domain->fluents.items[i].path;
        if (name_equal(other->parts[0], path->parts[0]) &&
            paths_overlap(name_text(other->whole), name_text(path->whole))) {
            indices_push(arena, fluents, i);
        }
    }
}

size_t goap_parameter(const Goap *goap, Name name)
{
    for (size_t i = 0; goap && i < goap->parameters.count; i++) {
        if (name_equal(goap->parameters.items[i].name, name)) {
            return i;
        }
    }
    return NOT_FOUND;
}

/* `document.x` reads the world's x even where a parameter has that name. */
static bool looks_past_parameters(const Expr *expr)
{
    for (size_t i = 0; i < expr->bytecode.length; i++) {
        if (expr->bytecode.code[i].op == OP_LOAD_ROOT) {
            return true;
        }
    }
    return false;
}

Indices domain_reads(const Domain *domain, Arena *arena, const Expr *expr, const Goap *goap)
{
    Indices fluents = {0};
    for (size_t i = 0; expr && i < expr->read_count; i++) {
        const Path *path = &expr->reads[i];
        if (goap_parameter(goap, path->parts[0]) == NOT_FOUND || looks_past_parameters(expr)) {
            domain_add_overlaps(domain, arena, path, &fluents);
        }
    }
    return fluents;
}

typedef struct {
    const Domain *domain;
    Arena *arena;
    Goap earlier; /* It has only the parameters that the list at hand can read. */
    Map seen;
    Indices inputs;
} ListSurvey;

/* Every key is in the world from the start, so no effect changes the names of an object. */
static bool reads_only_names(Arena *arena, const Ast *ast)
{
    return ast->kind == AST_CALL && text_is(name_text(ast->name), "keys") &&
           ast->child_count == 1 && ast_path(arena, ast->children[0]);
}

static void survey_expr(ListSurvey *survey, const Expr *expr)
{
    Indices reads = domain_reads(survey->domain, survey->arena, expr, &survey->earlier);
    for (size_t i = 0; i < reads.count; i++) {
        const Fluent *fluent = &survey->domain->fluents.items[reads.items[i]];
        bool matters = fluent->computed || !reads_only_names(survey->arena, expr->ast);
        if (matters && fluent->can_change &&
            map_add_new(survey->arena, &survey->seen, fluent->path->whole)) {
            indices_push(survey->arena, &survey->inputs, reads.items[i]);
        }
    }
}

static void survey_formula(ListSurvey *survey, const Formula *formula)
{
    for (size_t i = 0; formula->template && i < formula->template->count; i++) {
        survey_expr(survey, formula->template->pieces[i].expr);
    }
    for (size_t i = 0; formula->kind >= FORMULA_LIST && i < formula->count; i++) {
        survey_formula(survey, formula->parts[i]);
    }
}

Indices domain_list_inputs(const Domain *domain, Arena *arena, const Goap *goap)
{
    ListSurvey survey = {domain, arena, .earlier = *goap};
    for (size_t i = 0; i < goap->parameters.count; i++) {
        survey.earlier.parameters.count = i;
        survey_formula(&survey, goap->parameters.items[i].values);
    }
    return survey.inputs;
}

bool domain_any_can_change(const Domain *domain, const Indices *fluents)
{
    for (size_t i = 0; i < fluents->count; i++) {
        if (domain->fluents.items[fluents->items[i]].can_change) {
            return true;
        }
    }
    return false;
}

bool domain_follows_state(const Domain *domain, Arena *arena, const Expr *expr, const Goap *goap)
{
    Indices reads = domain_reads(domain, arena, expr, goap);
    return domain_any_can_change(domain, &reads);
}

bool conditions_are_literal(const Conditions *conditions)
{
    for (size_t i = 0; i < conditions->list.count; i++) {
        const Condition *condition = &conditions->list.items[i];
        if (condition->term.expr || condition->key->index == NOT_FOUND) {
            return false;
        }
    }
    return !conditions->when;
}

bool goap_is_literal(const Goap *goap)
{
    for (size_t i = 0; i < goap->effects.count; i++) {
        if (goap->effects.items[i].term.expr) {
            return false;
        }
    }
    return goap->parameters.count == 0 && !goap->cost.expr &&
           conditions_are_literal(&goap->preconditions);
}

static void add_fluents(Arena *arena, Domain *domain)
{
    const Document *document = domain->document;
    vec_reserve(arena, &domain->fluents, document->keys.count);
    for (size_t i = 0; i < document->keys.count; i++) {
        const Key *key = document->keys.items[i];
        Fluent fluent = {.path = &key->path, .key = key};
        fluent.computed = key->variable && key->variable->computed ? key->variable : NULL;
        vec_push(arena, &domain->fluents, fluent);
    }
    for (size_t i = 0; i < document->variables.count; i++) {
        const Variable *variable = document->variables.items[i];
        if (variable->computed && !variable->key) {
            Fluent fluent = {.path = &variable->path, .computed = variable};
            vec_push(arena, &domain->fluents, fluent);
        }
    }
}

static size_t group_of(Arena *arena, Fluent *fluent, const Effect *effect)
{
    const Key *key = effect->key;
    if (effect->term.expr) {
        return WRITERS_UNKNOWN;
    }
    if (key->type != KEY_NUMBER) {
        Name value = fluent_spell(arena, key->type, effect->term.literal);
        return WRITERS_ASSIGNING + map_add(arena, &fluent->assigned, value);
    }

    /* Adding to a number that starts above its maximum lowers it, and the other way round. */
    Decimal delta = effect_delta(effect);
    if (effect->kind == EFFECT_SET || delta == 0 || (delta > 0 ? key->has_max : key->has_min)) {
        return WRITERS_UNKNOWN;
    }
    return delta > 0 ? WRITERS_RAISING : WRITERS_LOWERING;
}

static void add_writer(Arena *arena, Domain *domain, size_t action, const Effect *effect)
{
    Fluent *fluent = &domain->fluents.items[effect->key->index];
    size_t group = group_of(arena, fluent, effect);
    while (fluent->writers.count <= group) {
        vec_push(arena, &fluent->writers, (Indices){0});
    }
    indices_push(arena, &fluent->writers.items[group], action);
}

static void link_inputs(Arena *arena, Domain *domain, size_t index)
{
    Fluent *fluent = &domain->fluents.items[index];
    fluent->inputs = domain_reads(domain, arena, fluent->computed->computed, NULL);
    for (size_t i = 0; i < fluent->inputs.count; i++) {
        indices_push(arena, &domain->fluents.items[fluent->inputs.items[i]].dependents, index);
    }
}

static void mark_changing(Arena *arena, Domain *domain)
{
    Indices pending = {0};
    for (size_t i = 0; i < domain->fluents.count; i++) {
        if (domain->fluents.items[i].writers.count > 0) {
            indices_push(arena, &pending, i);
        }
    }
    while (pending.count > 0) {
        Fluent *fluent = &domain->fluents.items[pending.items[--pending.count]];
        for (size_t i = 0; !fluent->can_change && i < fluent->dependents.count; i++) {
            indices_push(arena, &pending, fluent->dependents.items[i]);
        }
        fluent->can_change = true;
    }
}

Domain *domain_compile(Arena *arena, const Document *document, TableBudget *tables)
{
    Domain *domain = arena_new(arena, Domain);
    domain->document = document;
    add_fluents(arena, domain);
    for (size_t i = 0; i < document->actions.count; i++) {
        const Goap *goap = document->actions.items[i]->goap;
        domain->has_expressions |= !goap_is_literal(goap);
        for (size_t j = 0; j < goap->effects.count; j++) {
            add_writer(arena, domain, i, &goap->effects.items[j]);
        }
    }
    for (size_t i = 0; i < domain->fluents.count; i++) {
        Fluent *fluent = &domain->fluents.items[i];
        fluent->first_group = domain->group_count;
        domain->group_count += fluent->writers.count;
        if (fluent->computed) {
            domain->has_expressions = true;
            link_inputs(arena, domain, i);
        }
    }
    mark_changing(arena, domain);
    size_t places = CACHE_PLACES_TO_SPARE + CACHE_PLACES_PER_GOAL * document->goals.count;
    domain->cache = table_cache_create(arena, places, tables);
    return domain;
}
