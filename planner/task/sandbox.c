#include "planner/task/sandbox.h"

#include "planner/annotation.h"

/* What evaluations leave behind is dropped once it comes to this. */
#define MOST_SCRATCH_BYTES ((size_t)256 << 10)

#define WORK_PER_FIELD 30
#define WORK_PER_CHECK 150
#define WORK_PER_RECOMPUTATION 200
#define WORK_PER_EVALUATION_UNIT 10

/* The values of a field that the task does not mention. Their codes follow those that it does. */
typedef struct {
    Map spellings;
    Values values;
} Novelties;

/* The part of an action that its operator leaves undone. */
typedef struct {
    Goap goap;
    bool recomputes;
} Remainder;

struct Sandbox {
    Arena *arena;
    Arena *scratch;
    const Grounding *grounding;
    const Task *task;
    Novelties *novelties;
    Remainder *remainders; /* By operator. */
    Conditions goal;
    const char **failures; /* By action. */
    const char *goal_failure;

    Word *observed; /* The fields that expressions read. */
    Word *needed;   /* Those, and the ones that remainders compare or add to. */
    Indices unpacked;

    World *world; /* In `scratch`. */
    Word *state;  /* What the world holds, if `is_current`. */
    bool is_current;
};

static int64_t encode(Sandbox *sandbox, size_t place, Value value)
{
    const Field *field = &sandbox->task->fields.items[place];
    if (field->is_number) {
        return term_of_value(value).number;
    }
    KeyType type = fluent_type(field->fluent);
    value = field->fluent->key ? term_of_value(value).literal : value;
    size_t code = field_code(field, sandbox->scratch, value);
    if (code != NOT_FOUND) {
        return (int64_t)code;
    }
    Novelties *novelties = &sandbox->novelties[place];
    code = map_find(&novelties->spellings, fluent_spell(sandbox->scratch, type, value));
    if (code == NOT_FOUND) {
        value = value_clone(sandbox->arena, value);
        vec_push(sandbox->arena, &novelties->values, value);
        code = map_add(sandbox->arena, &novelties->spellings,
                       fluent_spell(sandbox->arena, type, value));
    }
    return (int64_t)(field->values.count + code);
}

static Value decode(const Sandbox *sandbox, size_t place, const Word *state)
{
    const Field *field = &sandbox->task->fields.items[place];
    int64_t packed = field_get(field, state);
    if (field->is_number) {
        return value_number(decimal_to_double(packed));
    }
    size_t code = (size_t)packed;
    return code < field->values.count
               ? field->values.items[code]
               : sandbox->novelties[place].values.items[code - field->values.count];
}

static void mark_tracked(const Sandbox *sandbox, Word *fields, const Indices *fluents)
{
    for (size_t i = 0; i < fluents->count; i++) {
        size_t place = slice_place(sandbox->grounding->slice, fluents->items[i]);
        if (place != NOT_FOUND) {
            bits_add(fields, place);
        }
    }
}

static void observe(Sandbox *sandbox, const Expr *expr, const Goap *goap)
{
    Indices reads = domain_reads(sandbox->grounding->domain, sandbox->scratch, expr, goap);
    mark_tracked(sandbox, sandbox->observed, &reads);
}

static void observe_key(Sandbox *sandbox, const Key *key)
{
    Indices overlaps = {0};
    domain_add_overlaps(sandbox->grounding->domain, sandbox->scratch, &key->path, &overlaps);
    mark_tracked(sandbox, sandbox->observed, &overlaps);
}

static Conditions remaining_conditions(Sandbox *sandbox, const Conditions *all, const Goap *goap)
{
    Conditions remaining = {.when = all->when};
    observe(sandbox, all->when, goap);
    for (size_t i = 0; i < all->list.count; i++) {
        const Condition *condition = &all->list.items[i];
        if (!condition_is_compiled(condition)) {
            vec_push(sandbox->arena, &remaining.list, *condition);
            observe(sandbox, condition->term.expr, goap);
            observe_key(sandbox, condition->key);
        }
    }
    return remaining;
}

/* If it recomputes anything it needs all its effects, since they say what is recomputed. */
static Remainder remainder_of_operator(Sandbox *sandbox, const Operator *op)
{
    const Goap *goap = sandbox->grounding->actions.items[op->action].goap;
    Remainder remainder = {.goap.cost = goap->cost};
    for (size_t i = 0; i < op->updates.count; i++) {
        const Fluent *fluent = sandbox->task->fields.items[op->updates.items[i].field].fluent;
        remainder.recomputes |= fluent->computed != NULL;
        mark_tracked(sandbox, sandbox->observed, &fluent->inputs);
    }
    remainder.goap.preconditions = remaining_conditions(sandbox, &goap->preconditions, goap);
    observe(sandbox, goap->cost.expr, goap);
    for (size_t i = 0; i < goap->effects.count; i++) {
        const Effect *effect = &goap->effects.items[i];
        size_t place = slice_place(sandbox->grounding->slice, effect->key->index);
        if (place != NOT_FOUND && (effect->term.expr || remainder.recomputes)) {
            vec_push(sandbox->arena, &remainder.goap.effects, *effect);
            observe(sandbox, effect->term.expr, goap);
            bits_add(sandbox->needed, place);
        }
    }
    return remainder;
}

/* Last to first, so that a computed object is unpacked before the keys within it. */
static void list_unpacked(Sandbox *sandbox)
{
    for (size_t place = sandbox->task->fields.count; place-- > 0;) {
        const Field *field = &sandbox->task->fields.items[place];
        if (field->fluent->can_change &&
            (bits_have(sandbox->observed, place) || bits_have(sandbox->needed, place))) {
            indices_push(sandbox->arena, &sandbox->unpacked, place);
        }

        /* A start that the task does not mention has the first code after those that it does. */
        encode(sandbox, place, fluent_get(field->fluent, sandbox->grounding->world));
    }
}

