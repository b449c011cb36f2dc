/* Uniform-cost search over whole worlds, with no heuristic, no `for:` and no explanations yet. */
#include "planner/planner.h"

#include "abml/value/json.h"
#include "planner/annotation.h"

#define MOST_NODES 20000

typedef struct {
    World *world;
    size_t parent;
    size_t depth;
    Decimal cost;
    PlannedStep step;
    bool is_closed;
} Visit;

Domain *domain_compile(Arena *arena, const Document *document, TableBudget *tables)
{
    (void)document, (void)tables;
    return arena_alloc(arena, 1, 1);
}

PlanOptions plan_options_default(void)
{
    return (PlanOptions){.max_depth = PLAN_UNLIMITED,
                         .max_expansions = PLAN_UNLIMITED,
                         .max_memory = (size_t)1 << 30};
}

static void search(World *world, const PlanOptions *options, Plan *plan)
{
    Arena *arena = world->env.arena;
    const Document *document = world->document;
    VEC(Visit) visits = {0};
    Map seen = {0};
    vec_push(arena, &visits, (Visit){.world = world});
    for (plan->status = PLAN_UNREACHABLE;; plan->expanded++) {
        size_t best = NOT_FOUND;
        for (size_t i = 0; i < visits.count; i++) {
            if (!visits.items[i].is_closed &&
                (best == NOT_FOUND || visits.items[i].cost < visits.items[best].cost)) {
                best = i;
            }
        }
        if (best == NOT_FOUND) {
            return;
        }
        Visit visit = visits.items[best];
        visits.items[best].is_closed = true;
        if (goal_check(visit.world, plan->goal, NULL) == CHECK_PASSED) {
            plan->status = best == 0 ? PLAN_SATISFIED : PLAN_FOUND;
            plan->limit = PLAN_LIMIT_NONE;
            plan->cost = plan->lower_bound = visit.cost;
            plan->is_optimal = true;
            vec_reserve(arena, &plan->steps, visit.depth);
            for (plan->steps.count = visit.depth; visit.depth > 0;
                 visit = visits.items[visit.parent]) {
                plan->steps.items[visit.depth - 1] = visit.step;
            }
            return;
        }
        if (visits.count > MOST_NODES || visit.depth >= options->max_depth) {
            plan->status = PLAN_LIMIT;
            plan->limit = visits.count > MOST_NODES ? PLAN_LIMIT_MEMORY : PLAN_LIMIT_DEPTH;
            continue;
        }
        Text state = json_text(arena, value_list(arena, visit.world->values, document->keys.count));
        if (!map_add_new(arena, &seen, name_of_text(state))) {
            continue;
        }
        for (size_t i = 0; i < document->actions.count; i++) {
            Visit next = {.parent = best,
                          .depth = visit.depth + 1,
                          .step.step.flow = document->actions.items[i]};
            Error error;
            bool is_excluded = false;
            for (size_t j = 0; j < options->excluded_count; j++) {
                is_excluded |= options->excluded[j].flow == next.step.step.flow;
            }
            if (!is_excluded && step_check(visit.world, next.step.step, &next.step.outcome,
                                           &error) == CHECK_PASSED) {
                next.world = world_fork(arena, visit.world);
                next.cost = visit.cost + next.step.outcome.cost;
                step_apply(next.world, &next.step.outcome);
                vec_push(arena, &visits, next);
            }
        }
    }
}

bool planner_plan(Domain *domain, World *world, const Goal *goal, const PlanOptions *options,
                  Plan *plan, Error *error)
{
    (void)domain;
    *plan = (Plan){.goal = goal, .status = PLAN_SATISFIED};
    if (goal) {
        search(world, options, plan);
        return true;
    }
    const RankedGoal *ranks = goals_rank(world, error);
    for (size_t i = 0; ranks && i < world->document->goals.count && plan->status != PLAN_FOUND;
         i++) {
        *plan = (Plan){.goal = ranks[i].goal, .considered = plan->considered};
        search(world, options, plan);
        Considered considered = {plan->goal, ranks[i].priority, plan->status, false};
        vec_push(world->env.arena, &plan->considered, considered);
    }
    return ranks != NULL;
}
