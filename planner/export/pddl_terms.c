#include "planner/export/pddl_terms.h"

#include "abml/base/suggest.h"
#include "planner/annotation.h"
#include "planner/model/shape.h"
#include "planner/support/arithmetic.h"

#define RESERVED_WORDS                                                                          \
    "and or not when imply exists forall either assign increase decrease number object define " \
    "domain problem at over start end all total-cost total-time"

const char *pddl_claim_name(PddlWriter *writer, const char *wanted)
{
    Buffer buffer = {.arena = writer->arena};
    for (const char *next = wanted; *next; next++) {
        char c = (char)(*next >= 'A' && *next <= 'Z' ? *next - 'A' + 'a' : *next);
        bool is_letter = c >= 'a' && c <= 'z';
        buffer_add_string(&buffer, next == wanted && !is_letter ? "x" : "");
        buffer_add_char(&buffer, (char)(is_letter || char_is_digit(c) || c == '_' ? c : '-'));
    }

    const char *name = buffer_text(&buffer).data;
    while (word_is_among(text_of(name), RESERVED_WORDS) ||
           !map_add_new(writer->arena, &writer->taken_names, name_of(name))) {
        name = string_format(writer->arena, "%s-%zu", name, writer->taken_names.count);
    }
    return name;
}

const char *pddl_key_name(PddlWriter *writer, const Key *key)
{
    PddlKey *known = &writer->keys[key->index];
    known->name = known->name ? known->name : pddl_claim_name(writer, key->path.whole.data);
    return known->name;
}

const char *pddl_fact_name(PddlWriter *writer, const Key *key, Value value)
{
    Arena *arena = writer->arena;
    PddlKey *known = &writer->keys[key->index];
    size_t place = map_add(arena, &known->spellings, fluent_spell(arena, key->type, value));
    if (place >= known->facts.count) {
        const char *wanted = string_format(arena, "%s-is-%s", key->path.whole.data,
                                           value_to_text(arena, value).data);
        const char *name = pddl_claim_name(writer, wanted);
        vec_push(arena, &known->facts, name);
    }
    return known->facts.items[place];
}

const char *pddl_number(PddlWriter *writer, Decimal number, Decimal unit)
{
    Buffer buffer = {.arena = writer->arena};
    if (number % unit == 0) {
        buffer_add_integer(&buffer, number / unit);
    } else {
        buffer_format(&buffer, "%.6f", (double)number / (double)unit);
    }
    return buffer_text(&buffer).data;
}

void pddl_refuse(PddlWriter *writer, Position at, const char *what)
{
    if (!writer->has_failed) {
        error_format(writer->error, writer->arena, "not_exportable", "PDDL cannot express %s",
                     what);
        writer->error->at = at;
    }
    writer->has_failed = true;
}

static const char *refuse_expression(PddlWriter *writer, const Expr *expr)
{
    pddl_refuse(writer, expr->at,
                string_format(writer->arena, "${%s}, which follows the state",
                              text_excerpt(writer->arena, expr->source)));
    return "";
}

static const char *negated_if(PddlWriter *writer, bool is_negated, const char *formula)
{
    return is_negated ? string_format(writer->arena, "(not %s)", formula) : formula;
}

static const char *function_of(PddlWriter *writer, const Key *key)
{
    return string_format(writer->arena, "(%s)", pddl_key_name(writer, key));
}

static const char *comparison_of(PddlWriter *writer, const char *left, Comparison comparison,
                                 const char *right)
{
    if (comparison == COMPARE_NE) {
        writer->has_disjunctions = true;
        return string_format(writer->arena, "(or (< %s %s) (> %s %s))", left, right, left, right);
    }
    const char *symbol = comparison == COMPARE_EQ ? "=" : comparison_symbol(comparison);
    return string_format(writer->arena, "(%s %s %s)", symbol, left, right);
}

/* That the key has the value, as a condition or an effect. */
static const char *literal_of(PddlWriter *writer, const Key *key, Value value, bool is_negated)
{
    bool is_boolean = key->type == KEY_BOOL;
    const char *name = is_boolean ? pddl_key_name(writer, key) : pddl_fact_name(writer, key, value);
    return negated_if(writer, is_negated != (is_boolean && !value.boolean),
                      string_format(writer->arena, "(%s)", name));
}