Sandbox *sandbox_create(Arena *arena, const Grounding *grounding, const Task *task)
{
    Sandbox *sandbox = arena_new(arena, Sandbox);
    *sandbox = (Sandbox){
        .arena = arena,
        .scratch = arena_create_child(arena, 0),
        .grounding = grounding,
        .task = task,
        .novelties = arena_array(arena, Novelties, task->fields.count),
        .remainders = arena_alloc(arena, task->operators.count, sizeof(Remainder)),
        .failures = arena_array(arena, const char *, grounding->actions.count),
        .observed = arena_array(arena, Word, words_for(task->fields.count)),
        .needed = arena_array(arena, Word, words_for(task->fields.count)),
        .state = arena_array(arena, Word, task->width),
    };
    sandbox->goal = remaining_conditions(sandbox, &grounding->goal, NULL);
    for (size_t i = 0; i < task->operators.count; i++) {
        if (task->operators.items[i].is_dynamic) {
            meter_charge(grounding->meter, WORK_PER_RECOMPUTATION);
            sandbox->remainders[i] = remainder_of_operator(sandbox, &task->operators.items[i]);
        }
    }
    list_unpacked(sandbox);
    return sandbox;
}

bool sandbox_observes(const Sandbox *sandbox, size_t field)
{
    return bits_have(sandbox->observed, field);
}

static void unpack(Sandbox *sandbox, const Word *state)
{
    size_t size = sandbox->task->width * sizeof(Word);
    if (!sandbox->world || arena_size(sandbox->scratch) > MOST_SCRATCH_BYTES) {
        arena_reset(sandbox->scratch);
        sandbox->world = world_fork(sandbox->scratch, sandbox->grounding->world);
        sandbox->world->env.work = 0;
        sandbox->is_current = false;
    }
    if (sandbox->is_current && memcmp(sandbox->state, state, size) == 0) {
        return;
    }
    for (size_t i = 0; i < sandbox->unpacked.count; i++) {
        const Fluent *fluent = sandbox->task->fields.items[sandbox->unpacked.items[i]].fluent;
        Value value = decode(sandbox, sandbox->unpacked.items[i], state);
        if (fluent->key) {
            world_set(sandbox->world, fluent->key, value);
        } else {
            path_set(sandbox->scratch, &sandbox->world->root.variables, fluent->path, value);
        }
    }
    memcpy(sandbox->state, state, size);
    sandbox->is_current = true;
}

static void charge(Sandbox *sandbox, Work work)
{
    Env *env = &sandbox->world->env;
    work += WORK_PER_FIELD * sandbox->unpacked.count + WORK_PER_EVALUATION_UNIT * env->work;
    env->work = 0;
    meter_charge(sandbox->grounding->meter, work);
}

static void pack_changes(Sandbox *sandbox, const StepOutcome *outcome, Word *to)
{
    for (size_t i = 0; i < outcome->changes.count; i++) {
        const Change *change = &outcome->changes.items[i];
        size_t place = slice_place(sandbox->grounding->slice, change->key->index);
        field_put(&sandbox->task->fields.items[place], to, encode(sandbox, place, change->value));
    }
}

static void pack_world(Sandbox *sandbox, const Operator *op, Word *to)
{
    for (size_t i = 0; i < op->updates.count; i++) {
        size_t place = op->updates.items[i].field;
        const Field *field = &sandbox->task->fields.items[place];
        if (op->updates.items[i].kind == UPDATE_UNKNOWN) {
            field_put(field, to, encode(sandbox, place, fluent_get(field->fluent, sandbox->world)));
        }
    }
}

bool sandbox_apply(Sandbox *sandbox, const Operator *op, const Word *from, Word *to, Decimal *cost)
{
    const Remainder *remainder = &sandbox->remainders[op - sandbox->task->operators.items];
    Value args = sandbox->grounding->actions.items[op->action].step.args;
    StepOutcome outcome;
    unpack(sandbox, from);
    Check check = goap_check(sandbox->world, args, &remainder->goap, &outcome, NULL);
    if (check == CHECK_FAILED && !sandbox->failures[op->action]) {
        Error error;
        goap_check(sandbox->world, args, &remainder->goap, &outcome, &error);
        sandbox->failures[op->action] = string_copy(sandbox->arena, error.message);
    }
    bool applies = check == CHECK_PASSED;
    if (applies && remainder->recomputes) {
        sandbox->is_current = false;
        step_apply(sandbox->world, &outcome);
        pack_world(sandbox, op, to);
    } else if (applies) {
        pack_changes(sandbox, &outcome, to);
    }
    *cost = outcome.cost;
    charge(sandbox, remainder->recomputes ? WORK_PER_RECOMPUTATION : WORK_PER_CHECK);
    return applies;
}

bool sandbox_meets_goal(Sandbox *sandbox, const Word *state)
{
    unpack(sandbox, state);
    Check check = conditions_check(sandbox->world, value_null(), &sandbox->goal, NULL);
    if (check == CHECK_FAILED && !sandbox->goal_failure) {
        Error error;
        conditions_check(sandbox->world, value_null(), &sandbox->goal, &error);
        sandbox->goal_failure = string_copy(sandbox->arena, error.message);
    }
    charge(sandbox, WORK_PER_CHECK);
    return check == CHECK_PASSED;
}

const char *sandbox_failure(const Sandbox *sandbox, size_t action)
{
    return action == NOT_FOUND ? sandbox->goal_failure : sandbox->failures[action];
}
