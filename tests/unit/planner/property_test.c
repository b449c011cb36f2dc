/* The planner against exhaustive search, on random tasks. SEEDS=n tries n times as many. */
#include <stdlib.h>

#include "planner/annotation.h"
#include "planner/attempt.h"
#include "planner/search/astar.h"
#include "planner/search/greedy.h"
#include "tests/support/test.h"
#include "tests/unit/planner/exhaustive.h"
#include "tests/unit/planner/random_task.h"

#define DOCUMENTS 1000
#define STARTS 3
#define MOST_STATES 120
#define MOST_EXPANSIONS 800
#define NEVER WORK_UNLIMITED

/* Each makes other techniques decide tasks that are too small to need them. */
static const Strategy STRATEGIES[] = {
    {NEVER, NEVER, NEVER, NEVER, NEVER, .first_table_size = 1},
    {NEVER, NEVER, 0, NEVER, NEVER, .first_table_size = 1},
    {0, NEVER, NEVER, NEVER, NEVER, .first_table_size = 1, .largest_table_size = 4096},
    {0, 0, 0, 0, 0, .first_table_size = 4, .largest_table_size = 1024},
};

typedef struct {
    Arena *arena;
    Text yaml;
    Text state;
    Domain *domain;
    World *world;
    const Goal *goal;
    size_t max_depth;
    Verdict verdict;
} Trial;

/* Check records every assertion that passes, which would take most of the time. */
static void expect(const Trial *trial, bool holds, const char *claim)
{
    if (!holds) {
        ck_abort_msg("%s, with exhaustive search at status %d and cost %g, max_depth %zd\n%s\n%s",
                     claim, trial->verdict.status, decimal_to_double(trial->verdict.cost),
                     trial->max_depth, trial->state.data, trial->yaml.data);
    }
}

static void check_steps(const Trial *trial, const Plan *plan)
{
    World *world = world_fork(trial->arena, trial->world);
    Decimal cost = 0;
    for (size_t i = 0; i < plan->steps.count; i++) {
        StepOutcome outcome;
        expect(trial, step_check(world, plan->steps.items[i].step, &outcome, NULL) == CHECK_PASSED,
               "a step cannot be taken");
        for (size_t j = 0; j < outcome.changes.count; j++) {
            expect(trial,
                   value_equal(outcome.changes.items[j].value,
                               plan->steps.items[i].outcome.changes.items[j].value),
                   "a change is misreported");
        }
        step_apply(world, &outcome);
        cost += outcome.cost;
    }
    expect(trial, goal_check(world, trial->goal, NULL) == CHECK_PASSED, "the plan misses the goal");
    expect(trial, cost == plan->cost, "the cost is misreported");
    expect(trial, plan->steps.count <= trial->max_depth, "the plan is too long");
}

static void check_plan(const Trial *trial, const Plan *plan)
{
    Verdict verdict = trial->verdict;
    bool is_solvable = verdict.status == PLAN_FOUND || verdict.status == PLAN_SATISFIED;
    expect(trial, (plan->status == PLAN_SATISFIED) == (verdict.status == PLAN_SATISFIED),
           "the start is misjudged");
    expect(trial, !is_solvable || plan->lower_bound <= verdict.cost, "the lower bound is too high");
    if (plan->status == PLAN_FOUND) {
        check_steps(trial, plan);
        expect(trial, verdict.status != PLAN_UNREACHABLE && plan->cost >= verdict.cost,
               "the plan is too good");
        expect(trial, !is_solvable || !plan->is_optimal || plan->cost == verdict.cost,
               "the plan is not the cheapest");
    }
    if (plan->status == PLAN_UNREACHABLE || plan->limit == PLAN_LIMIT_DEPTH) {
        expect(trial, !is_solvable, "a plan is missed");
    }
    if (plan->status == PLAN_UNREACHABLE) {
        expect(trial, plan->why.count > 0 && plan->why.items[0].message, "there is no explanation");
    }
}

static Plan plan_with(const Trial *trial, const Strategy *strategy, PlanMode mode)
{
    PlanOptions options = plan_options_default();
    options.mode = mode;
    options.max_depth = trial->max_depth;
    options.max_expansions = MOST_EXPANSIONS;
    options.strategy = strategy;
    Plan plan;
    Error error = {.message = ""};
    bool ok = planner_plan(trial->domain, trial->world, trial->goal, &options, &plan, &error);
    expect(trial, ok, error.message);
    check_plan(trial, &plan);
    return plan;
}

/* Runs one search by itself, where no other can finish first and hide its mistakes. */
static void check_alone(const Trial *trial, bool is_greedy)
{
    PlanOptions options = plan_options_default();
    Meter meter = meter_start(trial->arena, &options);
    AttemptOptions setup = {trial->domain,
                            trial->world,
                            &meter,
                            &trial->goal->conditions,
                            NOT_FOUND,
                            true,
                            .max_depth = trial->max_depth};
    Attempt *attempt = attempt_run(trial->arena, &setup);
    Findings *findings = &attempt->findings;
    if (findings->instance) {
        const Relaxation *relaxation = relaxation_create(attempt->arena, findings->instance);
        Work until = meter.work + WORK_MILLISECOND;
        if (is_greedy) {
            Greedy *greedy = greedy_create(attempt->arena, findings, relaxation);
            while (meter.work < until && !findings_are_final(findings)) {
                greedy_run(greedy, until);
            }
        } else {
            astar_run(astar_create(attempt->arena, findings, relaxation), until);
        }
        expect(trial,
               findings->lower_bound <= trial->verdict.cost &&
                   findings->cost >= trial->verdict.cost,
               is_greedy ? "the greedy search is wrong" : "the landmarks are wrong");
    }
    attempt_destroy(attempt);
}

