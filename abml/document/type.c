#include "abml/document/type.h"

#include "abml/base/limits.h"
#include "abml/base/suggest.h"
#include "abml/value/number.h"
#include "abml/value/time.h"

/* A schema's allOf and anyOf can loop or branch without going deeper into the value. */
#define DEEPEST_CHECK (4 * LIMIT_VALUE_DEPTH)
#define MOST_CHECKS 20000000

#define MOST_CHOICES_SHOWN 12

/* The way from the checked value to the current part, kept on the stack until a message needs it.
 */
typedef struct Place {
    const struct Place *outer;
    const char *member; /* NULL for a list's item. */
    size_t index;
} Place;

typedef struct {
    Arena *arena;
    Error *error;
    size_t checks;
    int depth;
    int alternatives; /* While one is being tried, a failure needs no message. */
} Checker;

static void add_place(Buffer *buffer, const Place *place)
{
    if (place->outer) {
        add_place(buffer, place->outer);
    }
    if (place->member) {
        buffer_format(buffer, "%s%s", place->outer ? "." : "", place->member);
    } else {
        buffer_format(buffer, "[%zu]", place->index);
    }
}

static bool fail(Checker *checker, const Place *place, const char *problem)
{
    Buffer buffer = {.arena = checker->arena};
    if (checker->alternatives > 0) {
        return false;
    }
    add_place(&buffer, place);
    return error_set(checker->error, checker->arena, "type_mismatch", "'%s' %s",
                     buffer_text(&buffer).data, problem);
}

static bool mismatch(Checker *checker, const Type *type, const Place *place, Value value)
{
    Buffer buffer = {.arena = checker->arena};
    if (checker->alternatives > 0) {
        return false;
    }
    buffer_format(&buffer, "must be %s", type->kind == TYPE_ENUM ? "one of " : type->name);
    for (size_t i = 0; i < type->choices.count && i < MOST_CHOICES_SHOWN; i++) {
        buffer_add_value(&buffer, type->choices.items[i]);
        buffer_add_string(&buffer, i + 1 < type->choices.count ? ", " : "");
    }
    buffer_format(&buffer, "%s, not %s", type->choices.count > MOST_CHOICES_SHOWN ? "..." : "",
                  value_describe(checker->arena, value));
    if (type->kind == TYPE_BOOL && value.type == VALUE_TEXT) {
        buffer_add_string(&buffer, "; write true or false");
    } else if ((type->kind == TYPE_INT || type->kind == TYPE_FLOAT) && value.type == VALUE_TEXT &&
               strchr(value.string, ',') && number_scan(value_as_text(value)) > 0) {
        buffer_add_string(&buffer, "; write a decimal point, and no commas");
    }
    return fail(checker, place, buffer_text(&buffer).data);
}

static bool check(Checker *checker, const Type *type, const Place *place, Value *value);

static bool check_number(Checker *checker, const Type *type, const Place *place, Value *value)
{
    Value number = *value;
    if (value->type == VALUE_TEXT) {
        Text text = text_trim(value_as_text(*value));
        number = value_number(0);
        if (!number_parse(text, &number.number) || number_is_inexact_integer(text, number.number)) {
            number = *value;
        }
    }
    if (number.type != VALUE_NUMBER || (type->kind == TYPE_INT && !value_is_integer(number))) {
        return mismatch(checker, type, place, *value);
    }
    *value = number;
    bool is_low = type->minimum.type == VALUE_NUMBER && number.number < type->minimum.number;
    if (is_low || (type->maximum.type == VALUE_NUMBER && number.number > type->maximum.number)) {
        Text bound = value_to_text(checker->arena, is_low ? type->minimum : type->maximum);
        return fail(checker, place,
                    string_format(checker->arena, "must be at %s %s, not %s",
                                  is_low ? "least" : "most", bound.data,
                                  value_to_text(checker->arena, number).data));
    }
    return true;
}

/* Checking changes only text, and copies what holds it, so a changed value is a different word. */
static bool is_changed(Value before, Value after)
{
    return before.type != after.type || (before.type >= VALUE_LIST && before.list != after.list);
}

static bool check_list(Checker *checker, const Type *type, const Place *place, Value *value)
{
    const List *list = value->list;
    Value *copy = NULL;
    for (size_t i = 0; type->item && i < list->count; i++) {
        Value item = list->items[i];
        if (!check(checker, type->item, &(Place){place, NULL, i}, &item)) {
            return false;
        }
        if (is_changed(list->items[i], item)) {
            copy = copy ? copy : arena_copy(checker->arena, list->items, list->count, sizeof item);
            copy[i] = item;
        }
    }
    *value = copy ? value_list(checker->arena, copy, list->count) : *value;
    return true;
}

