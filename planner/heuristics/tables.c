#include "planner/heuristics/tables.h"

#include "planner/heuristics/patterns.h"

#define LARGEST_WINDOW_MASK 0xFF
#define WORK_PER_TERM 5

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

/* A window's mask has the bits of its own fields only, so it may skip some that others have. */
static void add_to_windows(Arena *arena, Table *table, const Field *field)
{
    Word bits = field->mask << field->shift;
    for (size_t i = 0; i < table->windows.count; i++) {
        RankWindow *window = &table->windows.items[i];
        Word joined = bits | window->mask << window->shift;
        uint32_t shift = (uint32_t)__builtin_ctzll(joined);
        if (window->word == field->word && joined >> shift <= LARGEST_WINDOW_MASK) {
            window->shift = shift;
            window->mask = joined >> shift;
            return;
        }
    }
    vec_push(arena, &table->windows, ((RankWindow){field->word, field->shift, field->mask, NULL}));
}

static void fill_window(Arena *arena, RankWindow *window, const Abstraction *abstraction,
                        const Pattern *pattern)
{
    uint32_t *ranks = arena_array(arena, uint32_t, window->mask + 1);
    for (uint32_t i = 0, stride = 1; i < pattern->count; i++) {
        const Field *field = &abstraction->task->fields.items[pattern->fields[i]];
        const Cells *cells = &abstraction->cells[pattern->fields[i]];
        bool is_within = field->word == window->word &&
                         (field->mask << field->shift & window->mask << window->shift) != 0;
        for (Word bits = 0; is_within && bits <= window->mask; bits++) {
            Word code = bits >> (field->shift - window->shift) & field->mask;
            ranks[bits] += stride * cells_find(cells, (int64_t)code);
        }
        stride *= cells->count;
    }
    window->ranks = ranks;
}

void tables_add(Arena *arena, Tables *tables, const Abstraction *abstraction,
                const Pattern *pattern, const Distance *distances)
{
    Table table = {.distances = arena_copy(arena, distances, pattern->size, sizeof *distances)};
    for (uint32_t i = 0, stride = 1; i < pattern->count; i++) {
        const Field *field = &abstraction->task->fields.items[pattern->fields[i]];
        RankTerm term = {pattern->fields[i], stride, abstraction->cells[pattern->fields[i]]};
        stride *= term.cells.count;
        if (field->mask <= LARGEST_WINDOW_MASK) {
            add_to_windows(arena, &table, field);
            continue;
        }
        if (term.cells.starts) {
            term.cells.starts =
                arena_copy(arena, term.cells.starts, term.cells.count, sizeof(int64_t));
        }
        vec_push(arena, &table.terms, term);
    }
    for (size_t i = 0; i < table.windows.count; i++) {
        fill_window(arena, &table.windows.items[i], abstraction, pattern);
    }
    tables->lookup_work += 1 + table.windows.count + WORK_PER_TERM * table.terms.count;
    vec_push(arena, &tables->list, table);
}
