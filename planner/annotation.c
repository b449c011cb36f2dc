#include "planner/annotation.h"

World *world_fork(Arena *arena, const World *world)
{
    World *fork = arena_copy(arena, world, 1, sizeof *world);
    fork->root.variables = object_copy(arena, &world->root.variables);
    fork->env.arena = arena;
    fork->env.scope = &fork->root;
    fork->values = arena_copy(arena, world->values, world->document->keys.count, sizeof(Value));
    return fork;
}

static Value read_key(const World *world, const Key *key)
{
    Value value = path_get(&world->root.variables, &key->path);
    Error ignored;
    return key_accept(world->env.arena, key, &value, &ignored) ? value : key_zero(key->type);
}

Value world_get(const World *world, const Key *key)
{
    return key->index == NOT_FOUND ? read_key(world, key) : world->values[key->index];
}

void world_set(World *world, const Key *key, Value value)
{
    world->values[key->index] = value;
    path_set(world->env.arena, &world->root.variables, &key->path, value);
}

/*
 * The world's own generator is not advanced, or an action would cost one thing when it is planned
 * and another when it is checked. The position keeps different expressions from drawing alike.
 */
static Env env_for(const World *world, const Expr *expr)
{
    Env env = world->env;
    env.work = 0;
    env.random.state += ((uint64_t)expr->at.line << 32) + expr->at.column;
    return env;
}

static Value computed_value(World *world, const Variable *variable)
{
    Env env = env_for(world, variable->computed);
    Value value;
    if (!world_evaluate_binding(variable->computed, &env, &value)) {
        value = value_null();
    }
    if (value.type == VALUE_NULL && !formula_evaluate(variable->fallback, &env, &value)) {
        value = value_null();
    }
    world->env.work += env.work;
    return variable_clamp(variable, value);
}

void world_recompute(World *world, const Variable *variable)
{
    path_set(world->env.arena, &world->root.variables, &variable->path,
             computed_value(world, variable));
    if (variable->key) {
        world_set(world, variable->key, term_of_value(read_key(world, variable->key)).literal);
        return;
    }
    for (size_t i = 0; i < world->document->keys.count; i++) {
        const Key *member = world->document->keys.items[i];
        if (member->variable == variable) {
            world_set(world, member, term_of_value(read_key(world, member)).literal);
        }
    }
}

Term term_of_decimal(Decimal number)
{
    return (Term){.literal = value_number(decimal_to_double(number)), .number = number};
}

Term term_of_value(Value value)
{
    Decimal number;
    bool is_number = value.type == VALUE_NUMBER && decimal_from_double(value.number, &number);
    return is_number ? term_of_decimal(number) : (Term){.literal = value};
}

bool terms_compare(const Term *have, Comparison comparison, const Term *wanted)
{
    if (have->literal.type == VALUE_NUMBER && wanted->literal.type == VALUE_NUMBER) {
        return comparison_holds(comparison,
                                (have->number > wanted->number) - (have->number < wanted->number));
    }
    return comparison <= COMPARE_NE &&
           value_equal(have->literal, wanted->literal) == (comparison == COMPARE_EQ);
}

/* Reports `cause` as the failure of the expression, and is false. */
static bool blame(const World *world, const Expr *expr, Error cause, Error *error)
{
    if (error) {
        Arena *arena = world->env.arena;
        error_format(error, arena, cause.code, "${%s} fails: %s",
                     text_excerpt(arena, text_trim(expr->source)), cause.message);
        error->at = cause.at.line != 0 ? cause.at : expr->at;
    }
    return false;
}

bool annotation_evaluate(World *world, Value args, const Expr *expr, Value *value, Error *error)
{
    Env env = env_for(world, expr);
    Scope parameters = {.parent = &world->root, .kind = SCOPE_THIN};
    if (args.type == VALUE_OBJECT) {
        parameters.variables = *args.object;
        env.scope = &parameters;
    }
    bool ok = expr_evaluate(expr, &env, value);
    world->env.work += env.work;
    return ok || blame(world, expr, env.error, error);
}

bool when_evaluate(World *world, Value args, const Expr *when, bool *holds, Error *error)
{
    Value value = value_bool(true);
    bool ok = !when || annotation_evaluate(world, args, when, &value, error);
    *holds = ok && value_is_truthy(value);
    return ok;
}

bool term_evaluate(World *world, Value args, const Key *key, const Term *term, Term *literal,
                   Error *error)
{
    if (!term->expr) {
        *literal = *term;
        return true;
    }
    Value value;
    Error cause = {.code = "null_access", .message = "it is null"};
    if (!annotation_evaluate(world, args, term->expr, &value, error)) {
        return false;
    }
    if ((value.type == VALUE_NULL && key->type != KEY_ANY) ||
        !key_accept(world->env.arena, key, &value, &cause)) {
        return blame(world, term->expr, cause, error);
    }
    *literal = term_of_value(value);
    return true;
}

