#include "planner/heuristics/tables.h"

#include "planner/heuristics/patterns.h"

typedef struct {
    const Instance *instance;
    const FieldExtent *extents;
    size_t size;
} Order;

static const void *build(Arena *arena, void *context)
{
    const Order *order = context;
    Meter *meter = order->instance->meter;
    Work before = meter->work;
    Tables *tables =
        patterns_build(arena, order->instance->task, order->extents, order->size, meter);
    tables->work = meter->work - before;
    return tables;
}

const Tables *tables_obtain(Arena *holder, const Instance *instance, size_t size)
{
    const Task *task = instance->task;
    FieldExtent *extents = arena_alloc(holder, task->fields.count, sizeof *extents);
    Buffer key = table_key_begin(holder, TABLE_KEY_PATTERNS);
    buffer_add_word(&key, size);
    buffer_add_word(&key, instance->task_key.length);
    buffer_add(&key, instance->task_key);
    for (size_t i = 0; i < task->fields.count; i++) {
        const Field *field = &task->fields.items[i];
        extents[i] = cells_extent(field, field_get(field, instance->start));
        if (fluent_type(field->fluent) != KEY_BOOL) {
            buffer_add(&key, (Text){(const char *)&extents[i], sizeof extents[i]});
        }
    }
    Order order = {instance, extents, size};
    return table_cache_obtain(instance->grounding->domain->cache, holder, buffer_text(&key), build,
                              &order);
}

TableReader table_reader_create(Arena *arena, const Tables *tables, const Task *task)
{
    size_t count = tables->distances.count;
    uint32_t *room = arena_alloc(arena, 2 * count + task->fields.count, sizeof *room);
    return (TableReader){tables, task, room + 2 * count, room, room + count};
}

void table_reader_focus(TableReader *reader, const Word *state)
{
    const Tables *tables = reader->tables;
    uint32_t *ranks = reader->ranks;
    memset(ranks, 0, tables->distances.count * sizeof *ranks);
    for (size_t i = 0; i < reader->task->fields.count; i++) {
        const TableField *field = &tables->fields[i];
        if (field->uses.count == 0) {
            continue;
        }
        uint32_t cell = cells_find(&field->cells, field_get(&reader->task->fields.items[i], state));
        reader->cells[i] = cell;
        for (size_t j = 0; j < field->uses.count; j++) {
            ranks[field->uses.items[j].table] += cell * field->uses.items[j].stride;
        }
    }
}

static inline Decimal estimate_at(const Tables *tables, const uint32_t *ranks)
{
    int64_t best = 0;
    for (size_t group = 0, table = 0; group < tables->group_ends.count; group++) {
        int64_t sum = 0;
        for (; table < tables->group_ends.items[group]; table++) {
            Distance distance = tables->distances.items[table][ranks[table]];
            if (distance == DISTANCE_INFINITE) {
                return UNBOUNDED;
            }
            sum += distance;
        }
        best = most_of(best, sum);
    }
    return best * tables->unit;
}

Decimal table_reader_estimate(const TableReader *reader)
{
    return estimate_at(reader->tables, reader->ranks);
}

Decimal table_reader_estimate_next(const TableReader *reader, const Updates *updates,
                                   const Word *state)
{
    const Tables *tables = reader->tables;
    uint32_t *ranks = reader->next_ranks;
    for (size_t i = 0; i < tables->distances.count; i++) {
        ranks[i] = reader->ranks[i];
    }
    for (size_t i = 0; i < updates->count; i++) {
        size_t place = updates->items[i].field;
        const TableField *field = &tables->fields[place];
        if (field->uses.count == 0) {
            continue;
        }
        int64_t value = field_get(&reader->task->fields.items[place], state);
        uint32_t change = cells_find(&field->cells, value) - reader->cells[place];
        for (size_t j = 0; j < field->uses.count; j++) {
            ranks[field->uses.items[j].table] += change * field->uses.items[j].stride;
        }
    }
    return estimate_at(tables, ranks);
}
