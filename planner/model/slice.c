/* Works backward from the goal. Each group of writers and each action is visited once. */
#include "planner/model/slice.h"

#define WORK_PER_ANNOTATION 30

typedef struct {
    Arena *arena;
    const Domain *domain;
    bool tracks_all_effects;

    Word *actions;
    Word *groups;
    Word *read;
    Word *tracked;
    Word *wanted_wholly;
    Indices pending_actions;
    Indices pending_fluents; /* Wanted wholly, and their writers and inputs not yet taken. */
} Slicer;

static void want_group(Slicer *slicer, const Fluent *fluent, size_t group)
{
    if (group >= fluent->writers.count || bits_have(slicer->groups, fluent->first_group + group)) {
        return;
    }
    bits_add(slicer->groups, fluent->first_group + group);
    const Indices *writers = &fluent->writers.items[group];
    for (size_t i = 0; i < writers->count; i++) {
        if (!bits_have(slicer->actions, writers->items[i])) {
            bits_add(slicer->actions, writers->items[i]);
            indices_push(slicer->arena, &slicer->pending_actions, writers->items[i]);
        }
    }
}

static void track(Slicer *slicer, size_t fluent)
{
    bits_add(slicer->read, fluent);
    bits_add(slicer->tracked, fluent);
}

/* Any change to the fluent may help. */
static void want_wholly(Slicer *slicer, size_t fluent)
{
    track(slicer, fluent);
    if (!bits_have(slicer->wanted_wholly, fluent)) {
        bits_add(slicer->wanted_wholly, fluent);
        indices_push(slicer->arena, &slicer->pending_fluents, fluent);
    }
}

static void want_inputs(Slicer *slicer, const Indices *inputs)
{
    for (size_t i = 0; i < inputs->count; i++) {
        bits_add(slicer->read, inputs->items[i]);
        if (slicer->domain->fluents.items[inputs->items[i]].can_change) {
            want_wholly(slicer, inputs->items[i]);
        }
    }
}

static void want_expression(Slicer *slicer, const Expr *expr, const Goap *goap)
{
    if (expr) {
        Indices reads = domain_reads(slicer->domain, slicer->arena, expr, goap);
        want_inputs(slicer, &reads);
    }
}

static void want_direction(Slicer *slicer, const Fluent *fluent, Comparison comparison)
{
    if (comparison != COMPARE_LT && comparison != COMPARE_LE) {
        want_group(slicer, fluent, WRITERS_RAISING);
    }
    if (comparison != COMPARE_GT && comparison != COMPARE_GE) {
        want_group(slicer, fluent, WRITERS_LOWERING);
    }
}

static void want_value(Slicer *slicer, const Fluent *fluent, Value value)
{
    size_t place =
        map_find(&fluent->assigned, fluent_spell(slicer->arena, fluent_type(fluent), value));
    if (place != NOT_FOUND) {
        want_group(slicer, fluent, WRITERS_ASSIGNING + place);
    }
}

static void want_condition(Slicer *slicer, const Condition *condition)
{
    const Key *key = condition->key;
    if (key->index == NOT_FOUND) {
        Indices overlaps = {0};
        domain_add_overlaps(slicer->domain, slicer->arena, &key->path, &overlaps);
        want_inputs(slicer, &overlaps);
        return;
    }
    const Fluent *fluent = &slicer->domain->fluents.items[key->index];
    Value value = condition->term.literal;
    bool is_equality = condition->comparison == COMPARE_EQ;
    track(slicer, key->index);
    want_group(slicer, fluent, WRITERS_UNKNOWN);
    if (key->type == KEY_NUMBER && !fluent->computed) {
        want_direction(slicer, fluent, condition->comparison);
    } else if (fluent->computed || condition->term.expr ||
               (key->type != KEY_BOOL && !is_equality)) {
        want_wholly(slicer, key->index);
    } else {
        want_value(slicer, fluent, is_equality ? value : value_bool(!value.boolean));
    }
}

static void want_conditions(Slicer *slicer, const Conditions *conditions, const Goap *goap)
{
    for (size_t i = 0; i < conditions->list.count; i++) {
        want_condition(slicer, &conditions->list.items[i]);
        want_expression(slicer, conditions->list.items[i].term.expr, goap);
    }
    want_expression(slicer, conditions->when, goap);
}

