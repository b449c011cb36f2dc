#include "planner/explain/why.h"

#include "planner/annotation.h"
#include "planner/explain/wording.h"

/* Every fault of the goal itself is listed. These bound what is said beneath them. */
#define MOST_LEVELS 6
#define MOST_BLOCKED_OF_A_BLAME 8
#define MOST_NEEDS_OF_AN_ACTION 8
#define MOST_BLOCKED 64

#define WORK_PER_EFFECT 5
#define WORK_PER_BLAME 1000

typedef struct {
    Arena *arena;
    Arena *scratch;
    const Grounding *grounding;
    const Sandbox *sandbox;
    Prober *prober;
    Reach *reach;
    size_t blocked_count;
} Explainer;

/* A part that is being explained, and those that it is needed for. */
typedef struct Inquiry {
    const Conditions *part;
    const Blame *blame;
    FaultKind kind;
    Word *inputs; /* The fluents whose every change might help. */
    size_t level;
    const struct Inquiry *outer;
} Inquiry;

static void mark_inputs(const Explainer *explainer, Word *inputs, Indices pending)
{
    const Fluent *fluents = explainer->grounding->domain->fluents.items;
    while (pending.count > 0) {
        size_t fluent = pending.items[--pending.count];
        for (size_t i = 0; !bits_have(inputs, fluent) && i < fluents[fluent].inputs.count; i++) {
            indices_push(explainer->scratch, &pending, fluents[fluent].inputs.items[i]);
        }
        bits_add(inputs, fluent);
    }
}

static Word *inputs_of(const Explainer *explainer, Step step, const Conditions *part)
{
    const Domain *domain = explainer->grounding->domain;
    const Goap *goap = step.flow ? step.flow->goap : NULL;
    Arena *scratch = explainer->scratch;
    Word *inputs = arena_array(scratch, Word, words_for(domain->fluents.count));
    mark_inputs(explainer, inputs, domain_reads(domain, scratch, part->when, goap));
    for (size_t i = 0; i < part->list.count; i++) {
        const Condition *condition = &part->list.items[i];
        const Key *key = condition->key;
        Indices reads = domain_reads(domain, scratch, condition->term.expr, goap);
        if (condition->term.expr || key->index == NOT_FOUND ||
            domain->fluents.items[key->index].computed) {
            domain_add_overlaps(domain, scratch, &key->path, &reads);
        }
        mark_inputs(explainer, inputs, reads);
    }
    return inputs;
}

static bool effect_helps(const Explainer *explainer, const Effect *effect,
                         const Condition *condition)
{
    if (effect->key->index != condition->key->index) {
        return false;
    }
    if (effect->term.expr || effect->kind == EFFECT_SET) {
        return effect->term.expr ||
               terms_compare(&effect->term, condition->comparison, &condition->term);
    }
    Term have = term_of_value(world_get(explainer->grounding->world, condition->key));
    Decimal aim = condition->term.number;
    if (terms_compare(&have, condition->comparison, &condition->term)) {
        return false;
    }
    if (condition->comparison == COMPARE_NE) {
        return true;
    }
    bool wants_more = aim > have.number || condition->comparison == COMPARE_GT;
    return wants_more ? effect_delta(effect) > 0 : effect_delta(effect) < 0;
}

static bool action_helps(const Explainer *explainer, const Goap *goap, const Inquiry *inquiry)
{
    const Conditions *part = inquiry->part;
    meter_charge(explainer->grounding->meter, WORK_PER_EFFECT * (1 + goap->effects.count));
    for (size_t i = 0; i < goap->effects.count; i++) {
        const Effect *effect = &goap->effects.items[i];
        bool helps = bits_have(inquiry->inputs, effect->key->index);
        for (size_t j = 0; j < part->list.count && !helps; j++) {
            helps = effect_helps(explainer, effect, &part->list.items[j]);
        }
        if (helps) {
            return true;
        }
    }
    return false;
}

static Blame blame_failure(const Explainer *explainer, const char *message)
{
    return (Blame){.key = "expression",
                   .wanted = "a value",
                   .message = string_copy(explainer->arena, message)};
}

static Blame blame_broken(const Explainer *explainer, const GroundAction *action)
{
    Error error;
    if (grounding_diagnose(explainer->grounding, action, &error) != CHECK_REFUSED) {
        return blame_failure(explainer, error.message);
    }
    Conditions when = {.when = action->goap->preconditions.when};
    Blame blame = wording_begin(explainer->arena, explainer->grounding->world, &when);
    blame.message = wording_alone(explainer->arena, &blame, &when, &(Helpers){0}, NULL);
    return blame;
}

/* Why one of the action's expressions has no value at the start or in a searched state, or NULL. */
static const char *failure_of(const Explainer *explainer, size_t index)
{
    const GroundAction *action = &explainer->grounding->actions.items[index];
    StepOutcome outcome;
    Error error;
    if (goap_check(explainer->grounding->world, action->step.args, action->goap, &outcome,
                   &error) == CHECK_FAILED) {
        return error.message;
    }
    return explainer->sandbox ? sandbox_failure(explainer->sandbox, index) : NULL;
}

static Blames blame_faults(Explainer *explainer, Step step, const Faults *faults,
                           const Inquiry *outer);

static bool has_room(const Explainer *explainer, const Inquiry *inquiry, const Blame *blame)
{
    for (const Inquiry *outer = inquiry->outer; outer; outer = outer->outer) {
        if (string_is(outer->blame->key, blame->key) &&
            string_is(outer->blame->wanted, blame->wanted)) {
            return false;
        }
    }
    return inquiry->level < MOST_LEVELS && explainer->blocked_count < MOST_BLOCKED &&
           blame->blocked.count < MOST_BLOCKED_OF_A_BLAME;
}

