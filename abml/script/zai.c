#include "abml/script/zai.h"

#include "abml/base/limits.h"

#define RESERVED "and context else false if not or true"

/* Notes a definition, and reports it if it is the second. Returns whether it is the first. */
static bool define(Zai *zai, const char *what, Position at)
{
    bool is_new = map_add_new(zai->scanner.arena, &zai->defined, name_of(what));
    if (!is_new) {
        scanner_report(&zai->scanner, SEVERITY_ERROR, at, "duplicate_name", "%s is defined already",
                       what);
    }
    return is_new;
}

/* The importer's world may have a field already, so each gets its default only where it is null. */
static void read_field(Zai *zai, Tree *defaults)
{
    Scanner *scanner = &zai->scanner;
    Position at = scanner->cursor.at;
    const char *field = scanner_name(scanner, "a field's name or '}'");
    const char *key = string_format(scanner->arena, "context.%s", field);
    define(zai, key, at);
    map_add(scanner->arena, &zai->declared_fields, name_of(field));
    scanner_expect(scanner, ":");
    Operand value = zai_read_value_for(zai, key);
    Operand is_absent = operand_format(scanner, VALUE_BOOL, at, "is_null(%s)",
                                       operand_code(scanner, zai_field(zai, field, at)));
    Tree *actions =
        tree_add_clause(tree_add_cond(defaults, at), operand_condition_node(scanner, is_absent));
    zai_write_field(zai, actions, field, value, at);
}

static void read_context(Zai *zai, Tree *defaults, Position at)
{
    Scanner *scanner = &zai->scanner;
    if (!map_add_new(scanner->arena, &zai->defined, name_of("context"))) {
        scanner_report(scanner, SEVERITY_ERROR, at, "duplicate_context",
                       "an agent has one context, its headers included, and this is a second");
    }
    if (!scanner_at(scanner, "{")) {
        scanner_name(scanner, "the context's name");
    }
    for (scanner_begin_block(scanner); scanner_in_block(scanner); scanner_take(scanner, ",")) {
        read_field(zai, defaults);
    }
}

/* Only its syntax is checked here; what its names mean depends on where it is used. */
static void declare_item(Zai *zai, const char *persona_name, ZaiPersona *persona)
{
    Scanner *scanner = &zai->scanner;
    Position at = scanner->cursor.at;
    const char *name = scanner_name(scanner, "an item's name or '}'");
    bool is_surveying = scanner->is_surveying;
    define(zai, string_format(scanner->arena, "the item %s.%s", persona_name, name), at);
    if (map_add_new(scanner->arena, &persona->item_names, name_of(name))) {
        vec_push(scanner->arena, &persona->items,
                 ((ZaiItem){.name = name, .definition = scanner->cursor}));
    }
    scanner->is_surveying = true;
    zai_read_item(zai);
    scanner->is_surveying = is_surveying;
}

static void declare_persona(Zai *zai, Position at)
{
    Scanner *scanner = &zai->scanner;
    const char *name =
        scanner_at(scanner, "{") ? "persona" : scanner_name(scanner, "the persona's name");
    size_t place = map_add(scanner->arena, &zai->persona_names, name_of(name));
    define(zai, string_format(scanner->arena, "the persona '%s'", name), at);
    if (place == zai->personas.count) {
        vec_push(scanner->arena, &zai->personas, (ZaiPersona){0});
    }
    for (scanner_begin_block(scanner); scanner_in_block(scanner); scanner_take(scanner, ",")) {
        declare_item(zai, name, &zai->personas.items[place]);
    }
}

static void read_definitions(Zai *zai, Tree *defaults)
{
    for (;;) {
        Position at = zai->scanner.cursor.at;
        if (scanner_take(&zai->scanner, "context")) {
            read_context(zai, defaults, at);
        } else if (scanner_take(&zai->scanner, "persona")) {
            declare_persona(zai, at);
        } else {
            return;
        }
    }
}