static bool check_member(Checker *checker, const Type *type, const Place *place, Name name,
                         Value *value)
{
    Place inner = {place, name.data, 0};
    Value key = value_text(name_text(name));
    if (type->is_closed && !map_has(&type->property_names, name)) {
        return fail(
            checker, &inner,
            string_format(checker->arena, "is no member of %s%s", type->name,
                          suggest_name(checker->arena, name_text(name), &type->property_names)));
    }
    return check(checker, type->key, &inner, &key) &&
           check(checker, type_of_member(type, name), &inner, value);
}

static bool check_object(Checker *checker, const Type *type, const Place *place, Value *value)
{
    const Object *object = value->object;
    Object copy = {0};
    for (size_t i = 0; i < type->required.count; i++) {
        if (!object_find(object, name_of(type->required.items[i]))) {
            return fail(
                checker, &(Place){place, type->required.items[i], 0},
                string_format(checker->arena, "is missing, and %s requires it", type->name));
        }
    }
    for (size_t i = 0; i < object->names.count; i++) {
        Value member = object->values[i];
        if (!check_member(checker, type, place, object->names.names[i], &member)) {
            return false;
        }
        if (is_changed(object->values[i], member)) {
            copy = copy.values ? copy : object_copy(checker->arena, object);
            copy.values[i] = member;
        }
    }
    *value = copy.values ? value_object(checker->arena, &copy) : *value;
    return true;
}

static bool check_all_of(Checker *checker, const Type *type, const Place *place, Value *value)
{
    for (size_t i = 0; i < type->parts.count; i++) {
        if (!check(checker, type->parts.items[i], place, value)) {
            return false;
        }
    }
    return true;
}

/* An alternative that fits the value as it is beats one that would convert it. */
static bool check_any_of(Checker *checker, const Type *type, const Place *place, Value *value)
{
    Value best = value_null();
    checker->alternatives++;
    for (size_t i = 0; i < type->parts.count; i++) {
        Value tried = *value;
        if (check(checker, type->parts.items[i], place, &tried) &&
            (best.type == VALUE_NULL || !is_changed(*value, tried))) {
            best = tried;
        }
    }
    checker->alternatives--;
    if (best.type == VALUE_NULL) {
        return mismatch(checker, type, place, *value);
    }
    *value = best;
    return true;
}

static bool fits_scalar(const Type *type, Value *value)
{
    Text text = value->type == VALUE_TEXT ? value_as_text(*value) : text_of("");
    double milliseconds;
    if (type->kind == TYPE_BOOL &&
        (text_is_ignoring_case(text, "true") || text_is_ignoring_case(text, "false"))) {
        *value = value_bool(text_is_ignoring_case(text, "true"));
    } else if (type->kind == TYPE_DURATION && duration_from_value(*value, &milliseconds)) {
        *value = value_duration(milliseconds);
    }
    for (size_t i = 0; i < type->choices.count; i++) {
        if (value_equal(type->choices.items[i], *value)) {
            return true;
        }
    }
    return (type->kind == TYPE_BOOL && value->type == VALUE_BOOL) ||
           (type->kind == TYPE_STRING && value->type == VALUE_TEXT) ||
           (type->kind == TYPE_DURATION && value->type == VALUE_DURATION);
}

static bool check_by_kind(Checker *checker, const Type *type, const Place *place, Value *value)
{
    if (type->kind == TYPE_INT || type->kind == TYPE_FLOAT) {
        return check_number(checker, type, place, value);
    }
    if (type->kind == TYPE_ALL_OF) {
        return check_all_of(checker, type, place, value);
    }
    if (type->kind == TYPE_ANY_OF) {
        return check_any_of(checker, type, place, value);
    }
    if (type->kind == TYPE_LIST && value->type == VALUE_LIST) {
        return check_list(checker, type, place, value);
    }
    if (type->kind == TYPE_OBJECT && value->type == VALUE_OBJECT) {
        return check_object(checker, type, place, value);
    }
    return fits_scalar(type, value) || mismatch(checker, type, place, *value);
}

static bool check(Checker *checker, const Type *type, const Place *place, Value *value)
{
    if (!type || type->kind == TYPE_ANY || value->type == VALUE_NULL) {
        return true;
    }
    if (checker->depth == DEEPEST_CHECK || ++checker->checks > MOST_CHECKS) {
        return fail(checker, place, "cannot be checked: its type refers to itself without end");
    }
    checker->depth++;
    bool fits = check_by_kind(checker, type, place, value);
    checker->depth--;
    return fits;
}

bool type_check(Arena *arena, const Type *type, const char *place, Value *value, Error *error)
{
    Checker checker = {.arena = arena, .error = error};
    return check(&checker, type, &(Place){.member = place}, value);
}

const Type *type_of_member(const Type *type, Name name)
{
    if (!type || type->kind != TYPE_OBJECT) {
        return NULL;
    }
    size_t place = map_find(&type->property_names, name);
    return place == NOT_FOUND ? type->item : type->properties.items[place];
}
