#include "abml/script/nms.h"

#include "abml/base/suggest.h"

#define RESERVED                                                                              \
    "and character choice else false flag goto hide if music not or play say scene set show " \
    "sound stop then transition true voice wait with"
#define PROPERTIES "name color voice"

static bool is_color(Value value)
{
    return value.type == VALUE_TEXT && value.length == 7 && value.string[0] == '#' &&
           strspn(value.string + 1, "0123456789abcdefABCDEF") == 6;
}

const char *nms_read_setting(Nms *nms, Operand *value)
{
    Scanner *scanner = &nms->scanner;
    const char *name = scanner_take(scanner, "voice") ? "voice" : scanner_name(scanner, "a name");
    scanner_expect(scanner, "=");
    *value = operand_read(&nms->reader);
    if (string_is(name, "color") && !value->code && !is_color(value->literal)) {
        scanner_report(scanner, SEVERITY_WARNING, value->at, "invalid_value",
                       "a color is written like \"#FF8800\"");
    }
    return name;
}

static void read_property(Nms *nms, NmsCharacter *character)
{
    Scanner *scanner = &nms->scanner;
    Position at = scanner->cursor.at;
    Operand value;
    const char *name = nms_read_setting(nms, &value);
    if (!word_is_among(text_of(name), PROPERTIES)) {
        scanner_report(scanner, SEVERITY_WARNING, at, "unknown_key",
                       "a character has no property '%s'%s", name,
                       suggest_word(scanner->arena, text_of(name), PROPERTIES));
    } else if (map_add_new(scanner->arena, &character->property_names, name_of(name))) {
        vec_push(scanner->arena, &character->properties, value);
    } else {
        scanner_report(scanner, SEVERITY_ERROR, at, "duplicate_name", "'%s' is given twice", name);
    }
}

static void declare_character(Nms *nms)
{
    Scanner *scanner = &nms->scanner;
    NmsCharacter character = {.at = scanner->cursor.at};
    const char *id = scanner_name(scanner, "the character's id");
    scanner_expect(scanner, "(");
    for (bool more = !scanner_at(scanner, ")"); more; more = scanner_take(scanner, ",")) {
        read_property(nms, &character);
    }
    scanner_expect(scanner, ")");
    if (!map_has(&character.property_names, name_of("name"))) {
        scanner_report(scanner, SEVERITY_ERROR, character.at, "missing_key",
                       "the character '%s' needs a 'name'", id);
    }
    size_t place = map_add(scanner->arena, &nms->character_names, name_of(id));
    if (place == nms->characters.count) {
        vec_push(scanner->arena, &nms->characters, character);
    } else {
        scanner_report(scanner, SEVERITY_ERROR, character.at, "E3002",
                       "the character '%s' is declared on line %u already", id,
                       nms->characters.items[place].at.line);
    }
}

const NmsCharacter *nms_read_character(Nms *nms, Tree *parameters)
{
    Scanner *scanner = &nms->scanner;
    Position at = scanner->cursor.at;
    const char *id = scanner_name(scanner, "a character");
    size_t place = map_find(&nms->character_names, name_of(id));
    tree_put_text(parameters, "character", id);
    if (place == NOT_FOUND) {
        scanner_report(scanner, SEVERITY_ERROR, at, "E3001",
                       "no character '%s' is declared before this%s", id,
                       scanner_hint(scanner, id, &nms->character_names));
        return NULL;
    }
    nms->characters.items[place].is_used = true;
    return &nms->characters.items[place];
}

