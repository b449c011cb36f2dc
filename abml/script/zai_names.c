#include "abml/expr/lexer.h"
#include "abml/script/zai.h"

#define FIELD_PREFIX "context."

const char *zai_spelled_field(const char *name)
{
    return text_starts_with(text_of(name), FIELD_PREFIX) ? name + strlen(FIELD_PREFIX) : NULL;
}

const char *zai_read_name(Zai *zai, const char *what)
{
    Scanner *scanner = &zai->scanner;
    if (!scanner_take(scanner, "context")) {
        return scanner_name(scanner, what);
    }
    scanner_expect(scanner, ".");
    return string_format(scanner->arena, FIELD_PREFIX "%s",
                         scanner_name(scanner, "a field's name"));
}

Operand zai_field(Zai *zai, const char *field, Position at)
{
    return operand_format(&zai->scanner, VALUE_NULL, at, "document.%s?.%s",
                          operand_variable_name(zai->scanner.arena, zai->agent), field);
}

bool zai_look_up(Zai *zai, const char *name, Position at, Operand *value)
{
    Scanner *scanner = &zai->scanner;
    const char *field = zai_spelled_field(name) ? zai_spelled_field(name) : name;
    for (const ZaiRendering *rendering = zai->rendering; rendering; rendering = rendering->outer) {
        size_t place = map_find(&rendering->names, name_of(name));
        if (place != NOT_FOUND) {
            *value = rendering->values.items[place];
            return true;
        }
    }
    if (map_has(&zai->locals, name_of(name))) {
        *value = operand_format(scanner, VALUE_NULL, at, "%s",
                                operand_variable_name(scanner->arena, name));
        return true;
    }
    *value = zai_field(zai, field, at);
    return map_has(&zai->fields, name_of(field));
}

static void check_declared(Zai *zai, const char *field, Position at)
{
    if (!map_has(&zai->declared_fields, name_of(field))) {
        scanner_report(&zai->scanner, SEVERITY_WARNING, at, "unknown_field",
                       "the context does not declare '%s'%s", field,
                       scanner_hint(&zai->scanner, field, &zai->declared_fields));
    }
}

Operand zai_value_of(Zai *zai, const char *name, Position at)
{
    Scanner *scanner = &zai->scanner;
    Operand value;
    if (zai_look_up(zai, name, at, &value)) {
        return value;
    }
    if (zai_spelled_field(name)) {
        check_declared(zai, zai_spelled_field(name), at);
        return value;
    }
    const char *hint = scanner_hint(scanner, name, &zai->locals);
    scanner_report(scanner, SEVERITY_ERROR, at, "unknown_variable",
                   "no variable '%s' is declared before this%s", name,
                   hint[0] ? hint : scanner_hint(scanner, name, &zai->fields));
    return value;
}

const char *zai_template_key(const Zai *zai, const char *name)
{
    bool is_local = map_has(&zai->locals, name_of(name));
    return zai_spelled_field(name) ? name
                                   : string_format(zai->scanner.arena, "%s.%s",
                                                   is_local ? zai->skill : "context", name);
}

Operand zai_read_value_for(Zai *zai, const char *key)
{
    bool kept_holes = zai->keeps_holes;
    zai->keeps_holes = key && map_has(&zai->templates, name_of(key));
    Operand value = operand_read(&zai->reader);
    zai->keeps_holes = kept_holes;
    return value;
}

void zai_write_local(Zai *zai, Tree *actions, const char *name, Operand value, Position at)
{
    Scanner *scanner = &zai->scanner;
    if (map_add_new(scanner->arena, &zai->locals, name_of(name)) && scanner->block_depth > 1) {
        vec_push(scanner->arena, &zai->inner_locals, name);
    }
    tree_add_write(actions, "local", operand_variable_name(scanner->arena, name),
                   operand_node(scanner, value), at);
}

void zai_write_field(Zai *zai, Tree *actions, const char *field, Operand value, Position at)
{
    Arena *arena = zai->scanner.arena;
    const char *path =
        string_format(arena, "%s.%s", operand_variable_name(arena, zai->agent), field);
    check_declared(zai, field, at);
    map_add(arena, &zai->fields, name_of(field));
    tree_add_write(actions, "global", path, operand_node(&zai->scanner, value), at);
}

/* Cuts `rest` into what is before the next pair of braces, what is in them, and a new rest. */
static bool next_hole(Text *rest, Text *before, Text *inside)
{
    size_t opening = NOT_FOUND;
    for (size_t i = 0; i < rest->length; i++) {
        if (rest->data[i] == '\\') {
            i++;
        } else if (rest->data[i] == '{') {
            opening = i;
        } else if (rest->data[i] == '}' && opening != NOT_FOUND) {
            *before = text_slice(*rest, 0, opening);
            *inside = text_slice(*rest, opening + 1, i);
            *rest = text_from(*rest, i + 1);
            return true;
        }
    }
    return false;
}

static Text with_braces(Text inside)
{
    return (Text){inside.data - 1, inside.length + 2};
}

static Text without_field_prefix(Text name)
{
    return text_starts_with(name, FIELD_PREFIX) ? text_from(name, strlen(FIELD_PREFIX)) : name;
}

static void add_literal(Arena *arena, Operands *parts, Text written, Position at)
{
    Buffer text = {.arena = arena};
    buffer_add_unescaped(&text, written);
    vec_push(arena, parts, operand_of_value(value_text(buffer_text(&text)), at));
}

Operand zai_interpolate(Zai *zai, Text written, Position at)
{
    Arena *arena = zai->scanner.arena;
    Operands parts = {0};
    scanner_charge(&zai->scanner, written.length);
    for (Text before, name; !zai->keeps_holes && next_hole(&written, &before, &name);) {
        Operand value;
        add_literal(arena, &parts, before, at);
        if (lexer_is_name(without_field_prefix(name)) &&
            zai_look_up(zai, text_copy(arena, name).data, at, &value)) {
            vec_push(arena, &parts, value);
        } else {
            add_literal(arena, &parts, with_braces(name), at);
        }
    }
    add_literal(arena, &parts, written, at);
    return operand_join(&zai->scanner, parts.items, parts.count, at);
}

Text zai_take_asked_fields(Arena *arena, Text written, Map *asked)
{
    Buffer kept = {.arena = arena};
    for (Text before, inside; next_hole(&written, &before, &inside);) {
        bool is_asked = text_ends_with(inside, "=");
        Text field = without_field_prefix(text_slice(inside, 0, inside.length - is_asked));
        buffer_add(&kept, before);
        if (is_asked && lexer_is_name(field)) {
            map_add(arena, asked, name_of_text(text_copy(arena, field)));
        } else {
            buffer_add(&kept, with_braces(inside));
        }
    }
    buffer_add(&kept, written);
    return text_trim(buffer_text(&kept));
}
