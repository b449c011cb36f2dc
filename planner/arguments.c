#include "planner/arguments.h"

static bool evaluate_list(World *world, const Parameter *parameter, const Object *earlier,
                          List *list, Error *error)
{
    Scope parameters = {.parent = &world->root, .kind = SCOPE_THIN, .variables = *earlier};
    Env env = world->env;
    Value values;
    env.scope = &parameters;
    env.work = 0;
    bool ok = formula_evaluate(parameter->values, &env, &values);
    world->env.work += env.work + 1;
    if (!ok) {
        return error_set(error, env.arena, env.error.code, "the values for '%s' fail: %s",
                         parameter->name.data, env.error.message);
    }
    *list = value_items(values);
    return values.type == VALUE_LIST || values.type == VALUE_NULL ||
           error_set(error, env.arena, "type_mismatch",
                     "the values for '%s' must be a list, not %s", parameter->name.data,
                     value_describe(env.arena, values));
}

bool arguments_list(World *world, const Goap *goap, size_t most, Values *offered, Error *error)
{
    Arena *arena = world->env.arena;
    *offered = (Values){0};
    vec_push(arena, offered, value_empty_object());
    for (size_t i = 0; i < goap->parameters.count && offered->count <= most; i++) {
        const Parameter *parameter = &goap->parameters.items[i];
        Values longer = {0};
        for (size_t j = 0; j < offered->count && longer.count <= most; j++) {
            List list;
            if (!evaluate_list(world, parameter, offered->items[j].object, &list, error)) {
                return false;
            }
            for (size_t k = 0; k < list.count && longer.count <= most; k++) {
                Object args = object_copy(arena, offered->items[j].object);
                object_set(arena, &args, parameter->name, list.items[k]);
                vec_push(arena, &longer, value_object(arena, &args));
            }
        }
        *offered = longer;
    }
    return true;
}

static Check check_argument(World *world, Step step, const Parameter *parameter, Object *earlier,
                            Error *error)
{
    Arena *arena = world->env.arena;
    const Value *given = object_find(value_members(step.args), parameter->name);
    List list;
    if (!given) {
        error_format(error, arena, "missing_argument", "'%s' needs a value for '%s' in its args",
                     step.flow->name, parameter->name.data);
        return CHECK_REFUSED;
    }
    if (!evaluate_list(world, parameter, earlier, &list, error)) {
        return CHECK_FAILED;
    }
    for (size_t i = 0; i < list.count; i++) {
        if (value_equal(list.items[i], *given)) {
            object_set(arena, earlier, parameter->name, *given);
            return CHECK_PASSED;
        }
    }
    error_format(error, arena, "precondition_failed", "%s is not among the values for '%s'",
                 value_describe(arena, *given), parameter->name.data);
    error->at = parameter->values->at;
    return CHECK_REFUSED;
}

Check arguments_check(World *world, Step step, Error *error)
{
    const Goap *goap = step.flow->goap;
    Object earlier = {0};
    Error unwanted;
    Check check = CHECK_PASSED;
    for (size_t i = 0; i < goap->parameters.count && check == CHECK_PASSED; i++) {
        check = check_argument(world, step, &goap->parameters.items[i], &earlier,
                               error ? error : &unwanted);
    }
    return check;
}
