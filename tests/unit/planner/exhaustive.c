#include "tests/unit/planner/exhaustive.h"

#include "abml/value/json.h"
#include "planner/annotation.h"

typedef struct {
    World *world;
    Decimal cost;
    size_t depth;
} Visit;

typedef VEC(Step) Steps;
typedef VEC(Visit) Visits;

/* For documents in which no `for:` has more than one parameter. */
static Steps list_steps(World *world)
{
    Arena *arena = world->env.arena;
    Steps steps = {0};
    for (size_t i = 0; i < world->document->actions.count; i++) {
        const Flow *flow = world->document->actions.items[i];
        Value values = value_null();
        if (flow->goap->parameters.count == 0) {
            vec_push(arena, &steps, (Step){.flow = flow});
        } else {
            formula_evaluate(flow->goap->parameters.items[0].values, &world->env, &values);
        }
        for (size_t j = 0; j < value_items(values).count; j++) {
            Object args = {0};
            object_set(arena, &args, flow->goap->parameters.items[0].name, values.list->items[j]);
            vec_push(arena, &steps, ((Step){flow, value_object(arena, &args)}));
        }
    }
    return steps;
}

static Visit take_cheapest(Visits *open)
{
    size_t best = 0;
    for (size_t i = 1; i < open->count; i++) {
        best = open->items[i].cost < open->items[best].cost ? i : best;
    }
    Visit visit = open->items[best];
    open->items[best] = open->items[--open->count];
    return visit;
}

/* The computed variables of these documents follow from their keys, so the keys tell it apart. */
static Name name_of_visit(Arena *arena, const Visit *visit, size_t max_depth)
{
    Buffer name = {.arena = arena};
    buffer_add_integer(&name, max_depth == PLAN_UNLIMITED ? 0 : (int64_t)visit->depth);
    buffer_add_json(&name,
                    value_list(arena, visit->world->values, visit->world->document->keys.count));
    return name_of_text(buffer_text(&name));
}

Verdict exhaustive_search(World *start, const Goal *goal, size_t max_depth, size_t most_states)
{
    Arena *arena = start->env.arena;
    Visits open = {0};
    Map closed = {0};
    vec_push(arena, &open, (Visit){.world = start});
    while (open.count > 0) {
        Visit visit = take_cheapest(&open);
        if (!map_add_new(arena, &closed, name_of_visit(arena, &visit, max_depth))) {
            continue;
        }
        if (goal_check(visit.world, goal, NULL) == CHECK_PASSED) {
            return (Verdict){visit.depth == 0 ? PLAN_SATISFIED : PLAN_FOUND, visit.cost};
        }
        if (closed.count > most_states) {
            return (Verdict){PLAN_LIMIT, visit.cost};
        }
        Steps steps = list_steps(visit.world);
        for (size_t i = 0; i < steps.count && visit.depth < max_depth; i++) {
            StepOutcome outcome;
            if (step_check(visit.world, steps.items[i], &outcome, NULL) == CHECK_PASSED) {
                Visit next = {world_fork(arena, visit.world), visit.cost + outcome.cost,
                              visit.depth + 1};
                step_apply(next.world, &outcome);
                vec_push(arena, &open, next);
            }
        }
    }
    return (Verdict){PLAN_UNREACHABLE, 0};
}
