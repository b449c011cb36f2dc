/*
 * Rules about goals and actions. Any key may start with any value, so these do not search: they
 * ask whether an effect could ever move a key the way that a condition wants.
 */
#include "abml/lint/linter.h"

static const char *describe(const Linter *linter, const Condition *condition)
{
    return string_format(linter->arena, "%s %s", condition->key->path.whole.data,
                         text_excerpt(linter->arena, condition_text(linter->arena, condition)));
}

static bool is_read_by_expression(const Linter *linter, const Key *key)
{
    return key->path.count == 1 && lint_name(linter, key->path.whole)->reads.count > 0;
}

static bool is_one_sided(const Linter *linter, const Key *key)
{
    const KeyFacts *facts = &linter->keys[key->index];
    return facts->providers.count == 0 || !(facts->is_tested || is_read_by_expression(linter, key));
}

/* Of two keys that look alike, the slip is the one that is less at home in the document. */
static bool is_slip_for(const Linter *linter, const Key *key, Name other_name)
{
    const Key *other = document_key(linter->document, name_text(other_name));
    size_t users = linter->keys[key->index].user_count;
    if (!other || other->variable) {
        return is_one_sided(linter, key) || users == 1;
    }
    const KeyFacts *facts = &linter->keys[key->index];
    const KeyFacts *others = &linter->keys[other->index];
    if (!is_one_sided(linter, key)) {
        return users == 1 && others->user_count > 1;
    }
    if (!is_one_sided(linter, other)) {
        return true;
    }
    bool complete_each_other = facts->is_tested != others->is_tested;
    return users < others->user_count ||
           (users == others->user_count && complete_each_other && key->index > other->index);
}

void lint_similar_keys(Linter *linter)
{
    const Document *document = linter->document;
    Lookalikes known = {.arena = linter->arena};
    for (size_t i = 0; i < document->variables.count; i++) {
        lookalikes_add(&known, document->variable_names.names[i]);
    }
    for (size_t i = 0; i < document->keys.count; i++) {
        lookalikes_add(&known, document->key_names.names[i]);
    }
    for (size_t i = 0; i < document->keys.count; i++) {
        const Key *key = document->keys.items[i];
        KeyFacts *facts = &linter->keys[i];
        Names alike = key->variable ? (Names){0} : lookalikes_find(&known, key->path.whole);
        for (size_t j = 0; j < alike.count && !facts->is_misspelt; j++) {
            facts->is_misspelt = is_slip_for(linter, key, alike.items[j]);
            if (facts->is_misspelt) {
                lint_report(linter, facts->first_use,
                            "the key '%s' is one letter away from another; did you mean '%s'?",
                            key->path.whole.data, alike.items[j].data);
            }
        }
    }
}

static bool is_floor(const Condition *condition)
{
    return condition->comparison == COMPARE_GT || condition->comparison == COMPARE_GE;
}

static bool is_ceiling(const Condition *condition)
{
    return condition->comparison == COMPARE_LT || condition->comparison == COMPARE_LE;
}

static bool contradict(const Condition *a, const Condition *b)
{
    if (a->term.expr || b->term.expr) {
        return false;
    }
    if (a->comparison == COMPARE_EQ || b->comparison == COMPARE_EQ) {
        return a->comparison == COMPARE_EQ ? !lint_holds_of(b, &a->term)
                                           : !lint_holds_of(a, &b->term);
    }
    bool are_opposed = (is_floor(a) && is_ceiling(b)) || (is_ceiling(a) && is_floor(b));
    return are_opposed && !(lint_holds_of(a, &b->term) && lint_holds_of(b, &a->term));
}

static void check_consistency(Linter *linter, const Conditions *conditions)
{
    const Condition *list = conditions->list.items;
    for (size_t i = 0; i < conditions->list.count; i++) {
        for (size_t j = i; j-- > 0 && list[j].key == list[i].key && lint_can_afford(linter, 1);) {
            if (contradict(&list[j], &list[i])) {
                lint_report(linter, list[i].at, "'%s' cannot hold together with '%s'",
                            describe(linter, &list[i]), describe(linter, &list[j]));
                break;
            }
        }
    }
}

void lint_impossible_conditions(Linter *linter)
{
    const Document *document = linter->document;
    for (size_t i = 0; i < document->goals.count; i++) {
        check_consistency(linter, &document->goals.items[i].conditions);
    }
    for (size_t i = 0; i < document->actions.count; i++) {
        check_consistency(linter, &document->actions.items[i]->goap->preconditions);
    }
}

static const char *explain_unprovided(Linter *linter, const Condition *condition)
{
    const KeyFacts *facts = &linter->keys[condition->key->index];
    if (facts->providers.count == 0) {
        return string_format(linter->arena, "no action changes '%s'",
                             condition->key->path.whole.data);
    }
    bool wants_word = condition->key->type == KEY_TEXT && condition->comparison == COMPARE_EQ;
    return string_format(
        linter->arena, "no action brings about '%s'%s", describe(linter, condition),
        wants_word ? lint_hint(linter, value_as_text(condition->term.literal), &facts->assigned)
                   : "");
}

/* A condition that holds at the start is something to keep, and needs no action to bring it. */
static bool may_hold_at_start(const Linter *linter, const Condition *condition)
{
    const Key *key = condition->key;
    const NameFacts *name = lint_name(linter, key->path.parts[0]);
    bool is_changed = linter->keys[key->index].providers.count > 0;
    return key->variable || name->is_required ||
           (is_changed && lint_holds_of(condition, &(Term){.literal = key_zero(key->type)}));
}

