/* Functions on text. They take any value as it prints, and null as empty. */
#include "abml/base/unicode.h"
#include "abml/expr/builtins.h"
#include "abml/expr/operators.h"

static bool convert(const Call *call, void (*add)(Buffer *, Text), Value *result)
{
    Buffer buffer = {.arena = call->env->arena};
    add(&buffer, call_text(call, 0));
    return env_finish_text(call->env, &buffer, result);
}

bool builtin_upper(const Call *call, Value *result)
{
    return convert(call, buffer_add_upper, result);
}

bool builtin_lower(const Call *call, Value *result)
{
    return convert(call, buffer_add_lower, result);
}

bool builtin_trim(const Call *call, Value *result)
{
    *result = value_text(text_copy(call->env->arena, unicode_trim(call_text(call, 0))));
    return true;
}

static bool builtin_to_string(const Call *call, Value *result)
{
    *result = value_text(value_to_text(call->env->arena, call->arguments[0]));
    return true;
}

static bool builtin_split(const Call *call, Value *result)
{
    Arena *arena = call->env->arena;
    Text text = call_text(call, 0);
    Text separator = call_text(call, 1);
    Values parts = {0};
    for (size_t start = 0; text.length > 0;) {
        size_t end = separator.length == 0 ? unicode_character_end(text, start)
                                           : text_find(text, separator, start);
        end = end == NOT_FOUND ? text.length : end;
        Value part = value_text(text_copy(arena, text_slice(text, start, end)));
        vec_push(arena, &parts, part);
        if (end == text.length) {
            break;
        }
        start = end + separator.length;
    }
    return env_finish_list(call->env, parts.items, parts.count, result);
}

bool builtin_join(const Call *call, Value *result)
{
    size_t list_place = call->count > 1 && call->arguments[0].type == VALUE_TEXT &&
                        call->arguments[1].type != VALUE_TEXT;
    Value list = call->arguments[list_place];
    if (list.type != VALUE_LIST && list.type != VALUE_NULL) {
        return call_refuse(call, list_place, "a list");
    }
    Text separator = call->count > 1 ? call_text(call, 1 - list_place) : text_of(" ");
    List items = value_items(list);
    Buffer buffer = {.arena = call->env->arena};
    for (size_t i = 0; i < items.count && env_check_buffer(call->env, &buffer); i++) {
        if (i > 0) {
            buffer_add(&buffer, separator);
        }
        buffer_add_value(&buffer, items.items[i]);
    }
    return env_finish_text(call->env, &buffer, result);
}

/* The length of a placeholder such as {0} at the start of `text`, or 0. */
static size_t scan_placeholder(Text text, size_t *place)
{
    size_t end = 1;
    for (*place = 0; end < 6 && char_is_digit(text_at(text, end)); end++) {
        *place = *place * 10 + (size_t)(text.data[end] - '0');
    }
    return text.data[0] == '{' && end > 1 && text_at(text, end) == '}' ? end + 1 : 0;
}

static bool builtin_format(const Call *call, Value *result)
{
    Buffer buffer = {.arena = call->env->arena};
    for (Text rest = call_text(call, 0); rest.length > 0 && env_check_buffer(call->env, &buffer);) {
        size_t place;
        size_t length = scan_placeholder(rest, &place);
        if (length == 0) {
            buffer_add_char(&buffer, rest.data[0]);
            length = text_starts_with(rest, "{{") || text_starts_with(rest, "}}") ? 2 : 1;
        } else if (place + 1 < call->count) {
            buffer_add_value(&buffer, call->arguments[place + 1]);
        } else {
            return env_fail(call->env, "argument_count", "format has no argument for {%zu}", place);
        }
        rest = text_from(rest, length);
    }
    return env_finish_text(call->env, &buffer, result);
}

/* The place of the argument whose name is in braces at the start of `text`, or 0. */
static size_t find_filling(const Call *call, Text text)
{
    for (size_t i = 1; i < call->count; i += 2) {
        Text name = value_as_text(call->arguments[i]);
        if (text_at(text, name.length + 1) == '}' &&
            text_equal(text_slice(text, 1, name.length + 1), name)) {
            return i;
        }
    }
    return 0;
}

/* fill(text, name, value, ...) makes one pass, so braces in a value stay as they are. */
static bool builtin_fill(const Call *call, Value *result)
{
    Buffer buffer = {.arena = call->env->arena};
    size_t work_per_brace = 0;
    for (size_t i = 1; i < call->count; i += 2) {
        if (call->arguments[i].type != VALUE_TEXT || i + 1 == call->count) {
            return call_refuse(call, i, "names, each with a value after it");
        }
        work_per_brace += 1 + call->arguments[i].length / 32;
    }
    for (Text rest = call_text(call, 0); rest.length > 0 && env_check_buffer(call->env, &buffer);) {
        if (rest.data[0] == '{' && !env_charge(call->env, work_per_brace)) {
            return false;
        }
        size_t place = rest.data[0] == '{' ? find_filling(call, rest) : 0;
        buffer_add(&buffer, place > 0 ? call_text(call, place + 1) : text_slice(rest, 0, 1));
        rest = text_from(rest, place > 0 ? call->arguments[place].length + 2 : 1);
    }
    return env_finish_text(call->env, &buffer, result);
}

const Builtin TEXT_BUILTINS[] = {
    {"fill", 1, ANY_NUMBER, builtin_fill, .gives = VALUE_TEXT, .is_linear = true},
    {"format", 1, ANY_NUMBER, builtin_format, .gives = VALUE_TEXT, .is_linear = true},
    {"upper", 1, 1, builtin_upper, .gives = VALUE_TEXT, .is_linear = true},
    {"lower", 1, 1, builtin_lower, .gives = VALUE_TEXT, .is_linear = true},
    {"trim", 1, 1, builtin_trim, .gives = VALUE_TEXT, .is_linear = true},
    {"split", 2, 2, builtin_split, .gives = VALUE_LIST, .is_linear = true},
    {"join", 2, 2, builtin_join, .gives = VALUE_TEXT, .is_linear = true},
    {"to_string", 1, 1, builtin_to_string, .gives = VALUE_TEXT, .is_linear = true},
    {0},
};