static void visit_action(Slicer *slicer, const Goap *goap)
{
    want_conditions(slicer, &goap->preconditions, goap);
    want_expression(slicer, goap->cost.expr, goap);
    if (goap->parameters.count > 0) {
        Indices inputs = domain_list_inputs(slicer->domain, slicer->arena, goap);
        want_inputs(slicer, &inputs);
    }
    for (size_t i = 0; slicer->tracks_all_effects && i < goap->effects.count; i++) {
        want_wholly(slicer, goap->effects.items[i].key->index);
    }
}

static void visit_fluent(Slicer *slicer, const Fluent *fluent)
{
    for (size_t group = 0; group < fluent->writers.count; group++) {
        want_group(slicer, fluent, group);
    }
    want_inputs(slicer, &fluent->inputs);
}

static const Goap *goap_at(const Slicer *slicer, size_t action)
{
    return slicer->domain->document->actions.items[action]->goap;
}

static void visit_pending(Slicer *slicer, Meter *meter)
{
    Indices *actions = &slicer->pending_actions;
    Indices *fluents = &slicer->pending_fluents;
    while (actions->count > 0 || fluents->count > 0) {
        if (fluents->count > 0) {
            visit_fluent(slicer, &slicer->domain->fluents.items[fluents->items[--fluents->count]]);
            continue;
        }
        const Goap *goap = goap_at(slicer, actions->items[--actions->count]);
        meter_charge(meter, WORK_PER_ANNOTATION * (1 + goap->preconditions.list.count));
        visit_action(slicer, goap);
    }
}

static Indices members(Arena *arena, const Word *bits, size_t count)
{
    Indices indices = {0};
    for (size_t place = 0; place < words_for(count); place++) {
        for (Word word = bits[place]; word != 0;) {
            size_t index = bits_take(&word, place);
            if (index < count) {
                indices_push(arena, &indices, index);
            }
        }
    }
    return indices;
}

/* What an effect's expression reads matters only once its key does, which may turn out late. */
static void want_tracked_effects(Slicer *slicer, Meter *meter)
{
    Indices actions =
        members(slicer->arena, slicer->actions, slicer->domain->document->actions.count);
    for (size_t i = 0; i < actions.count; i++) {
        const Goap *goap = goap_at(slicer, actions.items[i]);
        meter_charge(meter, WORK_PER_ANNOTATION * goap->effects.count);
        for (size_t j = 0; j < goap->effects.count; j++) {
            if (bits_have(slicer->tracked, goap->effects.items[j].key->index)) {
                want_expression(slicer, goap->effects.items[j].term.expr, goap);
            }
        }
    }
}

const Slice *slice_create(Arena *arena, const Domain *domain, const Conditions *goal,
                          bool tracks_all_effects, Meter *meter)
{
    const Document *document = domain->document;
    Arena *scratch = arena_create_child(arena, 0);
    size_t fluent_words = words_for(domain->fluents.count);
    Slicer slicer = {
        .arena = scratch,
        .domain = domain,
        .tracks_all_effects = tracks_all_effects,
        .actions = arena_array(scratch, Word, words_for(document->actions.count)),
        .groups = arena_array(scratch, Word, words_for(domain->group_count)),
        .read = arena_array(scratch, Word, fluent_words),
        .tracked = arena_array(scratch, Word, fluent_words),
        .wanted_wholly = arena_array(scratch, Word, fluent_words),
    };
    want_conditions(&slicer, goal, NULL);
    do {
        visit_pending(&slicer, meter);
        if (domain->has_expressions) {
            want_tracked_effects(&slicer, meter);
        }
    } while (slicer.pending_fluents.count > 0);

    Slice *slice = arena_new(arena, Slice);
    slice->actions = members(arena, slicer.actions, document->actions.count);
    slice->tracked = members(arena, slicer.tracked, domain->fluents.count);
    slice->keys = members(arena, slicer.read, document->keys.count);
    slice->is_literal = conditions_are_literal(goal);
    for (size_t i = 0; i < slice->actions.count; i++) {
        slice->is_literal &= goap_is_literal(goap_at(&slicer, slice->actions.items[i]));
    }
    arena_destroy(scratch);
    return slice;
}

size_t slice_place(const Slice *slice, size_t fluent)
{
    size_t low = 0;
    for (size_t high = slice->tracked.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (slice->tracked.items[middle] < fluent) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < slice->tracked.count && slice->tracked.items[low] == fluent ? low : NOT_FOUND;
}