static void read_scene(Nms *nms, Tree *flows)
{
    Scanner *scanner = &nms->scanner;
    Position at = scanner->cursor.at;
    const char *id = scanner_name(scanner, "the scene's id");
    Tree *actions = tree_list(scanner->arena, at);
    nms->scene = map_add(scanner->arena, &nms->scene_names, name_of(id));
    if (nms->scene == nms->scenes.count) {
        vec_push(scanner->arena, &nms->scenes, (NmsScene){.at = at});
    }
    if (map_add_new(scanner->arena, &nms->defined_scenes, name_of(id))) {
        tree_put(flows, id, &actions->node);
    } else {
        scanner_report(scanner, SEVERITY_ERROR, at, "E3102",
                       "the scene '%s' is defined on line %u already", id,
                       nms->scenes.items[nms->scene].at.line);
    }
    if (token_is(scanner_peek(scanner, 1), "}")) {
        scanner_report(scanner, SEVERITY_WARNING, at, "E3104", "the scene '%s' is empty", id);
    }
    nms_read_block(nms, actions);
}

static const Node *read_program(Nms *nms, ScriptFile file)
{
    Scanner *scanner = &nms->scanner;
    nms->character_names = nms->defined_scenes = (Map){0};
    nms->characters.count = 0;
    scanner_open(scanner, file);
    Tree *flows = tree_map(scanner->arena, scanner->cursor.at);
    while (!scanner_at_end(scanner)) {
        if (string_is(scanner_word(scanner, "character scene"), "scene")) {
            read_scene(nms, flows);
        } else {
            declare_character(nms);
        }
    }
    if (nms->scenes.count == 0) {
        scanner_fail(scanner, scanner->cursor.at, "invalid_script", "a script needs a scene");
    }
    return &flows->node;
}

static void mark_reached_scenes(Nms *nms)
{
    VEC(size_t) pending = {0};
    vec_push(nms->scanner.arena, &pending, 0);
    while (pending.count > 0) {
        NmsScene *scene = &nms->scenes.items[pending.items[--pending.count]];
        for (size_t i = 0; !scene->is_reached && i < scene->targets.count; i++) {
            vec_push(nms->scanner.arena, &pending, scene->targets.items[i]);
        }
        scene->is_reached = true;
    }
}

static void report_idle_scenes(Nms *nms)
{
    const Name *names = nms->scene_names.names;
    mark_reached_scenes(nms);
    for (size_t i = 1; i < nms->scenes.count; i++) {
        const NmsScene *scene = &nms->scenes.items[i];
        if (!scene->is_target) {
            scanner_report(&nms->scanner, SEVERITY_WARNING, scene->at, "E3103",
                           "no other scene goes to '%s'", names[i].data);
        } else if (!scene->is_reached) {
            scanner_report(&nms->scanner, SEVERITY_WARNING, scene->at, "E3105",
                           "the scene '%s' cannot be reached from the first, '%s'", names[i].data,
                           names[0].data);
        }
    }
}

static void report_unused_names(Nms *nms)
{
    for (size_t i = 0; i < nms->characters.count; i++) {
        if (!nms->characters.items[i].is_used) {
            scanner_report(&nms->scanner, SEVERITY_WARNING, nms->characters.items[i].at, "E3003",
                           "the character '%s' never appears", nms->character_names.names[i].data);
        }
    }
    for (size_t i = 0; i < nms->variables.count; i++) {
        const char *name = nms->variable_names.names[i].data;
        if (!nms->variables.items[i].is_read) {
            scanner_report(&nms->scanner, SEVERITY_WARNING, nms->variables.items[i].at, "E3202",
                           "'%s' is never read; if it is meant for the world, say so with "
                           "'set %s = %s'",
                           name, name, name);
        }
    }
}

void nms_translate(const ScriptRequest *request, Tree *document, Diagnostics *diagnostics)
{
    Scanner fresh = {.arena = document->arena, .diagnostics = diagnostics, .reserved = RESERVED};
    Nms nms = {.scanner = fresh, .reader = {&nms.scanner, nms_read_term, .front_end = &nms}};
    nms.scanner.is_surveying = true;
    read_program(&nms, request->file);
    if (nms.scanner.failed) {
        return;
    }
    nms.scanner = fresh;
    tree_put_text(document, "flow", nms.scene_names.names[0].data);
    tree_put(document, "flows", read_program(&nms, request->file));
    report_unused_names(&nms);
    if (!request->is_imported) {
        report_idle_scenes(&nms);
    }
}
