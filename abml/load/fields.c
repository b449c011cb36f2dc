#include "abml/base/limits.h"
#include "abml/base/suggest.h"
#include "abml/load/loader.h"

bool load_expect(Loader *loader, const Node *node, NodeKind kind, const char *what)
{
    static const char *const kinds[] = {"a single value", "a list", "a map"};
    if (node_is_null(node)) {
        return false;
    }
    if (node->kind != kind) {
        report_error(loader->diagnostics, node->at, "invalid_structure", "%s must be %s, not %s",
                     what, kinds[kind], node_describe(loader->scratch, node));
    }
    return node->kind == kind;
}

void load_check_keys(Loader *loader, const Node *map, const char *known, const char *where)
{
    for (size_t i = 0; node_is(map, NODE_MAP) && i < map->count; i++) {
        const Node *key = map->keys[i];
        bool is_extension = text_starts_with(key->text, "x-");
        if (is_extension || word_is_among(key->text, known)) {
            continue;
        }
        if (i > 0 && char_is_digit(text_at(key->text, 0)) && node_is_null(map->items[i])) {
            report_error(loader->diagnostics, map->items[i - 1]->at, "decimal_comma",
                         "a comma ends the value here; write a decimal point");
        } else {
            report_warning(loader->diagnostics, key->at, "unknown_key", "%s has no key '%s'%s",
                           where, text_excerpt(loader->scratch, key->text),
                           suggest_word(loader->scratch, key->text, known));
        }
    }
}

const Node *load_require(Loader *loader, const Node *map, const char *keys, const char *where)
{
    const Node *value = node_get_any(map, keys);
    if (node_is_null(value)) {
        report_error(loader->diagnostics, map->at, "missing_key", "%s needs '%.*s'", where,
                     (int)strcspn(keys, " "), keys);
        return NULL;
    }
    return value;
}

const char *load_string(Loader *loader, const Node *node, const char *what)
{
    return load_expect(loader, node, NODE_SCALAR, what) ? text_copy(loader->arena, node->text).data
                                                        : NULL;
}

static bool is_curly(Text text)
{
    return text_starts_with(text, "“") || text_starts_with(text, "‘");
}

const char *load_name(Loader *loader, const Node *node, const char *what)
{
    if (!node || (node->kind != NODE_SCALAR && !load_expect(loader, node, NODE_SCALAR, what))) {
        return NULL;
    }
    Text text = node->text;
    bool is_usable = text.length > 0 && text.length <= LIMIT_NAME_BYTES && !is_curly(text);
    for (size_t i = 0; is_usable && i < text.length; i++) {
        is_usable = (unsigned char)text.data[i] >= ' ' && text.data[i] != '/';
    }
    if (!is_usable) {
        report_error(loader->diagnostics, node->at, "invalid_name",
                     "%s must be 1 to %d bytes on one line, without '/' or curly quotes", what,
                     LIMIT_NAME_BYTES);
        return NULL;
    }
    return text_copy(loader->arena, text).data;
}

bool load_bool(Loader *loader, const Node *node, const char *what, bool otherwise)
{
    if (!load_expect(loader, node, NODE_SCALAR, what)) {
        return otherwise;
    }
    if (!text_is_ignoring_case(node->text, "true") && !text_is_ignoring_case(node->text, "false")) {
        report_error(loader->diagnostics, node->at, "type_mismatch",
                     "%s must be true or false; %s is text in YAML 1.2", what,
                     node_describe(loader->scratch, node));
    }
    return text_is_ignoring_case(node->text, "true");
}

Path load_path(Loader *loader, const Node *node, const char *what)
{
    if (!node || (node->kind != NODE_SCALAR && !load_expect(loader, node, NODE_SCALAR, what))) {
        return (Path){0};
    }
    if (template_has_markup(node->text)) {
        report_error(loader->diagnostics, node->at, "invalid_name",
                     "%s is a fixed name, and cannot hold an expression", what);
        return (Path){0};
    }
    bool fits = node->text.length <= LIMIT_NAME_BYTES && !is_curly(node->text);
    Path path = fits ? path_parse(loader->arena, node->text) : (Path){0};
    if (!fits || !path_is_valid(&path)) {
        report_error(loader->diagnostics, node->at, "invalid_name",
                     "%s must be names joined by dots, at most %d bytes in all, not %s", what,
                     LIMIT_NAME_BYTES, node_describe(loader->scratch, node));
        return (Path){0};
    }
    return path;
}

const Formula *load_formula(Loader *loader, const Node *node)
{
    if (!node) {
        return NULL;
    }
    if (node->is_plain &&
        (text_starts_with(node->text, "“${") || text_starts_with(node->text, "‘${"))) {
        report_warning(loader->diagnostics, node->at, "curly_quotes",
                       "these curly quotes become part of the text; straight ones (\") would not");
    }
    return formula_compile(&loader->compiler, node);
}

const Expr *load_expression(Loader *loader, const Node *node, const char *what)
{
    if (!load_expect(loader, node, NODE_SCALAR, what)) {
        return NULL;
    }
    Text text = text_trim(node->text);
    Position at = position_after(node->text_at,
                                 text_slice(node->text, 0, (size_t)(text.data - node->text.data)));
    if (node->is_plain && word_is_among(text, "yes no on off Yes No On Off YES NO ON OFF")) {
        load_bool(loader, node, what, false);
        return NULL;
    }
    if (node_scalar_value(node).type == VALUE_BOOL) {
        text = text_of(node_scalar_value(node).boolean ? "true" : "false");
    }
    if (!text_starts_with(text, "${")) {
        return expr_compile(&loader->compiler, text, at);
    }
    const Template *template = template_compile(&loader->compiler, text, at);
    const Expr *expr = template ? template_sole_expression(template) : NULL;
    if (template && !expr) {
        report_error(loader->diagnostics, node->at, "invalid_expression",
                     "%s must be one expression; put all of it inside a single ${ }", what);
    }
    return expr;
}

Nodes load_items(Loader *loader, const Node *node)
{
    Nodes items = {0};
    if (node_is(node, NODE_LIST)) {
        items.items = arena_copy(loader->scratch, node->items, node->count, sizeof node);
        items.count = items.capacity = node->count;
    } else if (!node_is_null(node)) {
        vec_push(loader->scratch, &items, node);
    }
    return items;
}

const char *load_hint(Loader *loader, Text typed, const Map *names)
{
    return diagnostics_are_full(loader->diagnostics) ? ""
                                                     : suggest_name(loader->scratch, typed, names);
}