/* A header that is named twice is read once. */
static void read_import(Zai *zai, Tree *defaults, Map *headers)
{
    Scanner *scanner = &zai->scanner;
    const ScriptRequest *request = zai->request;
    Position at = scanner->cursor.at;
    Text name = scanner_text(scanner, "the header's name, in quotes");
    ScriptFile header;
    if (headers->count == LIMIT_IMPORTS) {
        scanner_fail(scanner, at, "import_limit",
                     string_format(scanner->arena, "an agent may have %d imports", LIMIT_IMPORTS));
    }
    if (scanner->failed) {
        return;
    }
    if (!request->find_header(request->context, request->file.path, name.data, &header)) {
        scanner_fail(scanner, at, "missing_import",
                     string_format(scanner->arena, "there is no file '%s'", header.path));
    } else if (map_add_new(scanner->arena, headers, name_of(header.path))) {
        Cursor importer = scanner->cursor;
        scanner_open(scanner, header);
        read_definitions(zai, defaults);
        if (!scanner_at_end(scanner)) {
            scanner_fail_expecting(scanner, "'context' or 'persona', which is all a header holds");
        }
        scanner_move(scanner, importer);
    }
}

static void read_parameters(Zai *zai)
{
    Scanner *scanner = &zai->scanner;
    scanner_expect(scanner, "(");
    for (bool more = !scanner_at(scanner, ")"); more; more = scanner_take(scanner, ",")) {
        Position at = scanner->cursor.at;
        const char *name = scanner_name(scanner, "a parameter's name");
        if (!map_add_new(scanner->arena, &zai->locals, name_of(name))) {
            scanner_report(scanner, SEVERITY_ERROR, at, "duplicate_name",
                           "there is a parameter '%s' already", name);
        }
    }
    scanner_expect(scanner, ")");
}

static void read_skill(Zai *zai, Tree *flows)
{
    Scanner *scanner = &zai->scanner;
    Arena *arena = scanner->arena;
    Tree *flow = tree_map(arena, scanner->cursor.at);
    zai->skill = scanner_name(scanner, "the skill's name");
    read_parameters(zai);
    if (map_add_new(arena, &zai->skill_names, name_of(zai->skill))) {
        vec_push(arena, &zai->parameters, map_copy(arena, &zai->locals));
    }
    if (define(zai, string_format(arena, "the skill '%s'", zai->skill), flow->node.at)) {
        tree_put(flows, zai->skill, &flow->node);
    }
    tree_put_value(flow, "own_scope", value_bool(true));
    zai_read_body(zai, tree_put_list(flow, "actions"));
    zai->locals = (Map){0};
}

static const Node *read_agent(Zai *zai)
{
    Scanner *scanner = &zai->scanner;
    Map headers = {0};
    zai->defined = (Map){0};
    scanner_open(scanner, zai->request->file);
    Tree *flows = tree_map(scanner->arena, scanner->cursor.at);
    Tree *defaults = tree_list(scanner->arena, scanner->cursor.at);
    scanner_expect(scanner, "agent");
    zai->agent = scanner_name(scanner, "the agent's name");
    if (scanner_take(scanner, "---")) {
        zai->system_prompt = scanner_string(scanner, "the system prompt, in \"\"\"");
        scanner_expect(scanner, "---");
    }
    while (scanner_take(scanner, "import")) {
        read_import(zai, defaults, &headers);
    }
    read_definitions(zai, defaults);
    do {
        scanner_expect(scanner, "skill");
        read_skill(zai, flows);
    } while (!scanner_at_end(scanner));
    if (zai->declared_fields.count > 0) {
        tree_put(flows, ZAI_CONTEXT_FLOW, &defaults->node);
    }
    return &flows->node;
}

void zai_translate(const ScriptRequest *request, Tree *document, Diagnostics *diagnostics)
{
    Scanner fresh = {.arena = document->arena,
                     .diagnostics = diagnostics,
                     .reserved = RESERVED,
                     .has_long_strings = true};
    Zai zai = {.request = request,
               .scanner = fresh,
               .reader = {&zai.scanner, zai_read_term, .front_end = &zai},
               .system_prompt = text_of("")};
    zai.scanner.is_surveying = true;
    read_agent(&zai);
    if (zai.scanner.failed) {
        return;
    }
    zai.scanner = fresh;
    bool has_main = map_has(&zai.skill_names, name_of("Main"));
    tree_put_text(document, "flow", has_main ? "Main" : zai.skill_names.names[0].data);
    tree_put(document, "flows", read_agent(&zai));
}
