#include "abml/base/unicode.h"
#include "abml/script/zai.h"

static Operand text_operand(const char *text, Position at)
{
    return operand_of_value(value_string(text), at);
}

static Operand read_fragments(Zai *zai);

/* From after the `if`. */
static Operand read_conditional_fragment(Zai *zai, Position at)
{
    Scanner *scanner = &zai->scanner;
    Buffer tests = {.arena = scanner->arena};
    bool has_else;
    do {
        const char *condition = operand_code(scanner, operand_read_condition(&zai->reader));
        buffer_format(&tests, "%s ? %s : ", condition, operand_code(scanner, read_fragments(zai)));
        has_else = scanner_take(scanner, "else");
    } while (has_else && scanner_take(scanner, "if"));
    const char *otherwise = has_else ? operand_code(scanner, read_fragments(zai)) : "''";
    return operand_format(scanner, VALUE_TEXT, at, "(%s%s)", buffer_text(&tests).data, otherwise);
}

/* Each fragment that applies is a line, with its line break. */
static Operand read_fragments(Zai *zai)
{
    Scanner *scanner = &zai->scanner;
    Position start = scanner->cursor.at;
    Operands parts = {0};
    for (scanner_begin_block(scanner); scanner_in_block(scanner); scanner_take(scanner, ",")) {
        Position at = scanner->cursor.at;
        bool is_conditional = scanner_take(scanner, "if");
        Operand part =
            is_conditional ? read_conditional_fragment(zai, at) : operand_read(&zai->reader);
        vec_push(scanner->arena, &parts, part);
        vec_push(scanner->arena, &parts, text_operand(is_conditional ? "" : "\n", at));
    }
    return operand_join(scanner, parts.items, parts.count, start);
}

Operand zai_read_item(Zai *zai)
{
    if (scanner_take(&zai->scanner, ":")) {
        return operand_read(&zai->reader);
    }
    if (!scanner_at(&zai->scanner, "{")) {
        scanner_fail_expecting(&zai->scanner, "':' or '{'");
    }
    return read_fragments(zai);
}

static Operand read_item_again(Zai *zai, ZaiItem *item, Position at)
{
    Scanner *scanner = &zai->scanner;
    if (item->is_being_read) {
        scanner_fail(scanner, at, "variable_cycle",
                     string_format(scanner->arena, "the item '%s' is part of itself", item->name));
    }
    if (scanner->is_surveying || scanner->failed) {
        return text_operand("", at);
    }
    Cursor place_of_use = scanner->cursor;
    int block_depth = scanner->block_depth;
    bool is_before_block = zai->reader.is_before_block;
    scanner_move(scanner, item->definition);
    scanner->block_depth = 0;
    zai->reader.is_before_block = false;
    item->is_being_read = true;
    Operand value = zai_read_item(zai);
    item->is_being_read = false;
    zai->reader.is_before_block = is_before_block;
    scanner->block_depth = block_depth;
    scanner_move(scanner, place_of_use);
    value.at = at;
    return value;
}

static bool is_block(const ZaiItem *item)
{
    return token_is(item->definition.token, "{");
}

static Operand joined_and_trimmed(Scanner *scanner, const Operand *parts, size_t count, Position at)
{
    Operand text = operand_join(scanner, parts, count, at);
    if (text.code) {
        return operand_format(scanner, VALUE_TEXT, at, "trim(%s)", text.code);
    }
    Text trimmed = unicode_trim(value_to_text(scanner->arena, text.literal));
    return operand_of_value(value_text(text_copy(scanner->arena, trimmed)), at);
}

static Operand item_value(Zai *zai, ZaiItem *item, Position at)
{
    Operand value = read_item_again(zai, item, at);
    return is_block(item) ? joined_and_trimmed(&zai->scanner, &value, 1, at) : value;
}

