#include "planner/attempt.h"

#include "planner/annotation.h"

/* What a search that the depth limit ended may spend on showing that no depth would do. */
#define WORK_TO_REFUTE_ANY_DEPTH (5 * WORK_MILLISECOND)

static const void *build_slice(Arena *arena, void *context)
{
    const AttemptOptions *options = context;
    return slice_create(arena, options->domain, options->goal, options->tracks_all_effects,
                        options->meter);
}

static const void *build_task(Arena *arena, void *context)
{
    return task_compile(arena, context);
}

static bool is_usual(const AttemptOptions *options)
{
    return options->goal_index != NOT_FOUND && !options->tracks_all_effects;
}

static const Slice *obtain_slice(Attempt *attempt)
{
    AttemptOptions *options = &attempt->options;
    if (!is_usual(options)) {
        return build_slice(attempt->arena, options);
    }
    Buffer key = table_key_begin(attempt->arena, TABLE_KEY_SLICE);
    buffer_add_word(&key, options->goal_index);
    return table_cache_obtain(options->domain->cache, attempt->arena, buffer_text(&key),
                              build_slice, options);
}

/* Whether every request for the goal has the same task. */
static bool is_recurring(const Attempt *attempt)
{
    return is_usual(&attempt->options) && attempt->grounding.slice->is_literal &&
           attempt->options.meter->options->excluded_count == 0;
}

static Instance create_instance(Attempt *attempt)
{
    Grounding *grounding = &attempt->grounding;
    Buffer buffer = table_key_begin(attempt->arena,
                                    is_recurring(attempt) ? TABLE_KEY_GOAL_TASK : TABLE_KEY_TASK);
    if (is_recurring(attempt)) {
        buffer_add_word(&buffer, attempt->options.goal_index);
    } else {
        grounding_add_signature(grounding, &buffer);
    }
    Text key = buffer_text(&buffer);
    const Task *task =
        table_cache_obtain(grounding->domain->cache, attempt->arena, key, build_task, grounding);
    return instance_create(attempt->search_arena, grounding, task, key);
}

static void search(Attempt *attempt, Findings *findings, PlanMode mode, Work most_work)
{
    const PlanOptions *options = attempt->options.meter->options;
    PortfolioOptions portfolio = {
        .strategy = options->strategy ? options->strategy : &STRATEGY_DEFAULT,
        .mode = mode,
        .is_recurring = is_recurring(attempt),
        .most_work = most_work,
    };
    portfolio_run(attempt->search_arena, attempt->arena, findings, &portfolio);
}

static void begin_grounding(Attempt *attempt)
{
    attempt->grounding = (Grounding){attempt->options.domain, obtain_slice(attempt),
                                     &attempt->world, .meter = attempt->options.meter};
}

static void run(void *context)
{
    Attempt *attempt = context;
    const AttemptOptions *options = &attempt->options;
    bool is_met =
        conditions_check(&attempt->world, value_null(), options->goal, NULL) == CHECK_PASSED;
    attempt->outcome = is_met ? ATTEMPT_SATISFIED : ATTEMPT_UNDECIDED;
    begin_grounding(attempt);
    if (is_met) {
        return;
    }
    if (!grounding_complete(&attempt->grounding, options->goal, &attempt->error)) {
        attempt->outcome = ATTEMPT_FAILED;
    } else if (attempt->grounding.goal_is_refuted) {
        attempt->outcome = ATTEMPT_REFUTED;
    } else {
        attempt->instance = create_instance(attempt);
        attempt->findings = findings_create(attempt->arena, &attempt->instance, options->max_depth);
        search(attempt, &attempt->findings, options->mode, options->most_work);
    }
}

static void refute_any_depth(void *context)
{
    Attempt *attempt = context;
    Findings findings = findings_create(attempt->arena, &attempt->instance, PLAN_UNLIMITED);
    search(attempt, &findings, PLAN_FAST, WORK_TO_REFUTE_ANY_DEPTH);
    if (findings.lower_bound == UNBOUNDED) {
        attempt->outcome = ATTEMPT_REFUTED;
    }
}

static void conclude(Attempt *attempt)
{
    const Findings *findings = &attempt->findings;
    if (findings_have_plan(findings)) {
        attempt->outcome = ATTEMPT_FOUND;
    } else if (findings_are_final(findings) && !findings->was_cut) {
        attempt->outcome = ATTEMPT_REFUTED;
    } else if (findings_are_final(findings)) {
        PlanLimit limit = meter_protect(attempt->options.meter, refute_any_depth, attempt);
        if (attempt->outcome != ATTEMPT_REFUTED) {
            attempt->limit = limit == PLAN_LIMIT_TIME ? limit : PLAN_LIMIT_DEPTH;
        }
    }
}

static Attempt *create(Arena *arena, const AttemptOptions *options)
{
    arena = arena_create_child(arena, 0);
    Attempt *attempt = arena_new(arena, Attempt);
    attempt->options = *options;
    attempt->arena = arena;
    attempt->search_arena = arena_create_child(arena, options->meter->options->max_memory);
    attempt->world = *options->world;
    attempt->world.env.arena = arena;
    attempt->world.env.scope = &attempt->world.root;
    attempt->world.env.work = 0;
    attempt->outcome = ATTEMPT_UNDECIDED;
    return attempt;
}

Attempt *attempt_run(Arena *arena, const AttemptOptions *options)
{
    Attempt *attempt = create(arena, options);
    attempt->limit = meter_protect(options->meter, run, attempt);
    if (attempt->findings.instance) {
        conclude(attempt);
    }
    return attempt;
}

static void prepare(void *context)
{
    Attempt *attempt = context;
    begin_grounding(attempt);
    if (is_recurring(attempt) &&
        grounding_complete(&attempt->grounding, attempt->options.goal, &attempt->error)) {
        attempt->instance = create_instance(attempt);
        portfolio_prepare(attempt->arena, &attempt->instance);
    }
}

void attempt_prepare(Arena *arena, const AttemptOptions *options)
{
    Attempt *attempt = create(arena, options);
    meter_protect(options->meter, prepare, attempt);
    attempt_destroy(attempt);
}

void attempt_destroy(Attempt *attempt)
{
    arena_destroy(attempt ? attempt->arena : NULL);
}