static const char *quantity_of(PddlWriter *writer, const Shape *shape, const Expr *expr)
{
    Arena *arena = writer->arena;
    if (shape->kind == SHAPE_CONSTANT && shape->value.type == VALUE_NUMBER) {
        return pddl_number(writer, term_of_value(shape->value).number, writer->unit);
    }
    if (shape->kind == SHAPE_KEY && shape->key->type == KEY_NUMBER) {
        return function_of(writer, shape->key);
    }
    if (shape->kind != SHAPE_ARITHMETIC) {
        return refuse_expression(writer, expr);
    }
    const char *left = quantity_of(writer, shape->parts[0], expr);
    const char *right = quantity_of(writer, shape->parts[1], expr);
    if (shape->op == OP_MUL && writer->unit != DECIMAL_ONE) {
        return string_format(arena, "(/ (* %s %s) %s)", left, right,
                             pddl_number(writer, DECIMAL_ONE, writer->unit));
    }
    return string_format(arena, "(%c %s %s)", "+-*"[shape->op - OP_ADD], left, right);
}

static const char *formula_of_comparison(PddlWriter *writer, const Shape *shape, const Expr *expr)
{
    for (size_t side = 0; side < 2 && shape->comparison <= COMPARE_NE; side++) {
        const Shape *key = shape->parts[side];
        const Shape *other = shape->parts[1 - side];
        if (key->kind == SHAPE_KEY && key->key->type != KEY_NUMBER &&
            other->kind == SHAPE_CONSTANT && key_type_of_value(other->value) == key->key->type) {
            return literal_of(writer, key->key, other->value, shape->comparison == COMPARE_NE);
        }
    }
    const char *left = quantity_of(writer, shape->parts[0], expr);
    return comparison_of(writer, left, shape->comparison,
                         quantity_of(writer, shape->parts[1], expr));
}

static const char *formula_of(PddlWriter *writer, const Shape *shape, const Expr *expr)
{
    writer->has_disjunctions = true;
    if (shape->kind == SHAPE_CONSTANT) {
        return value_is_truthy(shape->value) ? "(and)" : "(or)";
    }
    if (shape->kind == SHAPE_KEY && shape->key->type == KEY_BOOL) {
        return literal_of(writer, shape->key, value_bool(true), false);
    }
    if (shape->kind == SHAPE_NOT) {
        return negated_if(writer, true, formula_of(writer, shape->parts[0], expr));
    }
    if (shape->kind == SHAPE_AND || shape->kind == SHAPE_OR) {
        const char *left = formula_of(writer, shape->parts[0], expr);
        return string_format(writer->arena, "(%s %s %s)", shape->kind == SHAPE_AND ? "and" : "or",
                             left, formula_of(writer, shape->parts[1], expr));
    }
    return shape->kind == SHAPE_COMPARISON ? formula_of_comparison(writer, shape, expr)
                                           : refuse_expression(writer, expr);
}

static const char *amount_of(PddlWriter *writer, Step step, const Term *term)
{
    return term->expr
               ? quantity_of(writer, shape_of(writer->grounding, step, term->expr), term->expr)
               : pddl_number(writer, term->number, writer->unit);
}

static const char *formula_of_condition(PddlWriter *writer, Step step, const Condition *condition)
{
    const Key *key = condition->key;
    if (key->index == NOT_FOUND ||
        (key->type != KEY_NUMBER && (condition->term.expr || condition->comparison > COMPARE_NE))) {
        pddl_refuse(writer, condition->at,
                    string_format(writer->arena, "this condition on '%s'", key->path.whole.data));
        return "";
    }
    if (key->type != KEY_NUMBER) {
        return literal_of(writer, key, condition->term.literal,
                          condition->comparison == COMPARE_NE);
    }
    const char *left = function_of(writer, key);
    return comparison_of(writer, left, condition->comparison,
                         amount_of(writer, step, &condition->term));
}