/* A block gives its lines, and any other item the line "name: value". */
static void add_persona_lines(Zai *zai, ZaiPersona *persona, Operands *parts, Position at)
{
    Scanner *scanner = &zai->scanner;
    for (size_t i = 0; i < persona->items.count && !scanner->is_surveying && !scanner->failed;
         i++) {
        ZaiItem *item = &persona->items.items[i];
        const char *label = is_block(item) ? "" : string_format(scanner->arena, "%s: ", item->name);
        Operand value = read_item_again(zai, item, at);
        vec_push(scanner->arena, parts, text_operand(label, at));
        vec_push(scanner->arena, parts, value);
        vec_push(scanner->arena, parts, text_operand(is_block(item) ? "" : "\n", at));
    }
}

Operand zai_system_prompt(Zai *zai, Position at)
{
    Scanner *scanner = &zai->scanner;
    Operands parts = {0};
    Operand prompt = zai_interpolate(zai, zai->system_prompt, at);
    vec_push(scanner->arena, &parts, prompt);
    vec_push(scanner->arena, &parts, text_operand("\n", at));
    for (size_t i = 0; i < zai->personas.count && !scanner->failed; i++) {
        vec_push(scanner->arena, &parts, text_operand("\n", at));
        add_persona_lines(zai, &zai->personas.items[i], &parts, at);
    }
    return joined_and_trimmed(scanner, parts.items, parts.count, at);
}

ZaiArguments zai_read_arguments(Zai *zai, const char *skill, const char *closer)
{
    Scanner *scanner = &zai->scanner;
    ZaiArguments arguments = {0};
    Map given = {0};
    for (bool more = !scanner_at(scanner, closer); more; more = scanner_take(scanner, ",")) {
        ZaiArgument argument = {.at = scanner->cursor.at};
        const char *name = argument.name = zai_read_name(zai, "an argument's name");
        const char *key = !skill ? NULL
                          : zai_spelled_field(name)
                              ? name
                              : string_format(scanner->arena, "%s.%s", skill, name);
        scanner_expect(scanner, "=");
        argument.value = zai_read_value_for(zai, key);
        if (map_add_new(scanner->arena, &given, name_of(name))) {
            vec_push(scanner->arena, &arguments, argument);
        } else {
            scanner_report(scanner, SEVERITY_ERROR, argument.at, "duplicate_name",
                           "'%s' is given twice", name);
        }
    }
    scanner_expect(scanner, closer);
    return arguments;
}

/* Reads the `{ KEY = value }` after a template, unless the braces are a block or `{ extract: }`. */
static bool read_rendering(Zai *zai, ZaiRendering *rendering)
{
    Scanner *scanner = &zai->scanner;
    *rendering = (ZaiRendering){.outer = zai->rendering};
    if (zai->reader.is_before_block || !scanner_at(scanner, "{") ||
        token_is(scanner_peek(scanner, 2), ":")) {
        return false;
    }
    scanner_advance(scanner);
    ZaiArguments arguments = zai_read_arguments(zai, NULL, "}");
    for (size_t i = 0; i < arguments.count; i++) {
        map_add(scanner->arena, &rendering->names, name_of(arguments.items[i].name));
        vec_push(scanner->arena, &rendering->values, arguments.items[i].value);
    }
    return true;
}

static void add_fillings(Zai *zai, Buffer *code, const char *prefix, const Map *names, Position at)
{
    Scanner *scanner = &zai->scanner;
    for (size_t i = 0; i < names->count && !scanner->failed; i++) {
        const char *name = string_format(scanner->arena, "%s%s", prefix, names->names[i].data);
        buffer_format(code, ", '%s', %s", name, operand_code(scanner, zai_value_of(zai, name, at)));
    }
}

