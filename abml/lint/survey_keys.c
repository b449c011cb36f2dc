/* Who names each key, and what the effects on it can do, so that no rule compares every pair. */
#include "abml/lint/linter.h"

static KeyFacts *note_use(Linter *linter, const Key *key, const void *user, Position at)
{
    KeyFacts *facts = &linter->keys[key->index];
    if (facts->user_count == 0) {
        facts->first_use = at;
    }
    facts->user_count += facts->last_user != user;
    facts->last_user = user;
    return facts;
}

static void note_conditions(Linter *linter, const Conditions *conditions, const void *user,
                            bool is_goal)
{
    for (size_t i = 0; i < conditions->list.count; i++) {
        const Condition *condition = &conditions->list.items[i];
        KeyFacts *facts = note_use(linter, condition->key, user, condition->at);
        facts->is_tested = true;
        facts->is_in_goal |= is_goal;
    }
}

static void note_effect(Linter *linter, const Flow *action, const Effect *effect)
{
    KeyFacts *facts = note_use(linter, effect->key, action, effect->at);
    const Term *term = &effect->term;
    vec_push(linter->arena, &facts->providers, ((Provider){action, effect}));
    if (term->expr) {
        facts->can_be_anything = true;
    } else if (effect->kind != EFFECT_SET) {
        facts->can_rise |= effect->kind == EFFECT_ADD && term->number != 0;
        facts->can_fall |= effect->kind == EFFECT_SUBTRACT && term->number != 0;
    } else {
        Decimal number = key_clamp(effect->key, term->number);
        bool is_first = facts->assigned.count == 0;
        if (is_first || number < facts->least_assigned) {
            facts->least_assigned = number;
        }
        if (is_first || number > facts->most_assigned) {
            facts->most_assigned = number;
        }
        map_add(linter->arena, &facts->assigned, name_of_text(term_text(linter->arena, term)));
    }
}

void lint_survey_keys(Linter *linter)
{
    const Document *document = linter->document;
    linter->keys = arena_array(linter->arena, KeyFacts, document->keys.count);
    for (size_t i = 0; i < document->goals.count; i++) {
        const Goal *goal = &document->goals.items[i];
        note_conditions(linter, &goal->conditions, goal, true);
    }
    for (size_t i = 0; i < document->actions.count; i++) {
        const Flow *action = document->actions.items[i];
        note_conditions(linter, &action->goap->preconditions, action, false);
        for (size_t j = 0; j < action->goap->effects.count; j++) {
            note_effect(linter, action, &action->goap->effects.items[j]);
        }
    }
}

static bool holds_of_number(const Condition *condition, Decimal number)
{
    Decimal wanted = condition->term.number;
    return comparison_holds(condition->comparison, (number > wanted) - (number < wanted));
}

bool lint_holds_of(const Condition *condition, const Term *value)
{
    if (condition->term.literal.type == VALUE_NUMBER) {
        return holds_of_number(condition, value->number);
    }
    return comparison_holds(condition->comparison,
                            !value_equal(condition->term.literal, value->literal));
}

static bool can_be_assigned(const Linter *linter, const Condition *condition)
{
    const KeyFacts *facts = &linter->keys[condition->key->index];
    bool has_it =
        map_has(&facts->assigned, name_of_text(term_text(linter->arena, &condition->term)));
    if (condition->term.literal.type == VALUE_NUMBER && facts->assigned.count > 0 &&
        (holds_of_number(condition, facts->least_assigned) ||
         holds_of_number(condition, facts->most_assigned))) {
        return true;
    }
    return condition->comparison == COMPARE_NE ? facts->assigned.count > has_it
                                               : condition->comparison == COMPARE_EQ && has_it;
}

bool lint_is_provided(const Linter *linter, const Condition *condition)
{
    const Key *key = condition->key;
    const KeyFacts *facts = &linter->keys[key->index];
    if (facts->can_be_anything || (key->variable && key->variable->computed)) {
        return true;
    }
    if (condition->term.expr) {
        /* The other side may be what moves. */
        const Expr *expr = condition->term.expr;
        bool has_moving_side = false;
        for (size_t i = 0; i < expr->read_count; i++) {
            const NameFacts *read = lint_name(linter, expr->reads[i].parts[0]);
            has_moving_side |= read && (read->is_key || read->is_declared);
        }
        return has_moving_side || facts->providers.count > 0;
    }
    if (can_be_assigned(linter, condition)) {
        return true;
    }
    switch (condition->comparison) {
    case COMPARE_GT:
    case COMPARE_GE:
        return facts->can_rise && (!key->has_max || holds_of_number(condition, key->max));
    case COMPARE_LT:
    case COMPARE_LE:
        return facts->can_fall && (!key->has_min || holds_of_number(condition, key->min));
    default:
        return facts->can_rise || facts->can_fall;
    }
}
