/* The commands that the game performs. Each becomes one domain action, which is not awaited. */
#include "abml/base/suggest.h"
#include "abml/script/nms.h"

#define AUDIO "music sound voice"
#define TRANSITIONS "fade dissolve slide_left slide_right slide_up slide_down"

/* In ABML these are not parameters, but say how the action is answered. */
#define NO_SETTINGS "await answered_by into result_variable on_success on_failure on_error"

/* One command being read, from after its keyword. */
typedef struct {
    Nms *nms;
    Scanner *scanner;
    const char *keyword;
    Tree *parameters;
    const char *action; /* The keyword, unless the reader changes it. */
} Command;

static void name_action(Command *command, const char *object)
{
    command->action = string_format(command->scanner->arena, "%s_%s", command->keyword, object);
}

static void read_number(const Command *command, const char *key)
{
    const char *what = string_format(command->scanner->arena, "a number for '%s'", key);
    tree_put(command->parameters, key,
             operand_node(command->scanner, operand_read_number(command->scanner, what)));
}

static void read_text(const Command *command, const char *key)
{
    Scanner *scanner = command->scanner;
    Position at = scanner->cursor.at;
    Text text = scanner_text(scanner, string_format(scanner->arena, "the %s, in quotes", key));
    tree_put(command->parameters, key,
             operand_node(scanner, operand_of_value(value_text(text), at)));
}

static void read_position(const Command *command)
{
    Scanner *scanner = command->scanner;
    if (!scanner_take(scanner, "(")) {
        tree_put_text(command->parameters, "position", scanner_word(scanner, "left center right"));
        return;
    }
    read_number(command, "x");
    scanner_expect(scanner, ",");
    read_number(command, "y");
    scanner_expect(scanner, ")");
}

/* Reads any `name=value`. A name that is not among `known` is suspect, unless that is NULL. */
static void read_settings(const Command *command, const char *known)
{
    Scanner *scanner = command->scanner;
    Map given = {0};
    for (size_t i = 0; i < command->parameters->keys.count; i++) {
        map_add(scanner->arena, &given, name_of_text(command->parameters->keys.items[i]->text));
    }
    while (scanner->cursor.token.kind == TOKEN_NAME && token_is(scanner_peek(scanner, 1), "=")) {
        Position at = scanner->cursor.at;
        Operand value;
        const char *name = nms_read_setting(command->nms, &value);
        if (word_is_among(text_of(name), NO_SETTINGS)) {
            scanner_report(scanner, SEVERITY_ERROR, at, "invalid_name",
                           "'%s' cannot be a setting, because ABML gives it a meaning", name);
        } else if (!map_add_new(scanner->arena, &given, name_of(name))) {
            scanner_report(scanner, SEVERITY_ERROR, at, "duplicate_name", "'%s' is given twice",
                           name);
        } else if (known && !word_is_among(text_of(name), known)) {
            scanner_report(scanner, SEVERITY_WARNING, at, "unknown_key",
                           "'%s' has no setting '%s'%s", command->keyword, name,
                           suggest_word(scanner->arena, text_of(name), known));
        }
        tree_put(command->parameters, name, operand_node(scanner, value));
    }
}

/* Reads what is shown or hidden, and returns which kind of thing it is. */
static const char *read_element(Command *command)
{
    const char *element = scanner_take(command->scanner, "background") ? "background"
                          : scanner_take(command->scanner, "textbox")  ? "textbox"
                                                                       : "character";
    if (string_is(element, "character")) {
        nms_read_character(command->nms, command->parameters);
    }
    name_action(command, element);
    return element;
}

static void read_show(Command *command)
{
    const char *element = read_element(command);
    if (string_is(element, "background")) {
        read_text(command, "texture");
    }
    if (string_is(element, "character") && scanner_take(command->scanner, "at")) {
        read_position(command);
    }
    if (string_is(element, "character") && scanner_take(command->scanner, "with")) {
        read_text(command, "expression");
    }
}

static void read_hide(Command *command)
{
    read_element(command);
}

static void read_transition(Command *command)
{
    Scanner *scanner = command->scanner;
    Position at = scanner->cursor.at;
    const char *type = scanner_name(scanner, "the kind of transition");
    if (!word_is_among(text_of(type), TRANSITIONS)) {
        scanner_report(scanner, SEVERITY_WARNING, at, "invalid_value",
                       "'%s' is no standard transition%s", type,
                       suggest_word(scanner->arena, text_of(type), TRANSITIONS));
    }
    tree_put_text(command->parameters, "type", type);
    read_number(command, "duration");
}

static void read_play(Command *command)
{
    const char *kind = scanner_word(command->scanner, AUDIO);
    name_action(command, kind);
    read_text(command, "id");
    read_settings(command, NULL);
    if (string_is(kind, "music") && !node_get(&command->parameters->node, "loop")) {
        tree_put_value(command->parameters, "loop", value_bool(true));
    }
}

static void read_stop(Command *command)
{
    name_action(command, scanner_word(command->scanner, AUDIO));
}

static void read_animated(Command *command)
{
    name_action(command, "character");
    nms_read_character(command->nms, command->parameters);
    scanner_expect(command->scanner, "to");
}

static void read_move(Command *command)
{
    read_animated(command);
    read_position(command);
}

static void read_scale(Command *command)
{
    read_animated(command);
    read_number(command, "factor");
}

static void read_rotate(Command *command)
{
    read_animated(command);
    read_number(command, "angle");
}

static void read_set_speed(Command *command)
{
    read_number(command, "chars_per_second");
}

static void read_allow_skip(Command *command)
{
    bool is_allowed = string_is(scanner_word(command->scanner, "true false"), "true");
    tree_put_value(command->parameters, "allowed", value_bool(is_allowed));
}

static const struct {
    const char *keyword;
    void (*read)(Command *command); /* NULL if it has only settings. */
    const char *settings;           /* Those that may follow; NULL for none. */
} COMMANDS[] = {
    {"show", read_show, NULL},
    {"hide", read_hide, NULL},
    {"transition", read_transition, NULL},
    {"play", read_play, NULL},
    {"stop", read_stop, "fade"},
    {"shake", NULL, "intensity duration"},
    {"flash", NULL, "color duration"},
    {"fade_to", NULL, "color duration"},
    {"fade_from", NULL, "color duration"},
    {"move", read_move, "duration"},
    {"scale", read_scale, "duration"},
    {"rotate", read_rotate, "duration"},
    {"set_speed", read_set_speed, NULL},
    {"allow_skip", read_allow_skip, NULL},
};

void nms_read_command(Nms *nms, Tree *actions)
{
    Scanner *scanner = &nms->scanner;
    Position at = scanner->cursor.at;
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
        const char *keyword = COMMANDS[i].keyword;
        if (!scanner_take(scanner, keyword)) {
            continue;
        }
        Command command = {nms, scanner, keyword, tree_map(scanner->arena, at), keyword};
        if (COMMANDS[i].read) {
            COMMANDS[i].read(&command);
        }
        if (COMMANDS[i].settings) {
            read_settings(&command, COMMANDS[i].settings);
        }
        tree_put(tree_add_map(actions, at), command.action, &command.parameters->node);
        return;
    }
    scanner_fail_expecting(scanner, "a statement or '}'");
}
