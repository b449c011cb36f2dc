#include "planner/task/successors.h"

/* Narrow fields share an index up to the first width. One field may have it up to the second. */
#define SHARED_INDEX_BITS 6
#define MOST_INDEX_BITS 12

/* Indexes grow with fields times operators. Fields beyond this are tested one by one. */
#define MOST_INDEX_WORDS ((size_t)1 << 20)

#define WORK_PER_OPERATOR 60

typedef struct {
    Arena *arena;
    Task *task;
    size_t row_width;
    uint32_t *index_of_field;
} Indexer;

static uint32_t width_of(Word mask)
{
    return (uint32_t)__builtin_popcountll(mask);
}

static void assign_indexes(Indexer *indexer)
{
    Task *task = indexer->task;
    size_t words = 0;
    for (size_t i = 0; i < task->fields.count; i++) {
        const Field *field = &task->fields.items[i];
        uint32_t bits = width_of(field->mask);
        if (bits > MOST_INDEX_BITS) {
            continue;
        }
        OperatorIndex *last = task->indexes.count > 0 ? &vec_last(&task->indexes) : NULL;
        if (last && last->word == field->word &&
            last->shift + width_of(last->mask) == field->shift &&
            width_of(last->mask) + bits <= SHARED_INDEX_BITS) {
            last->mask = last->mask << bits | field->mask;
        } else {
            words += indexer->row_width << most_of(bits, SHARED_INDEX_BITS);
            if (words > MOST_INDEX_WORDS) {
                return;
            }
            OperatorIndex index = {field->word, field->shift, field->mask, NULL};
            vec_push(indexer->arena, &task->indexes, index);
        }
        indexer->index_of_field[i] = (uint32_t)task->indexes.count - 1;
    }
}

static void fill_rows(const Indexer *indexer, OperatorIndex *index, Meter *meter)
{
    size_t width = indexer->row_width;
    index->rows = arena_alloc(indexer->arena, (index->mask + 1) * width, sizeof(Word));
    for (size_t row = 0; row <= index->mask; row++) {
        for (size_t i = 0; i < width; i++) {
            index->rows[row * width + i] = indexer->task->all_operators[i];
        }
    }
    meter_charge(meter, 2 * index->mask * width);
}

/* Takes the operator out of the rows whose bits fail the test. */
static void index_test(const Indexer *indexer, size_t op, const FieldTest *test, Meter *meter)
{
    const Field *field = &indexer->task->fields.items[test->field];
    const OperatorIndex *index =
        &indexer->task->indexes.items[indexer->index_of_field[test->field]];
    uint32_t shift = field->shift - index->shift;
    Word *column = index->rows + op / WORD_BITS;
    for (Word row = 0; row <= index->mask; row++) {
        Word fails = ((row >> shift & field->mask) != (Word)test->low) != test->is_negated;
        column[row * indexer->row_width] &= ~(fails << op % WORD_BITS);
    }
    meter_charge(meter, index->mask);
}

static void add_to_patches(Arena *arena, Operator *op, const Field *field, int64_t value)
{
    size_t place = 0;
    while (place < op->patches.count && op->patches.items[place].word != field->word) {
        place++;
    }
    if (place == op->patches.count) {
        vec_push(arena, &op->patches, ((WordPatch){field->word, UINT64_MAX, 0}));
    }
    op->patches.items[place].kept &= ~(field->mask << field->shift);
    op->patches.items[place].set |= (Word)value << field->shift;
}

static void prepare_operator(const Indexer *indexer, size_t index, Meter *meter)
{
    Operator *op = &indexer->task->operators.items[index];
    meter_charge(meter, WORK_PER_OPERATOR);
    for (size_t i = 0; i < op->tests.count; i++) {
        if (indexer->index_of_field[op->tests.items[i].field] == NO_INDEX) {
            vec_push(indexer->arena, &op->unindexed, op->tests.items[i]);
        } else {
            index_test(indexer, index, &op->tests.items[i], meter);
        }
    }
    for (size_t i = 0; i < op->updates.count; i++) {
        Update update = op->updates.items[i];
        if (update.kind == UPDATE_ADD) {
            vec_push(indexer->arena, &op->additions, update);
        } else if (update.kind == UPDATE_SET) {
            add_to_patches(indexer->arena, op, &indexer->task->fields.items[update.field],
                           update.amount);
        }
    }
}

void successors_prepare(Arena *arena, Task *task, Meter *meter)
{
    Indexer indexer = {arena, task, words_for(task->operators.count),
                       indices_unset(arena, task->fields.count)};
    task->all_operators = bits_full(arena, task->operators.count);
    assign_indexes(&indexer);
    for (size_t i = 0; i < task->indexes.count; i++) {
        fill_rows(&indexer, &task->indexes.items[i], meter);
    }
    for (size_t i = 0; i < task->operators.count; i++) {
        prepare_operator(&indexer, i, meter);
    }
}

size_t successors_list(const Task *task, const Word *state, uint32_t *operators)
{
    size_t width = words_for(task->operators.count);
    size_t count = 0;
    for (size_t place = 0; place < width; place++) {
        Word allowed = task->all_operators[place];
        for (size_t i = 0; i < task->indexes.count && allowed != 0; i++) {
            const OperatorIndex *index = &task->indexes.items[i];
            allowed &=
                index->rows[(state[index->word] >> index->shift & index->mask) * width + place];
        }
        while (allowed != 0) {
            size_t op = bits_take(&allowed, place);
            operators[count] = (uint32_t)op;
            count += tests_hold(task, &task->operators.items[op].unindexed, state);
        }
    }
    return count;
}
