#include "planner/search/horizon.h"

#include "planner/heuristics/cells.h"

/* At first there is room for this many spendings, and then for this many times more. */
#define FIRST_SPENDINGS 4
#define WIDENING 4

/* A drift by small steps makes a state for each. */
#define MOST_DRIFT_STEPS 256

/* Nothing near a horizon can overflow. */
#define FURTHEST (UNBOUNDED / 16)

/* `edge` is past all thresholds and the start. `spending` is the largest delta back from there. */
static void add_brink(Arena *arena, Horizon *horizon, Brink brink, Decimal edge, Decimal spending,
                      size_t widenings)
{
    if (size_of(edge) > FURTHEST || (!brink.can_leap && spending / brink.step > MOST_DRIFT_STEPS)) {
        return;
    }
    Decimal room = spending * FIRST_SPENDINGS + brink.step;
    for (size_t i = 0; i < widenings && room <= FURTHEST; i++) {
        room *= WIDENING;
    }
    brink.shore = edge + room;
    brink.end = brink.shore + spending + brink.step;
    if (spending == 0) {
        brink.shore = UNBOUNDED;
    }
    if (room <= FURTHEST) {
        vec_push(arena, horizon, brink);
    }
}

Horizon horizon_create(Arena *arena, const Instance *instance, size_t widenings)
{
    const Task *task = instance->task;
    Horizon horizon = {0};
    for (size_t i = 0; task->has_numbers && i < task->fields.count; i++) {
        const Field *field = &task->fields.items[i];
        const NumberUse *use = &field->use;
        if (!field->is_number || field->is_open || !(use->can_soar || use->can_sink) ||
            most_of(use->largest_rise, use->largest_fall) > FURTHEST / FIRST_SPENDINGS ||
            (instance->sandbox && sandbox_observes(instance->sandbox, i))) {
            continue;
        }

        /* Beyond the extent, the tables have one cell for all values. */
        FieldExtent extent = cells_extent(field, field_get(field, instance->start));
        Brink brink = {.word = field->word, .step = use->step};
        if (use->can_soar) {
            brink.sign = 1;
            brink.can_leap = !use->has_upper_tests;
            add_brink(arena, &horizon, brink, bounded_add(extent.high, extent.grain),
                      use->largest_fall, widenings);
        }
        if (use->can_sink) {
            brink.sign = -1;
            brink.can_leap = !use->has_lower_tests;
            add_brink(arena, &horizon, brink, -extent.low, use->largest_rise, widenings);
        }
    }
    return horizon;
}
