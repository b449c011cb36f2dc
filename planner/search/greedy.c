#include "planner/search/greedy.h"

#include "planner/heuristics/relaxed_plan.h"
#include "planner/search/open_list.h"
#include "planner/search/space.h"

/* After progress, the favoured operators get this many turns in a row. */
#define FAVOURED_TURNS 1000

#define WORK_PER_SUCCESSOR 50

/* What the estimate counts for against the cost so far, in each round after the first. */
static const double WEIGHTS[] = {5, 3, 2, 1.5, 1.2};

struct Greedy {
    Findings *findings;
    const Instance *instance;
    const Relaxation *relaxation;
    uint32_t *applicable;
    Word *successor;

    size_t round_count;
    Arena *round;
    double weight; /* 0 in the first round, which goes by the estimate alone. */
    RelaxedPlanner *planner;
    Space space;
    OpenList all;
    OpenList favoured;
    size_t favoured_turns;
    Decimal best_estimate;
};

static Decimal mean_cost(const Relaxation *relaxation)
{
    Decimal sum = 0;
    for (size_t op = 0; op < relaxation->op_count; op++) {
        sum += relaxation->costs[op];
    }
    return sum > 0 ? sum / (Decimal)relaxation->op_count : DECIMAL_ONE;
}

/* The first round minds the number of steps as much as their cost, which finds a plan sooner. */
static void start_round(Greedy *search)
{
    const Instance *instance = search->instance;
    Arena *arena = search->round;
    size_t round = search->round_count++;
    Decimal surcharge = 1 + mean_cost(search->relaxation) / (round == 0 ? 1 : 16);
    arena_reset(arena);
    search->weight = round == 0 ? 0 : WEIGHTS[least_of((int64_t)round, COUNT_OF(WEIGHTS)) - 1];
    search->planner = relaxed_planner_create(arena, search->relaxation, surcharge, instance->meter);
    search->space = space_create(arena, instance->task->width,
                                 search->findings->max_depth != PLAN_UNLIMITED, instance->meter);
    search->all = (OpenList){.arena = arena};
    search->favoured = (OpenList){.arena = arena};
    search->favoured_turns = 0;
    search->best_estimate = UNBOUNDED;

    uint32_t id;
    space_arrive(&search->space, instance->start, &(Arrival){.parent = NO_INDEX, .op = NO_INDEX},
                 &id);
    space_node(&search->space, id)->is_open = true;
    open_list_push(&search->all, (Priority){0}, id);
}

Greedy *greedy_create(Arena *arena, Findings *findings, const Relaxation *relaxation)
{
    const Task *task = findings->instance->task;
    Greedy *search = arena_new(arena, Greedy);
    search->findings = findings;
    search->instance = findings->instance;
    search->relaxation = relaxation;
    search->applicable = arena_alloc(arena, task->operators.count, sizeof(uint32_t));
    search->successor = arena_alloc(arena, task->width, sizeof(Word));
    search->round = arena_create_child(arena, 0);
    start_round(search);
    return search;
}

static Priority priority_of(const Greedy *search, Decimal cost, Decimal estimate)
{
    if (search->weight == 0) {
        return (Priority){estimate, 0};
    }
    return (Priority){bounded_add(estimate, (Decimal)((double)cost / search->weight)), estimate};
}

/* Returns true if the successor is a goal. */
static bool visit_successor(Greedy *search, const Arrival *arrival, Decimal estimate)
{
    uint32_t id;
    ArrivalKind kind = space_arrive(&search->space, search->successor, arrival, &id);
    bool reopens = search->weight != 0 || search->space.minds_depth;
    if (kind == ARRIVAL_USELESS || (kind == ARRIVAL_BETTER && !reopens)) {
        return false;
    }
    if (instance_is_goal(search->instance, search->successor)) {
        Indices path = {0};
        space_trace(&search->space, id, &path);
        findings_offer(search->findings, &path, true);
        return true;
    }
    Priority priority = priority_of(search, arrival->cost, estimate);
    space_node(&search->space, id)->is_open = true;
    open_list_push(&search->all, priority, id);
    if (relaxed_plan_uses(search->planner, arrival->op)) {
        open_list_push(&search->favoured, priority, id);
    }
    return false;
}

/* Returns true if it has come upon a goal. */
static bool expand(Greedy *search, uint32_t id, const SearchNode *node)
{
    const Instance *instance = search->instance;
    const Task *task = instance->task;
    Decimal estimate = relaxed_plan_estimate(search->planner, node->state);
    if (estimate == UNBOUNDED || !findings_allow_depth(search->findings, node->depth, 0)) {
        return false;
    }
    if (estimate < search->best_estimate) {
        search->best_estimate = estimate;
        search->favoured_turns += FAVOURED_TURNS;
    }
    meter_count_expansion(instance->meter);
    size_t count = successors_list(task, node->state, search->applicable);
    for (size_t i = 0; i < count; i++) {
        const Operator *op = &task->operators.items[search->applicable[i]];
        Arrival arrival = {.parent = id, .op = search->applicable[i], .depth = node->depth + 1};
        Decimal cost;
        meter_charge(instance->meter, WORK_PER_SUCCESSOR + 2 * task->width);
        if (instance_apply(instance, op, node->state, search->successor, &cost) &&
            decimal_add(node->cost, cost, &arrival.cost) &&
            (search->weight == 0 || arrival.cost < search->findings->cost) &&
            visit_successor(search, &arrival, estimate)) {
            return true;
        }
    }
    return false;
}

/* The two lists take turns, apart from those that the favoured one has earned. */
static bool pop(Greedy *search, uint32_t *id)
{
    Priority priority;
    if (search->favoured_turns > 0 && open_list_pop(&search->favoured, &priority, id)) {
        search->favoured_turns--;
        return true;
    }
    search->favoured_turns += search->favoured_turns == 0;
    return open_list_pop(&search->all, &priority, id);
}

void greedy_run(Greedy *search, Work until)
{
    Findings *findings = search->findings;
    Meter *meter = search->instance->meter;
    if (search->weight == 0 && findings_have_plan(findings)) {
        start_round(search);
    }
    while (meter->work < until && !findings_are_final(findings)) {
        uint32_t id;
        if (!pop(search, &id)) {
            findings_raise_bound(findings, UNBOUNDED);
            return;
        }
        SearchNode *node = space_node(&search->space, id);
        bool was_open = node->is_open;
        node->is_open = false;
        meter_charge(meter, WORK_PER_SUCCESSOR);
        if (was_open && expand(search, id, node)) {
            start_round(search);
            return;
        }
    }
}
