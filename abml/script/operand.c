#include "abml/script/operand.h"

#include "abml/base/limits.h"
#include "abml/base/suggest.h"
#include "abml/script/tree.h"
#include "abml/template/template.h"

#define ARITHMETIC "+ - * / %"
#define TESTS "== != < <= > >= && || and or"
#define NAMES_OF_ABML "document args null _result"

Operand operand_of_value(Value value, Position at)
{
    return (Operand){.literal = value, .type = value.type, .at = at};
}

static bool check_size(Scanner *scanner, size_t bytes, Position at)
{
    if (bytes > LIMIT_EXPRESSION_BYTES) {
        scanner_fail(scanner, at, "script_limit",
                     string_format(scanner->arena, "this comes to more than %d bytes of ABML",
                                   LIMIT_EXPRESSION_BYTES));
    }
    return !scanner->failed;
}

static Operand operand_of_code(Scanner *scanner, const char *code, ValueType type, Position at)
{
    scanner_charge(scanner, strlen(code));
    return check_size(scanner, strlen(code), at) ? (Operand){.code = code, .type = type, .at = at}
                                                 : operand_of_value(value_null(), at);
}

static Operand compound(Scanner *scanner, Buffer *code, ValueType type, Position at)
{
    Operand operand = operand_of_code(scanner, buffer_text(code).data, type, at);
    operand.is_compound = operand.code != NULL;
    return operand;
}

Operand operand_format(Scanner *scanner, ValueType type, Position at, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *code = string_vformat(scanner->arena, format, arguments);
    va_end(arguments);
    return operand_of_code(scanner, code, type, at);
}

static const char *quoted(Arena *arena, Text text)
{
    Buffer code = {.arena = arena};
    buffer_add_char(&code, '\'');
    for (size_t i = 0; i < text.length; i++) {
        char c = text.data[i];
        buffer_add_string(&code, char_in(c, "\\'\n") ? "\\" : "");
        buffer_add_char(&code, (char)(c == '\n' ? 'n' : c));
    }
    buffer_add_char(&code, '\'');
    return buffer_text(&code).data;
}

const char *operand_code(Scanner *scanner, Operand operand)
{
    Arena *arena = scanner->arena;
    if (scanner->failed) {
        return "null";
    }
    const char *code = operand.is_compound          ? string_format(arena, "(%s)", operand.code)
                       : operand.code               ? operand.code
                       : operand.type == VALUE_TEXT ? quoted(arena, value_as_text(operand.literal))
                                                    : value_to_text(arena, operand.literal).data;
    scanner_charge(scanner, strlen(code));
    return code;
}

/* Literals that are neighbours become one. */
static Operands merge_literals(Scanner *scanner, const Operand *parts, size_t count)
{
    Operands merged = {0};
    for (size_t i = 0; i < count;) {
        Buffer text = {.arena = scanner->arena};
        for (; i < count && !parts[i].code; i++) {
            scanner_charge(scanner, value_extent(parts[i].literal).bytes);
            if (!scanner->failed) {
                buffer_add_value(&text, parts[i].literal);
            }
        }
        if (text.length > 0) {
            vec_push(scanner->arena, &merged,
                     operand_of_value(value_text(buffer_text(&text)), parts[0].at));
        }
        if (i < count) {
            vec_push(scanner->arena, &merged, parts[i]);
            i++;
        }
    }
    return merged;
}

Operand operand_join(Scanner *scanner, const Operand *parts, size_t count, Position at)
{
    Operands merged = merge_literals(scanner, parts, count);
    Buffer code = {.arena = scanner->arena};
    if (merged.count == 0) {
        return operand_of_value(value_string(""), at);
    }
    if (merged.items[0].type != VALUE_TEXT) {
        buffer_add_string(&code, "''");
    } else if (merged.count == 1) {
        merged.items[0].at = at;
        return merged.items[0];
    }
    for (size_t i = 0; i < merged.count; i++) {
        buffer_add_string(&code, code.length > 0 ? " + " : "");
        buffer_add_string(&code, operand_code(scanner, merged.items[i]));
    }
    return compound(scanner, &code, VALUE_TEXT, at);
}

const Node *operand_condition_node(Scanner *scanner, Operand operand)
{
    operand.is_compound = false;
    const char *code = operand_code(scanner, operand);
    check_size(scanner, strlen(code), operand.at);

    /* The code, which starts after the "${", is to have the position of what it stands for. */
    Node node = {.kind = NODE_SCALAR,
                 .at = operand.at,
                 .text = text_of(string_format(scanner->arena, "${%s}", code)),
                 .text_at = operand.at};
    node.text_at.column -= node.text_at.column > 2 ? 2 : 0;
    return arena_copy(scanner->arena, &node, 1, sizeof node);
}

/* ABML looks for templates in text, and `set` reads "42" as a number. */
static bool would_be_misread(Arena *arena, Value value)
{
    return value.type == VALUE_TEXT && (template_has_markup(value_as_text(value)) ||
                                        value_from_printed(arena, value).type != VALUE_TEXT);
}

