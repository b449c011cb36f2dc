#include "planner/search/brood.h"

#define WORK_PER_EXPANSION 50
#define WORK_PER_APPLICABLE 4
#define WORK_PER_SUCCESSOR 20

/* Beyond this many nodes, look-ups miss the processor's caches and take twice as long. */
#define NODES_IN_CACHE 16384

void brood_init(Brood *brood, Arena *arena, const Instance *instance, const Space *space,
                const Horizon *horizon)
{
    const Task *task = instance->task;
    Word *states = arena_alloc(arena, BROOD_BATCH * task->width, sizeof(Word));
    brood->instance = instance;
    brood->space = space;
    brood->horizon = horizon;
    brood->stubborn = NULL;
    brood->operators = arena_alloc(arena, task->operators.count, sizeof(uint32_t));
    for (size_t i = 0; i < BROOD_BATCH; i++) {
        brood->batch[i].state = states + i * task->width;
    }
}

void brood_begin(Brood *brood, uint32_t parent)
{
    const Task *task = brood->instance->task;
    const Word *state = space_node(brood->space, parent)->state;
    meter_count_expansion(brood->instance->meter);
    size_t count = successors_list(task, state, brood->operators);
    meter_charge(brood->instance->meter,
                 WORK_PER_EXPANSION + task->listing_work + WORK_PER_APPLICABLE * count);
    if (brood->stubborn && count > 1) {
        count = stubborn_prune(brood->stubborn, state, brood->operators, count);
    }
    brood->operator_count = count;
    brood->parent = parent;
    brood->taken = 0;
}

/* For states of one word of codes. An operator that is listed changes it, so it has one patch. */
static size_t make_simple(Brood *brood, const uint32_t *ops, size_t count)
{
    const Operator *operators = brood->instance->task->operators.items;
    const SearchNode *parent = space_node(brood->space, brood->parent);
    const Space space = *brood->space;
    Arrival arrival = {parent->cost, brood->parent, NO_INDEX, parent->depth + 1};
    Word state = parent->state[0];
    Successor *next = brood->batch;
    for (size_t i = 0; i < count; i++) {
        const Operator *op = &operators[ops[i]];
        Word changed = (state & op->patches.items[0].kept) | op->patches.items[0].set;
        next->state[0] = changed;
        next->hash = space_prefetch(&space, state_hash(&changed, 1));
        next->arrival = arrival;
        next->arrival.op = ops[i];
        next += decimal_add(arrival.cost, op->cost, &next->arrival.cost);
    }
    return (size_t)(next - brood->batch);
}

static size_t make_any(Brood *brood, const uint32_t *ops, size_t count)
{
    const Instance *instance = brood->instance;
    const Operator *operators = instance->task->operators.items;
    const SearchNode *parent = space_node(brood->space, brood->parent);
    Arrival arrival = {parent->cost, brood->parent, NO_INDEX, parent->depth + 1};
    Successor *next = brood->batch;
    for (size_t i = 0; i < count; i++) {
        Decimal cost;
        next->arrival = arrival;
        next->arrival.op = ops[i];
        if (instance_apply(instance, &operators[ops[i]], parent->state, next->state, &cost) &&
            decimal_add(arrival.cost, cost, &next->arrival.cost)) {
            horizon_confine(brood->horizon, next->state);
            next->hash = space_hash(brood->space, next->state);
            next++;
        }
    }
    return (size_t)(next - brood->batch);
}

size_t brood_next(Brood *brood)
{
    const Task *task = brood->instance->task;
    size_t made = 0;
    while (made == 0 && brood->taken < brood->operator_count) {
        const uint32_t *ops = &brood->operators[brood->taken];
        size_t left = brood->operator_count - brood->taken;
        size_t count = left < BROOD_BATCH ? left : BROOD_BATCH;
        Work work =
            (WORK_PER_SUCCESSOR + 2 * task->width) * (brood->space->count > NODES_IN_CACHE ? 2 : 1);
        meter_charge(brood->instance->meter, work * count);
        brood->taken += count;
        made = task->width == 1 && !task->has_numbers && !task->is_dynamic
                   ? make_simple(brood, ops, count)
                   : make_any(brood, ops, count);
    }
    return made;
}