void pddl_write_conditions(PddlWriter *writer, Step step, const Conditions *conditions)
{
    for (size_t i = 0; i < conditions->list.count; i++) {
        buffer_format(&writer->out, " %s",
                      formula_of_condition(writer, step, &conditions->list.items[i]));
    }
    if (conditions->when) {
        const Shape *shape = shape_of(writer->grounding, step, conditions->when);
        buffer_format(&writer->out, " %s", formula_of(writer, shape, conditions->when));
    }
}

/* Deletes the value that a precondition names, or else every other. */
static void write_assignment(PddlWriter *writer, const Conditions *conditions, const Effect *effect)
{
    const Key *key = effect->key;
    buffer_format(&writer->out, " %s", literal_of(writer, key, effect->term.literal, false));
    if (key->type == KEY_BOOL) {
        return;
    }
    const char *added = pddl_fact_name(writer, key, effect->term.literal);
    const char *known = NULL;
    for (size_t i = 0; i < conditions->list.count; i++) {
        const Condition *condition = &conditions->list.items[i];
        if (condition->key == key && condition->comparison == COMPARE_EQ && !condition->term.expr) {
            known = pddl_fact_name(writer, key, condition->term.literal);
        }
    }
    const Strings *facts = &writer->keys[key->index].facts;
    for (size_t i = 0; i < facts->count; i++) {
        if (facts->items[i] != added && (!known || facts->items[i] == known)) {
            buffer_format(&writer->out, " (not (%s))", facts->items[i]);
        }
    }
}

/* Adds the effect for a result beyond one limit, and to `within` the condition that it is not. */
static void write_limit(PddlWriter *writer, const Key *key, const char *result, Comparison beyond,
                        Buffer *within)
{
    const char *limit =
        pddl_number(writer, beyond == COMPARE_LT ? key->min : key->max, writer->unit);
    writer->has_conditional_effects = true;
    buffer_format(&writer->out, " (when %s (assign %s %s))",
                  comparison_of(writer, result, beyond, limit), function_of(writer, key), limit);
    buffer_format(within, " %s", comparison_of(writer, result, comparison_opposite(beyond), limit));
}

static void write_number_effect(PddlWriter *writer, Step step, const Effect *effect)
{
    static const char *const verbs[] = {"assign", "increase", "decrease"};
    const Key *key = effect->key;
    const char *function = function_of(writer, key);
    const char *amount = amount_of(writer, step, &effect->term);
    const char *plain =
        string_format(writer->arena, "(%s %s %s)", verbs[effect->kind], function, amount);
    if (!key->has_min && !key->has_max) {
        buffer_format(&writer->out, " %s", plain);
        return;
    }
    const char *result =
        effect->kind == EFFECT_SET
            ? amount
            : string_format(writer->arena, "(%c %s %s)", effect->kind == EFFECT_ADD ? '+' : '-',
                            function, amount);
    Buffer within = {.arena = writer->arena};
    if (key->has_min) {
        write_limit(writer, key, result, COMPARE_LT, &within);
    }
    if (key->has_max) {
        write_limit(writer, key, result, COMPARE_GT, &within);
    }
    buffer_format(&writer->out, " (when (and%s) %s)", buffer_text(&within).data, plain);
}

void pddl_write_effects(PddlWriter *writer, const GroundAction *action)
{
    const Goap *goap = action->goap;
    for (size_t i = 0; i < goap->effects.count; i++) {
        const Effect *effect = &goap->effects.items[i];
        if (slice_place(writer->grounding->slice, effect->key->index) == NOT_FOUND) {
            continue;
        }
        if (effect->key->type == KEY_NUMBER) {
            write_number_effect(writer, action->step, effect);
        } else if (effect->term.expr) {
            refuse_expression(writer, effect->term.expr);
        } else {
            write_assignment(writer, &goap->preconditions, effect);
        }
    }
    buffer_format(&writer->out, " (increase (total-cost) %s)",
                  goap->cost.expr ? amount_of(writer, action->step, &goap->cost)
                                  : pddl_number(writer, goap->cost.number, writer->cost_unit));
}
