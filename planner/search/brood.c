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
    size_t applicable = successors_list(task, state, brood->operators);
    meter_charge(brood->instance->meter,
                 WORK_PER_EXPANSION + task->listing_work + WORK_PER_APPLICABLE * applicable);
    size_t count = 0;
    for (size_t i = 0; i < applicable; i++) {
        uint32_t op = brood->operators[count] = brood->operators[i];
        count += successors_may_gain(&task->operators.items[op], state);
    }
    if (brood->stubborn && count > 1) {
        count = stubborn_prune(brood->stubborn, state, brood->operators, count);
    }
    brood->operator_count = count;
    brood->parent = parent;
    brood->taken = 0;
}

size_t brood_next(Brood *brood)
{
    const Instance *instance = brood->instance;
    const Task *task = instance->task;
    const SearchNode *parent = space_node(brood->space, brood->parent);
    Work work =
        (WORK_PER_SUCCESSOR + 2 * task->width) * (brood->space->count > NODES_IN_CACHE ? 2 : 1);
    size_t count = 0;
    while (count < BROOD_BATCH && brood->taken < brood->operator_count) {
        uint32_t op = brood->operators[brood->taken++];
        Successor *next = &brood->batch[count];
        Decimal cost;
        meter_charge(instance->meter, work);
        next->arrival = (Arrival){.parent = brood->parent, .op = op, .depth = parent->depth + 1};
        if (instance_apply(instance, &task->operators.items[op], parent->state, next->state,
                           &cost) &&
            decimal_add(parent->cost, cost, &next->arrival.cost)) {
            horizon_confine(brood->horizon, next->state);
            next->hash = space_hash(brood->space, next->state);
            count++;
        }
    }
    return count;
}