static bool keeps_declared_type(Arena *arena, const Effect *effect, Term literal, Error *error)
{
    const Key *key = effect->key;
    const char *name = key->path.whole.data;
    if (effect->kind == EFFECT_SET) {
        literal =
            key->type == KEY_NUMBER ? term_of_decimal(key_clamp(key, literal.number)) : literal;
        return type_check(arena, key->declared, name, &literal.literal, error);
    }
    return !key->declared || key->declared->kind != TYPE_INT || literal.number % DECIMAL_ONE == 0 ||
           error_set(error, arena, "type_mismatch", "'%s' is %s, and cannot change by %s", name,
                     key->declared->name, term_text(arena, &literal).data);
}

bool effect_evaluate(World *world, Value args, const Effect *effect, Term *literal, Error *error)
{
    const Expr *expr = effect->term.expr;
    Error cause;
    return term_evaluate(world, args, effect->key, &effect->term, literal, error) &&
           (!expr || keeps_declared_type(world->env.arena, effect, *literal, &cause) ||
            blame(world, expr, cause, error));
}

static bool amount_evaluate(World *world, Value args, const char *what, const Term *term,
                            Decimal *amount, Error *error)
{
    Term literal = *term;
    if (term->expr) {
        Key key = {.path.whole.data = what, .type = KEY_NUMBER};
        if (!term_evaluate(world, args, &key, term, &literal, error)) {
            return false;
        }
    }
    *amount = literal.number;
    return true;
}

bool cost_evaluate(World *world, Value args, const Term *term, Decimal *cost, Error *error)
{
    static const Error negative = {.code = "out_of_range", .message = "a cost cannot be negative"};
    return amount_evaluate(world, args, "cost", term, cost, error) &&
           (*cost >= 0 || blame(world, term->expr, negative, error));
}

bool priority_evaluate(World *world, const Term *term, Decimal *priority, Error *error)
{
    *priority = 0;
    return amount_evaluate(world, value_null(), "priority", term, priority, error) ||
           error_is_absence(error);
}

static Check condition_check(World *world, Value args, const Condition *condition, Error *error)
{
    Condition folded = *condition;
    if (!term_evaluate(world, args, condition->key, &condition->term, &folded.term, error)) {
        return CHECK_FAILED;
    }
    Term have = term_of_value(world_get(world, condition->key));
    if (terms_compare(&have, condition->comparison, &folded.term)) {
        return CHECK_PASSED;
    }
    if (error) {
        Arena *arena = world->env.arena;
        error_format(error, arena, "precondition_failed", "'%s' must be %s, and is %s",
                     condition->key->path.whole.data, condition_text(arena, &folded).data,
                     term_text(arena, &have).data);
        error->at = condition->at;
    }
    return CHECK_REFUSED;
}

Check conditions_check(World *world, Value args, const Conditions *conditions, Error *error)
{
    for (size_t i = 0; i < conditions->list.count; i++) {
        Check check = condition_check(world, args, &conditions->list.items[i], error);
        if (check != CHECK_PASSED) {
            return check;
        }
    }
    bool holds;
    if (!when_evaluate(world, args, conditions->when, &holds, error)) {
        return CHECK_FAILED;
    }
    if (!holds && error) {
        Arena *arena = world->env.arena;
        error_format(error, arena, "precondition_failed", "${%s} is false",
                     text_excerpt(arena, text_trim(conditions->when->source)));
        error->at = conditions->when->at;
    }
    return holds ? CHECK_PASSED : CHECK_REFUSED;
}

static Check effect_check(World *world, Value args, Effect effect, Value *value, Error *error)
{
    Effect written = effect;
    if (!effect_evaluate(world, args, &written, &effect.term, error)) {
        return CHECK_FAILED;
    }
    *value = effect.term.literal;
    if (value->type != VALUE_NUMBER) {
        return CHECK_PASSED;
    }
    Decimal number = effect.term.number;
    if (effect.kind != EFFECT_SET &&
        !decimal_add(term_of_value(world->values[effect.key->index]).number, effect_delta(&effect),
                     &number)) {
        if (error) {
            error_format(error, world->env.arena, "out_of_range",
                         "'%s' would pass 9.2 trillion in size", effect.key->path.whole.data);
            error->at = effect.at;
        }
        return CHECK_REFUSED;
    }
    *value = value_number(decimal_to_double(key_clamp(effect.key, number)));
    return CHECK_PASSED;
}

Check goap_check(World *world, Value args, const Goap *goap, StepOutcome *outcome, Error *error)
{
    *outcome = (StepOutcome){0};
    Check check = conditions_check(world, args, &goap->preconditions, error);
    if (check != CHECK_PASSED) {
        return check;
    }
    if (!cost_evaluate(world, args, &goap->cost, &outcome->cost, error)) {
        return CHECK_FAILED;
    }
    vec_reserve(world->env.arena, &outcome->changes, goap->effects.count);
    for (size_t i = 0; i < goap->effects.count && check == CHECK_PASSED; i++) {
        Change *change = &outcome->changes.items[outcome->changes.count++];
        change->key = goap->effects.items[i].key;
        check = effect_check(world, args, goap->effects.items[i], &change->value, error);
    }
    return check;
}
