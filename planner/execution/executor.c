#include "planner/execution/executor.h"

Executor executor_create(Arena *arena, Machine *machine, Domain *domain, ExecutionOptions options)
{
    return (Executor){machine, domain, options, arena_create_child(arena, 0)};
}

World *executor_world(Executor *executor, Error *error)
{
    Machine *machine = executor->machine;
    Env env = machine->env;
    arena_reset(executor->scratch);
    env.arena = executor->scratch;
    return world_resume(machine->document, &env, &machine->root.variables, error);
}

PlanOptions executor_plan_options(const Executor *executor)
{
    PlanOptions options = executor->options.plan;
    if (options.clock_us) {
        options.is_rushed = executor->options.timeout_us < PLAN_RUSHED_US;
        options.deadline_us = options.clock_us() + executor->options.timeout_us;
    }
    return options;
}

Failure executor_keep_error(const Executor *executor, Error error)
{
    error.message = string_copy(executor->machine->arena, error.message);
    return (Failure){.error = error};
}

static bool is_delta(const Goap *goap, const Key *key)
{
    for (size_t i = 0; i < goap->effects.count; i++) {
        if (goap->effects.items[i].key == key) {
            return goap->effects.items[i].kind != EFFECT_SET;
        }
    }
    return false;
}

/* The memo is {"set": {key: value}, "from": {key: value}}, where `from` is what a delta started at.
 */
Track *executor_start_action(Executor *executor, TrackKind kind, const World *world, Step step,
                             const StepOutcome *outcome)
{
    Machine *machine = executor->machine;
    Arena *arena = machine->arena;
    Object set = {0};
    Object from = {0};
    Object memo = {0};
    for (size_t i = 0; i < outcome->changes.count; i++) {
        const Change *change = &outcome->changes.items[i];
        object_set(arena, &set, change->key->path.whole, value_clone(arena, change->value));
        if (is_delta(step.flow->goap, change->key)) {
            object_set(arena, &from, change->key->path.whole, world->values[change->key->index]);
        }
    }
    object_put(arena, &memo, "set", value_object(arena, &set));
    object_put(arena, &memo, "from", value_object(arena, &from));
    machine->env.random = world->env.random;
    Track *track = machine_start(machine, kind, step.flow, step.args);
    if (track) {
        track->memo = value_object(arena, &memo);
    }
    return track;
}

bool action_has_succeeded(const Track *track)
{
    return (track->state == TRACK_DONE || track->state == TRACK_YIELDED) && !track->is_in_error;
}

static bool was_written(const Track *track, const Key *key)
{
    for (size_t i = 0; i < track->written.count; i++) {
        if (paths_overlap(name_text(track->written.names[i]), name_text(key->path.whole))) {
            return true;
        }
    }
    return false;
}

static bool to_decimal(Value value, Decimal *decimal)
{
    return value.type == VALUE_NUMBER && decimal_from_double(value.number, decimal);
}

/* Another of an agent's tracks may have changed the key meanwhile; a delta then adds to its change.
 */
static Value rebase(const Key *key, Value from, Value to, Value now)
{
    Decimal start;
    Decimal end;
    Decimal current;
    if (to_decimal(from, &start) && to_decimal(to, &end) && to_decimal(now, &current) &&
        decimal_add(current, -start, &current) && decimal_add(end, current, &end)) {
        return value_number(decimal_to_double(key_clamp(key, end)));
    }
    return to;
}

Value executor_apply_effects(Executor *executor, Track *track)
{
    Machine *machine = executor->machine;
    const Object *set = value_members(value_member(track->memo, "set"));
    const Object *from = value_members(value_member(track->memo, "from"));
    Object applied = {0};
    for (size_t i = 0; i < set->names.count; i++) {
        const Key *key = document_key(machine->document, name_text(set->names.names[i]));
        const Value *start = object_find(from, set->names.names[i]);
        Value value = set->values[i];
        if (!key || was_written(track, key)) {
            continue;
        }
        if (start) {
            value = rebase(key, *start, value, path_get(&machine->root.variables, &key->path));
        }
        object_set(machine->arena, &applied, key->path.whole, value);
    }
    if (!machine_write_keys(machine, &applied)) {
        machine_fail(machine, (Failure){.error = machine->env.error, .flow = track->origin->name});
    }
    track->memo = value_null();
    track->written = (Map){0};
    return value_object(machine->arena, &applied);
}