/* In `[">= 2", "< 8"]` an action that raises the key serves the range as a whole. */
static bool is_part_of_provided_range(const Linter *linter, const Conditions *conditions, size_t i)
{
    const Condition *list = conditions->list.items;
    return (i > 0 && list[i - 1].key == list[i].key && lint_is_provided(linter, &list[i - 1])) ||
           (i + 1 < conditions->list.count && list[i + 1].key == list[i].key &&
            lint_is_provided(linter, &list[i + 1]));
}

static void check_goal(Linter *linter, const Goal *goal)
{
    const Conditions *conditions = &goal->conditions;
    bool can_be_worked_on = conditions->when != NULL;
    for (size_t i = 0; i < conditions->list.count; i++) {
        can_be_worked_on |= lint_is_provided(linter, &conditions->list.items[i]);
    }
    for (size_t i = 0; i < conditions->list.count; i++) {
        const Condition *condition = &conditions->list.items[i];
        if (lint_is_circular(linter, condition)) {
            lint_report(linter, condition->at,
                        "no plan can reach the goal '%s': the actions that lead to '%s' wait for "
                        "each other's effects, in a circle",
                        goal->name, condition->key->path.whole.data);
        } else if (!lint_is_provided(linter, condition) &&
                   !is_part_of_provided_range(linter, conditions, i) &&
                   !(can_be_worked_on && may_hold_at_start(linter, condition))) {
            lint_report(linter, condition->at, "no plan can reach the goal '%s': %s", goal->name,
                        explain_unprovided(linter, condition));
        }
    }
}

void lint_unreachable_goals(Linter *linter)
{
    lint_find_circles(linter);
    for (size_t i = 0; i < linter->document->goals.count; i++) {
        check_goal(linter, &linter->document->goals.items[i]);
    }
}

static bool is_accounted_for(const Linter *linter, const Condition *condition)
{
    const Key *key = condition->key;
    const KeyFacts *facts = &linter->keys[key->index];

    /* What a goal wants changed, as hunger is, plainly comes from the world. */
    bool is_need = facts->is_in_goal && (key->type != KEY_TEXT || facts->providers.count == 0);
    return is_need || facts->is_misspelt || may_hold_at_start(linter, condition) ||
           lint_name(linter, key->path.parts[0])->setters.count > 0 ||
           lint_is_provided(linter, condition);
}

void lint_unprovided_preconditions(Linter *linter)
{
    const Document *document = linter->document;

    /* Without goals the actions are a library's, and what they need is up to its importers. */
    for (size_t i = 0; document->goals.count > 0 && i < document->actions.count; i++) {
        const Conditions *conditions = &document->actions.items[i]->goap->preconditions;
        for (size_t j = 0; j < conditions->list.count; j++) {
            const Condition *condition = &conditions->list.items[j];
            if (!is_accounted_for(linter, condition) &&
                !is_part_of_provided_range(linter, conditions, j)) {
                lint_report(linter, condition->at, "the context does not declare this key, and %s",
                            explain_unprovided(linter, condition));
            }
        }
    }
}

/* Whether repeating the effect will, or might, make the precondition false. */
static bool uses_up(const Effect *effect, const Condition *condition)
{
    if (condition->term.expr || (condition->key->variable && condition->key->variable->computed)) {
        return true;
    }
    if (effect->key != condition->key) {
        return false;
    }
    if (effect->kind == EFFECT_SET) {
        return effect->term.expr || !lint_holds_of(condition, &effect->term);
    }
    return effect->term.expr ||
           !(effect->kind == EFFECT_ADD ? is_floor(condition) : is_ceiling(condition));
}

/* An effect that changes its key anew each time, however often the action is repeated. */
static const Effect *find_endless_effect(Linter *linter, const Goap *goap)
{
    const Conditions *preconditions = &goap->preconditions;
    const Effect *endless = NULL;
    if (preconditions->when ||
        !lint_can_afford(linter, goap->effects.count * preconditions->list.count)) {
        return NULL;
    }
    for (size_t i = 0; i < goap->effects.count; i++) {
        const Effect *effect = &goap->effects.items[i];
        bool is_clamped = effect->kind == EFFECT_ADD ? effect->key->has_max : effect->key->has_min;
        for (size_t j = 0; j < preconditions->list.count; j++) {
            if (uses_up(effect, &preconditions->list.items[j])) {
                return NULL;
            }
        }
        if (!endless && effect->kind != EFFECT_SET && !is_clamped &&
            (effect->term.expr || effect->term.number != 0)) {
            endless = effect;
        }
    }
    return endless;
}

void lint_free_actions(Linter *linter)
{
    for (size_t i = 0; i < linter->document->actions.count; i++) {
        const Flow *action = linter->document->actions.items[i];
        bool is_free = !action->goap->cost.expr && action->goap->cost.number == 0;
        const Effect *endless = is_free ? find_endless_effect(linter, action->goap) : NULL;
        if (endless) {
            lint_report(linter, action->at,
                        "'%s' costs nothing and can be repeated without end, changing '%s' each "
                        "time; give it a cost, or a precondition that it uses up",
                        action->name, endless->key->path.whole.data);
        }
    }
}
