#include "planner/model/grounding.h"

#include "abml/base/limits.h"
#include "planner/annotation.h"
#include "planner/arguments.h"
#include "planner/model/expansion.h"
#include "planner/model/implied.h"
#include "planner/model/split.h"

#define WORK_PER_LITERAL_ACTION 10
#define WORK_PER_FOLD 100
#define WORK_PER_EVALUATION_UNIT 10

/* One action, or the goal, while it is folded. */
typedef struct {
    const Grounding *grounding;
    const Goap *goap;
    Value args;
    Error *error; /* May be NULL. */
} Folder;

static Arena *arena_of(const Grounding *grounding)
{
    return grounding->world->env.arena;
}

static Conditions conditions_copy(Arena *arena, Conditions conditions)
{
    conditions.list.capacity = conditions.list.count;
    conditions.list.items =
        arena_copy(arena, conditions.list.items, conditions.list.count, sizeof(Condition));
    return conditions;
}

Goap *goap_copy(Arena *arena, const Goap *goap)
{
    Goap *copy = arena_copy(arena, goap, 1, sizeof *goap);
    copy->preconditions = conditions_copy(arena, goap->preconditions);
    copy->effects.capacity = goap->effects.count;
    copy->effects.items =
        arena_copy(arena, goap->effects.items, goap->effects.count, sizeof(Effect));
    return copy;
}

static bool is_foldable(const Folder *folder, const Expr *expr)
{
    const Grounding *grounding = folder->grounding;
    Env *env = &grounding->world->env;
    if (!expr) {
        return false;
    }
    meter_charge(grounding->meter, WORK_PER_FOLD + WORK_PER_EVALUATION_UNIT * env->work);
    env->work = 0;
    return !domain_follows_state(grounding->domain, env->arena, expr, folder->goap);
}

/* In both, a term that has no value stays as it is written. */
static bool fold_condition(const Folder *folder, Condition *condition)
{
    Term written = condition->term;
    return !is_foldable(folder, written.expr) ||
           term_evaluate(folder->grounding->world, folder->args, condition->key, &written,
                         &condition->term, folder->error);
}

static bool fold_effect(const Folder *folder, Effect *effect)
{
    Term literal = effect->term;
    bool ok =
        !is_foldable(folder, literal.expr) ||
        effect_evaluate(folder->grounding->world, folder->args, effect, &literal, folder->error);
    effect->term = ok ? literal : effect->term;
    return ok;
}

/* A `when` that is false stays. */
static Check fold_conditions(const Folder *folder, Conditions *conditions)
{
    const Grounding *grounding = folder->grounding;
    Check check = CHECK_PASSED;
    if (is_foldable(folder, conditions->when)) {
        Conditions when = {.when = conditions->when};
        check = conditions_check(grounding->world, folder->args, &when, folder->error);
        conditions->when = check == CHECK_PASSED ? NULL : conditions->when;
    }
    for (size_t i = 0; i < conditions->list.count && check == CHECK_PASSED; i++) {
        check = fold_condition(folder, &conditions->list.items[i]) ? check : CHECK_FAILED;
    }
    return check;
}

static Check fold_action(const Folder *folder, Goap *goap)
{
    Check check = fold_conditions(folder, &goap->preconditions);
    if (check != CHECK_PASSED) {
        return check;
    }
    if (is_foldable(folder, goap->cost.expr)) {
        Decimal cost;
        if (!cost_evaluate(folder->grounding->world, folder->args, &goap->cost, &cost,
                           folder->error)) {
            return CHECK_FAILED;
        }
        goap->cost = term_of_decimal(cost);
    }
    for (size_t i = 0; i < goap->effects.count; i++) {
        if (!fold_effect(folder, &goap->effects.items[i])) {
            return CHECK_FAILED;
        }
    }
    return CHECK_PASSED;
}

static bool is_excluded(const Grounding *grounding, Step step)
{
    const PlanOptions *options = grounding->meter->options;
    meter_charge(grounding->meter, WORK_PER_LITERAL_ACTION + options->excluded_count);
    for (size_t i = 0; i < options->excluded_count; i++) {
        Step excluded = options->excluded[i];
        if (excluded.flow == step.flow &&
            (excluded.args.type == VALUE_NULL || value_equal(excluded.args, step.args))) {
            return true;
        }
    }
    return false;
}

void grounding_add_action(Grounding *grounding, Step step, const Conditions *in_case)
{
    GroundAction action = {step, step.flow->goap, ACTION_USABLE};
    if (is_excluded(grounding, step)) {
        action.usability = ACTION_EXCLUDED;
    } else if (!grounding->slice->is_literal && !goap_is_literal(action.goap)) {
        Folder folder = {grounding, action.goap, step.args, NULL};
        Goap *folded = goap_copy(arena_of(grounding), action.goap);
        if (fold_action(&folder, folded) == CHECK_PASSED) {
            action.goap = folded;
            for (size_t i = 0; in_case && i < in_case->list.count; i++) {
                vec_push(arena_of(grounding), &folded->preconditions.list, in_case->list.items[i]);
            }
            implied_add(grounding, step, &folded->preconditions);
        } else {
            action.usability = ACTION_BROKEN;
        }
    }
    vec_push(arena_of(grounding), &grounding->actions, action);
}