static void run_trial(const Trial *trial)
{
    Plan plan = plan_with(trial, NULL, PLAN_OPTIMAL);
    if (trial->verdict.status != PLAN_LIMIT) {
        expect(trial, plan.limit == PLAN_LIMIT_NONE || plan.limit == PLAN_LIMIT_DEPTH,
               "the planner gives up");
        expect(trial, plan.status != PLAN_FOUND || plan.is_optimal,
               "the plan is not proved optimal");
    }
    if (plan.status == PLAN_UNREACHABLE && trial->max_depth != PLAN_UNLIMITED) {
        Verdict unlimited =
            exhaustive_search(trial->world, trial->goal, PLAN_UNLIMITED, MOST_STATES);
        expect(trial, unlimited.status != PLAN_FOUND, "a longer plan is denied");
    }
    plan_with(trial, &STRATEGIES[COUNT_OF(STRATEGIES) - 1], PLAN_FAST);
    for (size_t i = 0; i < COUNT_OF(STRATEGIES); i++) {
        Plan other = plan_with(trial, &STRATEGIES[i], PLAN_OPTIMAL);
        expect(trial, !plan.is_optimal || other.lower_bound <= plan.cost,
               "the strategies disagree");
        expect(trial,
               other.status != PLAN_FOUND ||
                   (plan.status != PLAN_UNREACHABLE && plan.lower_bound <= other.cost),
               "the strategies disagree");
    }
    if (trial->verdict.status == PLAN_FOUND) {
        check_alone(trial, false);
        check_alone(trial, true);
    }
}

/* A goal that divides by a zero which no action changes is an error, not a task. */
static bool is_senseless(const Trial *trial)
{
    const Expr *when = trial->goal->conditions.when;
    bool holds;
    return !when_evaluate(trial->world, value_null(), when, &holds, NULL) &&
           !domain_follows_state(trial->domain, trial->arena, when, NULL);
}

static bool has_unbounded_for(const Trial *trial)
{
    PlanOptions options = plan_options_default();
    options.max_expansions = 1;
    Plan plan;
    Error error;
    return !planner_plan(trial->domain, trial->world, trial->goal, &options, &plan, &error) &&
           string_is(error.code, "unbounded_for");
}

/* The starts share a domain, so later ones meet the tables that earlier ones left. */
static void try_document(uint64_t seed, Flavour flavour, size_t *verdicts)
{
    Arena *arena = arena_create_child(test_arena(), 0);
    Random random = {seed};
    TableBudget budget = {.limit = SIZE_MAX};
    Diagnostics diagnostics = {.arena = arena};
    Trial trial = {arena, random_document(arena, &random, flavour), .state = text_of("")};
    const Document *document = document_load(arena, "random.yml", trial.yaml, NULL, &diagnostics);
    expect(&trial, document != NULL, document ? "" : diagnostics.list.items[0].message);
    trial.domain = domain_compile(arena, document, &budget);
    trial.goal = &document->goals.items[0];
    for (size_t i = 0; i < STARTS; i++) {
        Value state;
        Error error;
        trial.state = random_start(arena, &random);
        json_parse(arena, trial.state, &state, &error);
        trial.world = world_open(arena, document, state.object, random, (Moment){0}, &error);
        expect(&trial, trial.world != NULL, "the start is refused");
        trial.max_depth = random_below(&random, 4) == 0 ? random_below(&random, 5) : PLAN_UNLIMITED;
        trial.verdict = exhaustive_search(trial.world, trial.goal, trial.max_depth, MOST_STATES);
        if (!is_senseless(&trial) && !(flavour == FLAVOUR_MODELLED && has_unbounded_for(&trial))) {
            verdicts[trial.verdict.status]++;
            run_trial(&trial);
        }
    }
    arena_destroy(arena);
}

START_TEST(the_planner_agrees_with_exhaustive_search)
{
    const char *seeds = getenv("SEEDS");
    size_t count = DOCUMENTS * (seeds ? strtoul(seeds, NULL, 10) : 1);
    size_t verdicts[PLAN_LIMIT + 1] = {0};
    for (size_t i = 0; i < count; i++) {
        try_document(i * FLAVOUR_COUNT + (size_t)_i, (Flavour)_i, verdicts);
    }
    ck_assert_uint_ge(verdicts[PLAN_FOUND], 300);
    ck_assert_uint_ge(verdicts[PLAN_UNREACHABLE], 400);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_planner_agrees_with_exhaustive_search, 0, FLAVOUR_COUNT);
}
