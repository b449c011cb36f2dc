#include "planner/search/portfolio.h"

#include "planner/explain/reach.h"
#include "planner/search/astar.h"
#include "planner/search/greedy.h"

const Strategy STRATEGY_DEFAULT = {
    .tables = 30 * WORK_MICROSECOND,
    .reach = 100 * WORK_MICROSECOND,
    .landmarks = 500 * WORK_MICROSECOND,
    .greedy = 2 * WORK_MILLISECOND,
    .turn = 10 * WORK_MICROSECOND,
    .first_table_size = 256,
    .largest_table_size = (size_t)1 << 23,
};

#define TABLE_GROWTH (8)

/* Building a table takes this much memory for each of its states, and more that is kept. */
#define BUILDING_BYTES_PER_STATE 64

/* Tables that take no more than this to build are taken to be shared by many requests. */
#define CHEAP_TABLES (4000 * WORK_MICROSECOND)
#define SHARING_OF_CHEAP_TABLES (8)

typedef enum {
    RUNNER_TABLES,
    RUNNER_LANDMARKS,
    RUNNER_GREEDY,
    RUNNER_COUNT,
} RunnerKind;

/* The work that an A* search had done when it first proved a bound. */
typedef struct {
    Decimal bound;
    Work work;
} Milestone;

typedef struct {
    Work work;
    double debt; /* Its work, each turn's divided by its share at the time. */
    AStar *astar;
    VEC(Milestone) milestones;
} Runner;

typedef struct {
    Arena *holder;
    Arena *arena;
    Findings *findings;
    const Instance *instance;
    const PortfolioOptions *options;
    const Strategy *strategy;
    size_t expansions_for_greedy;

    Work work;
    Runner runners[RUNNER_COUNT];
    Greedy *greedy;
    const Relaxation *relaxation;
    bool has_tried_reach;

    const Tables *tables;
    size_t next_table_size;
    Work next_tables_at; /* In the work of the first runner. */
} Portfolio;

static const Relaxation *relaxation_of(Portfolio *portfolio)
{
    if (!portfolio->relaxation) {
        portfolio->relaxation = relaxation_create(portfolio->arena, portfolio->instance);
    }
    return portfolio->relaxation;
}

/* The next tables are due once the search has done about as much work as they will take. */
static void schedule_tables(Portfolio *portfolio)
{
    const PortfolioOptions *options = portfolio->options;
    size_t size = portfolio->next_table_size *= TABLE_GROWTH;
    Work expected = portfolio->tables->work * TABLE_GROWTH;
    if (options->is_recurring && expected <= CHEAP_TABLES) {
        expected /= SHARING_OF_CHEAP_TABLES;
    } else {
        expected = expected * 4 / 8;
    }
    bool is_worthwhile = portfolio->tables->is_cramped &&
                         size <= portfolio->strategy->largest_table_size &&
                         size <= options->max_memory / 2 / BUILDING_BYTES_PER_STATE;
    portfolio->next_tables_at =
        is_worthwhile ? portfolio->runners[RUNNER_TABLES].work + portfolio->tables->work + expected
                      : WORK_UNLIMITED;
}

static Work upgrade_tables(Portfolio *portfolio)
{
    portfolio->tables =
        tables_obtain(portfolio->holder, portfolio->instance, portfolio->next_table_size);
    for (size_t i = 0; i < RUNNER_COUNT; i++) {
        if (portfolio->runners[i].astar) {
            astar_use_tables(portfolio->runners[i].astar, portfolio->tables);
        }
    }
    schedule_tables(portfolio);
    return portfolio->tables->work;
}

/* A newcomer starts level with the others, so that it does not get their past turns as well. */
static void admit_runners(Portfolio *portfolio)
{
    const Strategy *strategy = portfolio->strategy;
    Runner *runners = portfolio->runners;
    bool is_fast = portfolio->options->mode == PLAN_FAST;
    if (!runners[RUNNER_LANDMARKS].astar && portfolio->work >= strategy->landmarks && !is_fast) {
        AStar *astar =
            astar_create(portfolio->arena, portfolio->findings, relaxation_of(portfolio));
        if (portfolio->tables) {
            astar_use_tables(astar, portfolio->tables);
        }
        runners[RUNNER_LANDMARKS] = (Runner){.debt = runners[RUNNER_TABLES].debt, .astar = astar};
    }
    if (!portfolio->greedy &&
        (portfolio->work >= (is_fast ? strategy->reach : strategy->greedy) ||
         portfolio->instance->meter->expanded >= portfolio->expansions_for_greedy)) {
        portfolio->greedy =
            greedy_create(portfolio->arena, portfolio->findings, relaxation_of(portfolio));
        runners[RUNNER_GREEDY].debt = runners[RUNNER_TABLES].debt;
    }
}

static Work work_to_prove(const Runner *runner, Decimal bound)
{
    size_t place = runner->milestones.count;
    while (place > 0 && runner->milestones.items[place - 1].bound >= bound) {
        place--;
    }
    return place < runner->milestones.count ? runner->milestones.items[place].work : runner->work;
}