/* Settles the conditions on keys that only the goal names and that nothing can change. */
static void settle_foreign_keys(Grounding *grounding)
{
    Conditions *goal = &grounding->goal;
    size_t kept = 0;
    for (size_t i = 0; i < goal->list.count; i++) {
        Condition condition = goal->list.items[i];
        if (condition.key->index == NOT_FOUND && !condition.term.expr) {
            Indices overlaps = {0};
            domain_add_overlaps(grounding->domain, arena_of(grounding), &condition.key->path,
                                &overlaps);
            Term have = term_of_value(world_get(grounding->world, condition.key));
            bool is_fixed = !domain_any_can_change(grounding->domain, &overlaps);
            if (is_fixed && terms_compare(&have, condition.comparison, &condition.term)) {
                continue;
            }
            grounding->goal_is_refuted |= is_fixed;
        }
        goal->list.items[kept++] = condition;
    }
    goal->list.count = kept;
}

bool grounding_complete(Grounding *grounding, const Conditions *goal, Error *error)
{
    const Slice *slice = grounding->slice;
    Folder folder = {grounding, NULL, value_null(), error};
    grounding->goal = conditions_copy(arena_of(grounding), *goal);
    Check check = fold_conditions(&folder, &grounding->goal);
    if (check == CHECK_FAILED) {
        return false;
    }
    grounding->goal_is_refuted = check == CHECK_REFUSED;
    settle_foreign_keys(grounding);
    if (!grounding->goal_is_refuted) {
        implied_add(grounding, (Step){0}, &grounding->goal);
    }

    if (!expand_actions(grounding, error)) {
        return false;
    }
    if (!slice->is_literal) {
        split_actions(grounding);
    }
    return true;
}

Check grounding_diagnose(const Grounding *grounding, const GroundAction *action, Error *error)
{
    const Goap *goap = action->step.flow->goap;
    Values offered;
    Folder folder = {grounding, goap, action->step.args, error};
    Goap *folded = goap_copy(arena_of(grounding), goap);
    bool has_args = action->step.args.type != VALUE_NULL ||
                    arguments_list(grounding->world, goap, LIMIT_FOR_EXPANSION, &offered, error);
    return has_args ? fold_action(&folder, folded) : CHECK_FAILED;
}

const Goap *grounding_salvage(const Grounding *grounding, const GroundAction *action)
{
    Folder folder = {grounding, action->goap, action->step.args, NULL};
    Goap *salvaged = goap_copy(arena_of(grounding), action->goap);
    Conditions *conditions = &salvaged->preconditions;
    conditions->when = NULL;
    conditions->list.count = 0;
    for (size_t i = 0; i < action->goap->preconditions.list.count; i++) {
        Condition condition = action->goap->preconditions.list.items[i];
        if (fold_condition(&folder, &condition) && !condition.term.expr) {
            conditions->list.items[conditions->list.count++] = condition;
        }
    }
    for (size_t i = 0; i < salvaged->effects.count; i++) {
        fold_effect(&folder, &salvaged->effects.items[i]);
    }
    return salvaged;
}

/* A task knows of an expression only that it is there. */
static void sign_term(Buffer *signature, const Term *term)
{
    buffer_add_char(signature, (char)(term->expr ? 'e' : '0' + term->literal.type));
    if (term->expr) {
        return;
    }
    if (term->literal.type == VALUE_TEXT) {
        buffer_add_word(signature, term->literal.length);
        buffer_add(signature, value_as_text(term->literal));
    } else {
        buffer_add_word(signature, (uint64_t)term->number + value_is_true(term->literal));
    }
}

static void sign_conditions(Buffer *signature, const Conditions *conditions)
{
    buffer_add_word(signature, conditions->list.count * 2 + (conditions->when != NULL));
    for (size_t i = 0; i < conditions->list.count; i++) {
        const Condition *condition = &conditions->list.items[i];
        buffer_add_word(signature, condition->key->index << 8 | condition->comparison);
        sign_term(signature, &condition->term);
    }
}

void grounding_add_signature(const Grounding *grounding, Buffer *signature)
{
    const Indices *tracked = &grounding->slice->tracked;
    buffer_add_word(signature, tracked->count);
    buffer_add(signature, (Text){(const char *)tracked->items, tracked->count * sizeof(uint32_t)});
    sign_conditions(signature, &grounding->goal);
    for (size_t i = 0; i < grounding->actions.count; i++) {
        const GroundAction *action = &grounding->actions.items[i];
        const Goap *goap = action->goap;
        bool is_folded = goap != action->step.flow->goap;
        meter_charge(grounding->meter, is_folded ? WORK_PER_FOLD : WORK_PER_LITERAL_ACTION);
        buffer_add_word(signature, (uintptr_t)action->step.flow);
        buffer_add_char(signature, (char)(action->usability * 2 + is_folded));
        if (is_folded) {
            sign_conditions(signature, &goap->preconditions);
            sign_term(signature, &goap->cost);
            for (size_t j = 0; j < goap->effects.count; j++) {
                sign_term(signature, &goap->effects.items[j].term);
            }
        }
    }
}