/* Returns whether the action is blocked, and lists it as such unless `is_listed` is false. */
static bool examine_helper(Explainer *explainer, size_t index, const Inquiry *inquiry, Blame *blame,
                           bool is_listed)
{
    const GroundAction *action = &explainer->grounding->actions.items[index];
    Faults faults = {0};
    const char *failure = NULL;
    if (action->usability == ACTION_USABLE) {
        Suspicion suspicion =
            is_listed && inquiry->kind == FAULT_ALONE ? SUSPICION_SOME : SUSPICION_NONE;
        faults = faults_find(explainer->scratch, explainer->reach, explainer->prober, action->step,
                             &action->goap->preconditions, suspicion);
        failure = failure_of(explainer, index);
        if (faults.parts.count == 0 && !failure) {
            return false;
        }
    }
    if (is_listed) {
        explainer->blocked_count++;
        Blocked blocked = {action->step.flow,
                           blame_faults(explainer, action->step, &faults, inquiry)};
        if (failure || action->usability == ACTION_BROKEN) {
            Blame cause =
                failure ? blame_failure(explainer, failure) : blame_broken(explainer, action);
            vec_push(explainer->arena, &blocked.needs, cause);
        }
        vec_push(explainer->arena, &blame->blocked, blocked);
    }
    return true;
}

/* A flow is listed once, however many actions its `for:` makes. */
static Helpers examine_helpers(Explainer *explainer, const Inquiry *inquiry, Blame *blame)
{
    const GroundActions *actions = &explainer->grounding->actions;
    Helpers helpers = {0};
    for (size_t i = 0; i < actions->count; i++) {
        const GroundAction *action = &actions->items[i];
        const Flow *flow = action->step.flow;
        if (!action_helps(explainer, action->goap, inquiry)) {
            continue;
        }
        if (action->usability == ACTION_EXCLUDED) {
            if (helpers.excluded.count == 0 || vec_last(&helpers.excluded) != flow->name) {
                vec_push(explainer->scratch, &helpers.excluded, flow->name);
            }
            continue;
        }
        bool is_listed = has_room(explainer, inquiry, blame) &&
                         (blame->blocked.count == 0 || vec_last(&blame->blocked).flow != flow);
        meter_charge(explainer->grounding->meter, WORK_PER_BLAME);
        bool is_blocked = examine_helper(explainer, i, inquiry, blame, is_listed);
        helpers.blocked += is_blocked;
        helpers.usable += !is_blocked;
    }
    return helpers;
}

static Blames blame_faults(Explainer *explainer, Step step, const Faults *faults,
                           const Inquiry *outer)
{
    Arena *arena = explainer->arena;
    Blames blames = {0};
    for (size_t i = 0; i < faults->parts.count && (!outer || i < MOST_NEEDS_OF_AN_ACTION); i++) {
        const Conditions *part = &faults->parts.items[i];
        Blame blame = wording_begin(arena, explainer->grounding->world, part);
        meter_charge(explainer->grounding->meter, WORK_PER_BLAME);
        if (faults->kind == FAULT_TOGETHER) {
            blame.message = wording_together(arena, faults, i);
        } else {
            Inquiry inquiry = {part,
                               &blame,
                               faults->kind,
                               inputs_of(explainer, step, part),
                               outer ? outer->level + 1 : 1,
                               outer};
            Helpers helpers = examine_helpers(explainer, &inquiry, &blame);
            blame.message = wording_alone(arena, &blame, part, &helpers, explainer->reach);
        }
        vec_push(arena, &blames, blame);
    }
    return blames;
}

/* Why one of the goal's expressions has no value at the start or in a searched state, or NULL. */
static const char *goal_failure(const Explainer *explainer)
{
    const Grounding *grounding = explainer->grounding;
    Error error;
    if (conditions_check(grounding->world, value_null(), &grounding->goal, &error) ==
        CHECK_FAILED) {
        return error.message;
    }
    return explainer->sandbox ? sandbox_failure(explainer->sandbox, NOT_FOUND) : NULL;
}

Blames why_explain(Arena *arena, const Grounding *grounding, const Sandbox *sandbox, Prober *prober)
{
    Arena *scratch = grounding->world->env.arena;
    Explainer explainer = {
        arena, scratch, grounding, sandbox, prober, reach_create(scratch, grounding), 0};
    Faults faults = faults_find(scratch, explainer.reach, prober, (Step){0}, &grounding->goal,
                                SUSPICION_CERTAIN);
    Blames blames = blame_faults(&explainer, (Step){0}, &faults, NULL);
    const char *failure = goal_failure(&explainer);
    if (failure) {
        vec_push(arena, &blames, blame_failure(&explainer, failure));
    }
    return blames;
}

Blames why_list_unmet(Arena *arena, const Grounding *grounding)
{
    Faults all = faults_assume_all(arena, &grounding->goal);
    Blames blames = {0};
    for (size_t i = 0; i < all.parts.count; i++) {
        const Conditions *part = &all.parts.items[i];
        if (conditions_check(grounding->world, value_null(), part, NULL) != CHECK_PASSED) {
            Blame blame = wording_begin(arena, grounding->world, part);
            blame.message = "no plan meets this with the rest of the goal; the budget ended before "
                            "the cause was found";
            vec_push(arena, &blames, blame);
        }
    }
    return blames;
}