/*
 * How much of the work should go to landmarks. The two searches are compared by what it took, or
 * has so far taken, to prove a little more than the one that is behind has.
 */
static double share_of_landmarks(const Portfolio *portfolio)
{
    const Runner *plain = &portfolio->runners[RUNNER_TABLES];
    const Runner *rich = &portfolio->runners[RUNNER_LANDMARKS];
    if (!rich->astar) {
        return 0;
    }
    Decimal behind = least_of(astar_bound(plain->astar), astar_bound(rich->astar));
    Decimal bound = astar_bound(plain->astar) == astar_bound(rich->astar) ? behind : behind + 1;
    double ratio =
        (double)(work_to_prove(plain, bound) + 1) / (double)(work_to_prove(rich, bound) + 1);
    double least = 10 / 100.0;
    return fmin(fmax(ratio / (1 + ratio), least), 1 - least);
}

static double share_of_greedy(const Portfolio *portfolio)
{
    if (!portfolio->greedy) {
        return 0;
    }
    if (findings_have_plan(portfolio->findings)) {
        return 0.04;
    }
    bool is_urgent = portfolio->options->mode == PLAN_FAST ||
                     portfolio->instance->meter->expanded >= portfolio->expansions_for_greedy;
    return is_urgent ? 0.9 : 0.15;
}

static RunnerKind choose_runner(const Portfolio *portfolio, double *share)
{
    double greedy = share_of_greedy(portfolio);
    double landmarks = share_of_landmarks(portfolio);
    double shares[RUNNER_COUNT] = {(1 - greedy) * (1 - landmarks), (1 - greedy) * landmarks,
                                   greedy};
    RunnerKind chosen = RUNNER_TABLES;
    for (RunnerKind kind = RUNNER_LANDMARKS; kind < RUNNER_COUNT; kind++) {
        if (shares[kind] > 0 && portfolio->runners[kind].debt <= portfolio->runners[chosen].debt) {
            chosen = kind;
        }
    }
    *share = shares[chosen];
    return chosen;
}

/* Returns the work that it counts as. */
static Work take_turn(Portfolio *portfolio, RunnerKind kind, double share)
{
    Meter *meter = portfolio->instance->meter;
    Runner *runner = &portfolio->runners[kind];
    if (kind == RUNNER_TABLES && runner->work >= portfolio->next_tables_at) {
        return upgrade_tables(portfolio);
    }
    Work before = meter->work;
    Work until =
        before + 1 + portfolio->strategy->turn + (Work)((double)portfolio->work * share / 32);
    if (kind == RUNNER_GREEDY) {
        greedy_run(portfolio->greedy, until);
        return meter->work - before;
    }
    astar_run(runner->astar, until);
    Milestone reached = {astar_bound(runner->astar), runner->work + meter->work - before};
    if (runner->milestones.count == 0 || vec_last(&runner->milestones).bound < reached.bound) {
        vec_push(portfolio->arena, &runner->milestones, reached);
    }
    return meter->work - before;
}

/* Where all is finite and literal, the searches find as soon whatever this would. */
static void try_reach(Portfolio *portfolio)
{
    const Instance *instance = portfolio->instance;
    portfolio->has_tried_reach = true;
    if ((instance->task->has_numbers || instance->task->is_dynamic) &&
        !findings_have_plan(portfolio->findings) &&
        !reach_allows_goal(reach_create(portfolio->arena, instance->grounding))) {
        portfolio->findings->lower_bound = UNBOUNDED;
        portfolio->findings->was_cut = false;
    }
}

static bool is_done(const Portfolio *portfolio)
{
    const Findings *findings = portfolio->findings;
    return findings_are_final(findings) || portfolio->work >= portfolio->options->most_work ||
           (portfolio->options->mode == PLAN_FAST && findings_have_plan(findings));
}

void portfolio_run(Arena *arena, Findings *findings, const PortfolioOptions *options)
{
    const Meter *meter = findings->instance->meter;
    const Strategy *strategy = options->strategy;
    Portfolio portfolio = {
        .holder = arena,
        .arena = arena_create_child(arena, options->max_memory),
        .findings = findings,
        .instance = findings->instance,
        .options = options,
        .strategy = strategy,
        .expansions_for_greedy = meter->expanded + (meter->max_expansions - meter->expanded) / 2,
        .next_table_size = strategy->first_table_size,
        .next_tables_at =
            options->is_recurring && strategy->tables != WORK_UNLIMITED ? 0 : strategy->tables,
    };
    portfolio.runners[RUNNER_TABLES].astar = astar_create(portfolio.arena, findings, NULL);
    while (!is_done(&portfolio)) {
        if (!portfolio.has_tried_reach && portfolio.work >= strategy->reach) {
            try_reach(&portfolio);
            continue;
        }
        admit_runners(&portfolio);
        double share;
        RunnerKind kind = choose_runner(&portfolio, &share);
        Work work = take_turn(&portfolio, kind, share);
        portfolio.work += work;
        portfolio.runners[kind].work += work;
        portfolio.runners[kind].debt += (double)work / share;
    }
    arena_destroy(portfolio.arena);
}
