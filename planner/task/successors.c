#include "planner/task/successors.h"

/* Narrow fields share an index up to the first width. One field may have it up to the second. */
#define SHARED_INDEX_BITS 6
#define MOST_INDEX_BITS 12

/* Indexes grow with fields times operators. Fields beyond this are tested one by one. */
#define MOST_INDEX_WORDS ((size_t)1 << 20)

#define WORK_PER_OPERATOR 60
#define WORK_PER_TEST 3

typedef struct {
    Arena *arena;
    Task *task;
    size_t row_width;
    uint32_t *index_of_field;
    Word **wanted_codes; /* By field; NULL where any value may be of use. */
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

static void mark_wanted(Indexer *indexer, const FieldTests *tests)
{
    for (size_t i = 0; i < tests->count; i++) {
        Word **codes = &indexer->wanted_codes[tests->items[i].field];
        if (tests->items[i].is_negated) {
            *codes = NULL;
        } else if (*codes) {
            bits_add(*codes, (size_t)tests->items[i].low);
        }
    }
}

static void find_wanted_codes(Indexer *indexer)
{
    const Task *task = indexer->task;
    indexer->wanted_codes = arena_array(indexer->arena, Word *, task->fields.count);
    for (size_t i = 0; i < task->fields.count && !task->is_dynamic; i++) {
        const Field *field = &task->fields.items[i];
        if (!field->is_number) {
            indexer->wanted_codes[i] =
                arena_array(indexer->arena, Word, words_for(field->values.count));
        }
    }
    mark_wanted(indexer, &task->goal.tests);
    for (size_t i = 0; i < task->operators.count; i++) {
        mark_wanted(indexer, &task->operators.items[i].tests);
    }
}

static void add_to_patches(const Indexer *indexer, Operator *op, Update update)
{
    const Field *field = &indexer->task->fields.items[update.field];
    const Word *wanted = indexer->wanted_codes[update.field];
    size_t place = 0;
    while (place < op->patches.count && op->patches.items[place].word != field->word) {
        place++;
    }
    if (place == op->patches.count) {
        vec_push(indexer->arena, &op->patches, ((WordPatch){field->word, .kept = UINT64_MAX}));
    }
    WordPatch *patch = &op->patches.items[place];
    patch->kept &= ~(field->mask << field->shift);
    patch->set |= (Word)update.amount << field->shift;
    if (!wanted || bits_have(wanted, (size_t)update.amount)) {
        patch->wanted |= field->mask << field->shift;
    }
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
            add_to_patches(indexer, op, update);
        }
        op->always_helps |= update.kind != UPDATE_SET;
    }
}

void successors_prepare(Arena *arena, Task *task, Meter *meter)
{
    Indexer indexer = {arena, task, words_for(task->operators.count),
                       indices_unset(arena, task->fields.count), NULL};
    find_wanted_codes(&indexer);
    task->all_operators = bits_full(arena, task->operators.count);
    assign_indexes(&indexer);
    for (size_t i = 0; i < task->indexes.count; i++) {
        fill_rows(&indexer, &task->indexes.items[i], meter);
    }
    for (size_t i = 0; i < task->operators.count; i++) {
        prepare_operator(&indexer, i, meter);
        task->listing_work += task->operators.items[i].unindexed.count > 0 ? WORK_PER_TEST : 0;
    }
    task->listing_work += task->indexes.count * indexer.row_width;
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