/* The text in a variable is known only when it runs, so it is offered every name that there is. */
static Operand fill_variable(Zai *zai, const char *name, Operand text, Position at)
{
    Scanner *scanner = &zai->scanner;
    Buffer code = {.arena = scanner->arena};
    map_add(scanner->arena, &zai->templates, name_of(zai_template_key(zai, name)));
    buffer_add_string(&code, operand_code(scanner, text));
    for (const ZaiRendering *rendering = zai->rendering; rendering; rendering = rendering->outer) {
        add_fillings(zai, &code, "", &rendering->names, at);
    }
    add_fillings(zai, &code, "", &zai->locals, at);
    add_fillings(zai, &code, "", &zai->fields, at);
    add_fillings(zai, &code, "context.", &zai->fields, at);
    return operand_format(scanner, VALUE_TEXT, at, "fill(%s)", buffer_text(&code).data);
}

static ZaiPersona *find_persona(const Zai *zai, const char *name)
{
    size_t place = map_find(&zai->persona_names, name_of(name));
    return place == NOT_FOUND ? NULL : &zai->personas.items[place];
}

static ZaiItem *find_item(const ZaiPersona *persona, const char *name)
{
    size_t place = map_find(&persona->item_names, name_of(name));
    return place == NOT_FOUND ? NULL : &persona->items.items[place];
}

static Operand qualified_item(Zai *zai, const char *persona_name, const char *name, Position at)
{
    Scanner *scanner = &zai->scanner;
    const ZaiPersona *persona = find_persona(zai, persona_name);
    ZaiItem *item = persona ? find_item(persona, name) : NULL;
    if (item) {
        return item_value(zai, item, at);
    }
    if (persona) {
        scanner_report(scanner, SEVERITY_ERROR, at, "unknown_persona",
                       "the persona '%s' has no item '%s'%s", persona_name, name,
                       scanner_hint(scanner, name, &persona->item_names));
    } else {
        scanner_report(scanner, SEVERITY_ERROR, at, "unknown_persona", "there is no persona '%s'%s",
                       persona_name, scanner_hint(scanner, persona_name, &zai->persona_names));
    }
    return text_operand("", at);
}

/* A whole persona, or else the first item with this name. Returns false if there is neither. */
static bool render_by_name(Zai *zai, const char *name, Position at, Operand *text)
{
    ZaiPersona *persona = find_persona(zai, name);
    if (persona) {
        Operands parts = {0};
        add_persona_lines(zai, persona, &parts, at);
        *text = joined_and_trimmed(&zai->scanner, parts.items, parts.count, at);
        return true;
    }
    scanner_charge(&zai->scanner, zai->personas.count);
    for (size_t i = 0; i < zai->personas.count; i++) {
        ZaiItem *item = find_item(&zai->personas.items[i], name);
        if (item) {
            *text = item_value(zai, item, at);
            return true;
        }
    }
    return false;
}

/* A variable comes before a persona of the same name. */
static Operand render(Zai *zai, const char *name, const ZaiRendering *rendering, Position at)
{
    Operand text;
    bool is_variable = zai_look_up(zai, name, at, &text);
    zai->rendering = rendering;
    if (is_variable || !render_by_name(zai, name, at, &text)) {
        text = fill_variable(zai, name, is_variable ? text : zai_value_of(zai, name, at), at);
    }
    zai->rendering = rendering->outer;
    return text;
}

Operand zai_read_term(void *front_end)
{
    Zai *zai = front_end;
    Scanner *scanner = &zai->scanner;
    Position at = scanner->cursor.at;
    ZaiRendering rendering;
    if (scanner_at_string(scanner)) {
        return zai_interpolate(zai, scanner_string(scanner, "text"), at);
    }
    const char *name = zai_read_name(zai, "a value");
    if (zai_spelled_field(name) || !scanner_take(scanner, ".")) {
        return read_rendering(zai, &rendering) ? render(zai, name, &rendering, at)
                                               : zai_value_of(zai, name, at);
    }
    const char *item = scanner_name(scanner, "an item of the persona");
    read_rendering(zai, &rendering);
    zai->rendering = &rendering;
    Operand value = qualified_item(zai, name, item, at);
    zai->rendering = rendering.outer;
    return value;
}