const Node *operand_node(Scanner *scanner, Operand operand)
{
    if (operand.code || would_be_misread(scanner->arena, operand.literal)) {
        return operand_condition_node(scanner, operand);
    }
    scanner_charge(scanner, value_extent(operand.literal).bytes);
    return tree_scalar(scanner->arena, operand.literal, operand.at);
}

/* `args_` becomes `args__`, so that no two names meet. */
const char *operand_variable_name(Arena *arena, const char *name)
{
    Text stem = text_of(name);
    while (text_ends_with(stem, "_")) {
        stem.length--;
    }
    return word_is_among(stem, NAMES_OF_ABML) ? string_format(arena, "%s_", name) : name;
}

static bool at_number(const Scanner *scanner)
{
    return scanner->cursor.token.kind == TOKEN_LITERAL && !scanner_at_string(scanner);
}

Operand operand_read_number(Scanner *scanner, const char *what)
{
    Position at = scanner->cursor.at;
    bool is_negative = scanner_take(scanner, "-");
    if (!at_number(scanner)) {
        scanner_fail_expecting(scanner, what);
        return operand_of_value(value_number(0), at);
    }
    double number = scanner->cursor.token.value.number;
    scanner_advance(scanner);
    return operand_of_value(value_number(is_negative ? 0 - number : number), at);
}

static Operand read_enclosed(OperandReader *reader, bool is_before_block)
{
    bool was_before_block = reader->is_before_block;
    reader->is_before_block = is_before_block;
    Operand operand = operand_read(reader);
    reader->is_before_block = was_before_block;
    return operand;
}

Operand operand_read_condition(OperandReader *reader)
{
    return read_enclosed(reader, true);
}

static Operand read_primary(OperandReader *reader)
{
    Scanner *scanner = reader->scanner;
    Position at = scanner->cursor.at;
    bool is_true = scanner_at(scanner, "true");
    if (at_number(scanner)) {
        return operand_read_number(scanner, "a number");
    }
    if (scanner_take(scanner, "true") || scanner_take(scanner, "false")) {
        return operand_of_value(value_bool(is_true), at);
    }
    if (!scanner_take(scanner, "(")) {
        return reader->read_term(reader->front_end);
    }
    Operand inner = read_enclosed(reader, false);
    scanner_expect(scanner, ")");
    inner.at = at;
    return inner;
}

static Operand read_unary(OperandReader *reader)
{
    Scanner *scanner = reader->scanner;
    Position at = scanner->cursor.at;
    Operand operand;
    if (++reader->depth > LIMIT_SCRIPT_EXPRESSION_DEPTH) {
        scanner_fail(scanner, at, "script_limit",
                     string_format(scanner->arena, "the expression is nested more than %d deep",
                                   LIMIT_SCRIPT_EXPRESSION_DEPTH));
    }
    if (scanner_take(scanner, "!") || scanner_take(scanner, "not")) {
        const char *code = operand_code(scanner, read_unary(reader));
        operand = operand_format(scanner, VALUE_BOOL, at, "!%s", code);
    } else if (scanner_take(scanner, "-")) {
        operand = read_unary(reader);
        operand =
            operand.literal.type == VALUE_NUMBER
                ? operand_of_value(value_number(0 - operand.literal.number), at)
                : operand_format(scanner, VALUE_NUMBER, at, "-%s", operand_code(scanner, operand));
    } else {
        operand = read_primary(reader);
    }
    reader->depth--;
    return operand;
}

static bool at_one_of(const Scanner *scanner, const char *operators)
{
    return !scanner_at_end(scanner) && word_is_among(scanner->cursor.token.text, operators);
}

Operand operand_read(OperandReader *reader)
{
    Scanner *scanner = reader->scanner;
    Operand first = read_unary(reader);
    if (!at_one_of(scanner, ARITHMETIC " " TESTS)) {
        return first;
    }
    Buffer code = {.arena = scanner->arena};
    bool is_test = false;
    bool is_sum = true;
    bool has_text = first.type == VALUE_TEXT;
    bool has_number = first.type == VALUE_NUMBER;
    buffer_add_string(&code, operand_code(scanner, first));
    while (at_one_of(scanner, ARITHMETIC " " TESTS)) {
        Text symbol = scanner->cursor.token.text;
        is_test |= at_one_of(scanner, TESTS);
        is_sum &= scanner_at(scanner, "+");
        scanner_advance(scanner);
        Operand next = read_unary(reader);
        has_text |= next.type == VALUE_TEXT;
        has_number |= next.type == VALUE_NUMBER;
        buffer_format(&code, " %.*s %s", (int)symbol.length, symbol.data,
                      operand_code(scanner, next));
    }
    ValueType type = is_test                 ? VALUE_BOOL
                     : is_sum && has_text    ? VALUE_TEXT
                     : !is_sum || has_number ? VALUE_NUMBER
                                             : VALUE_NULL;
    return compound(scanner, &code, type, first.at);
}
