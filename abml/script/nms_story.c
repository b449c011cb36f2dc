/* Each reader of a statement comes after its keyword, and returns whether it always jumps away. */
#include "abml/script/nms.h"

static NmsVariable *find_variable(const Nms *nms, const char *name)
{
    size_t place = map_find(&nms->variable_names, name_of(name));
    return place == NOT_FOUND ? NULL : &nms->variables.items[place];
}

/* Going through `document` keeps a caller's local variable from hiding the script's. */
static Operand read_variable(Nms *nms)
{
    Scanner *scanner = &nms->scanner;
    Position at = scanner->cursor.at;
    bool is_flag = scanner_take(scanner, "flag");
    const char *name = scanner_name(scanner, is_flag ? "a flag's name" : "a value");
    const char *member = operand_variable_name(scanner->arena, name);
    NmsVariable *variable = find_variable(nms, name);
    if (variable) {
        variable->is_read = true;
    } else if (!is_flag) {
        const char *hint = scanner_hint(scanner, name, &nms->variable_names);
        scanner_report(scanner, SEVERITY_ERROR, at, "E3201", "'%s' is never set%s", name,
                       hint[0] ? hint
                               : string_format(scanner->arena,
                                               "; if it comes from the world, say so with "
                                               "'set %s = %s'",
                                               name, name));
    }
    if (is_flag || (variable && variable->is_flag)) {
        return operand_format(scanner, VALUE_BOOL, at, "to_bool(document.%s)", member);
    }
    ValueType type = variable ? variable->type : VALUE_NULL;
    const char *zero = type == VALUE_TEXT ? "''" : type == VALUE_BOOL ? "false" : "0";
    return type == VALUE_NULL
               ? operand_format(scanner, VALUE_NULL, at, "document.%s", member)
               : operand_format(scanner, VALUE_NULL, at, "(document.%s ?? %s)", member, zero);
}

Operand nms_read_term(void *nms)
{
    Scanner *scanner = &((Nms *)nms)->scanner;
    Position at = scanner->cursor.at;
    return scanner_at_string(scanner)
               ? operand_of_value(value_text(scanner_text(scanner, "text")), at)
               : read_variable(nms);
}

static NmsVariable *declare_variable(Nms *nms, const char *name, Position at)
{
    if (map_add_new(nms->scanner.arena, &nms->variable_names, name_of(name))) {
        vec_push(nms->scanner.arena, &nms->variables, (NmsVariable){.at = at});
    }
    return find_variable(nms, name);
}

/*
 * `set gold = gold` only says that the world has the variable too. It writes nothing, because a
 * write would make a plan's step skip its effect on that key.
 */
static bool read_set(Nms *nms, Tree *actions, Position at)
{
    Scanner *scanner = &nms->scanner;
    bool is_flag = scanner_take(scanner, "flag");
    Position name_at = scanner->cursor.at;
    const char *name = scanner_name(scanner, "a variable's name");
    NmsVariable *variable = declare_variable(nms, name, name_at);
    scanner_expect(scanner, "=");
    int flag_words = scanner_at(scanner, "flag");
    bool starts_with_itself = token_is(scanner_peek(scanner, flag_words), name);
    size_t after_itself = scanner_peek(scanner, flag_words + 1).offset;
    Operand value = operand_read(&nms->reader);
    variable->is_flag |= is_flag;
    if (starts_with_itself && scanner->cursor.token.offset == after_itself) {
        return false;
    }
    variable->type = variable->type == VALUE_NULL ? value.type : variable->type;
    if (variable->is_flag && value.type != VALUE_BOOL) {
        value = operand_format(scanner, VALUE_BOOL, value.at, "to_bool(%s)",
                               operand_code(scanner, value));
    }
    tree_add_write(actions, "global", operand_variable_name(scanner->arena, name),
                   operand_node(scanner, value), at);
    return false;
}

/* Backslashes before a brace stay as written, so the game can tell "\{" from a command. */
static Operand read_dialogue(Scanner *scanner)
{
    Position at = scanner->cursor.at;
    Text rest = scanner_string(scanner, "what the character says, in quotes");
    Buffer text = {.arena = scanner->arena};
    for (size_t brace; (brace = text_find(rest, text_of("{"), 0)) != NOT_FOUND;) {
        size_t kept = brace;
        while (kept > 0 && rest.data[kept - 1] == '\\') {
            kept--;
        }
        buffer_add_unescaped(&text, text_slice(rest, 0, kept));
        buffer_add(&text, text_slice(rest, kept, brace + 1));
        rest = text_from(rest, brace + 1);
    }
    buffer_add_unescaped(&text, rest);
    return operand_of_value(value_text(buffer_text(&text)), at);
}

static bool read_say(Nms *nms, Tree *actions, Position at)
{
    Scanner *scanner = &nms->scanner;
    Tree *speak = tree_add_action(actions, "speak", at);
    const NmsCharacter *character = nms_read_character(nms, speak);
    for (size_t i = 0; character && i < character->properties.count; i++) {
        tree_put(speak, character->property_names.names[i].data,
                 operand_node(scanner, character->properties.items[i]));
    }
    tree_put(speak, "text", operand_node(scanner, read_dialogue(scanner)));
    return false;
}

static bool read_wait(Nms *nms, Tree *actions, Position at)
{
    Operand seconds = operand_read_number(&nms->scanner, "the seconds to wait");
    tree_put(tree_add_action(actions, "wait", at), "duration",
             operand_node(&nms->scanner, seconds));
    return false;
}

static bool read_goto(Nms *nms, Tree *actions, Position at)
{
    Scanner *scanner = &nms->scanner;
    Position name_at = scanner->cursor.at;
    const char *name = scanner_name(scanner, "a scene");
    size_t place = map_find(&nms->scene_names, name_of(name));
    Tree *jump = tree_add_action(actions, "goto", at);
    tree_put_text(jump, "flow", name);
    tree_put_value(jump, "within_call", value_bool(true));
    if (place == NOT_FOUND) {
        scanner_report(scanner, SEVERITY_ERROR, name_at, "E3101", "there is no scene '%s'%s", name,
                       scanner_hint(scanner, name, &nms->scene_names));
    } else if (place != nms->scene) {
        vec_push(scanner->arena, &nms->scenes.items[nms->scene].targets, place);
        nms->scenes.items[place].is_target = true;
    }
    return true;
}

static const Node *read_condition(Nms *nms)
{
    Operand condition = operand_read_condition(&nms->reader);
    if (!condition.code && !value_is_truthy(condition.literal)) {
        scanner_report(&nms->scanner, SEVERITY_WARNING, condition.at, "E3301",
                       "this condition never holds, so what it guards never runs");
    }
    return operand_condition_node(&nms->scanner, condition);
}

static bool read_if(Nms *nms, Tree *actions, Position at)
{
    Scanner *scanner = &nms->scanner;
    Tree *clauses = tree_add_cond(actions, at);
    bool jumps = true;
    do {
        jumps &= nms_read_block(nms, tree_add_clause(clauses, read_condition(nms)));
        if (!scanner_take(scanner, "else")) {
            return false;
        }
    } while (scanner_take(scanner, "if"));
    return nms_read_block(nms, tree_add_clause(clauses, NULL)) && jumps;
}

static bool read_option(Nms *nms, Tree *options)
{
    Scanner *scanner = &nms->scanner;
    Position at = scanner->cursor.at;
    Tree *option = tree_add_map(options, at);
    Text label = scanner_text(scanner, "an option's text, in quotes");
    tree_put(option, "label", operand_node(scanner, operand_of_value(value_text(label), at)));
    if (scanner_take(scanner, "if")) {
        tree_put(option, "condition", read_condition(nms));
    }
    scanner_expect(scanner, "->");
    Tree *actions = tree_put_list(option, "then");
    Position action_at = scanner->cursor.at;
    if (scanner_take(scanner, "goto")) {
        return read_goto(nms, actions, action_at);
    }
    if (!scanner_at(scanner, "{")) {
        scanner_fail_expecting(scanner, "'goto' or '{'");
    }
    return nms_read_block(nms, actions);
}

static bool read_choice(Nms *nms, Tree *actions, Position at)
{
    Scanner *scanner = &nms->scanner;
    Tree *options = tree_put_list(tree_add_action(actions, "choice", at), "options");
    bool jumps = true;
    for (scanner_begin_block(scanner); scanner_in_block(scanner);) {
        jumps &= read_option(nms, options);
    }
    if (options->node.count == 0) {
        scanner_report(scanner, SEVERITY_ERROR, at, "E3601", "a choice needs an option");
    }
    return jumps && options->node.count > 0;
}

static const struct {
    const char *keyword;
    bool (*read)(Nms *nms, Tree *actions, Position at);
} STATEMENTS[] = {
    {"say", read_say}, {"choice", read_choice}, {"if", read_if},
    {"set", read_set}, {"goto", read_goto},     {"wait", read_wait},
};

static bool read_statement(Nms *nms, Tree *actions)
{
    Position at = nms->scanner.cursor.at;
    if (scanner_at(&nms->scanner, "{")) {
        return nms_read_block(nms, actions);
    }
    for (size_t i = 0; i < COUNT_OF(STATEMENTS); i++) {
        if (scanner_take(&nms->scanner, STATEMENTS[i].keyword)) {
            return STATEMENTS[i].read(nms, actions, at);
        }
    }
    nms_read_command(nms, actions);
    return false;
}

bool nms_read_block(Nms *nms, Tree *actions)
{
    Scanner *scanner = &nms->scanner;
    bool has_jumped = false;
    bool has_warned = false;
    for (scanner_begin_block(scanner); scanner_in_block(scanner);) {
        if (has_jumped && !has_warned) {
            scanner_report(scanner, SEVERITY_WARNING, scanner->cursor.at, "E3301",
                           "this never runs, because every way to it ends in a 'goto'");
            has_warned = true;
        }
        has_jumped |= read_statement(nms, actions);
    }
    return has_jumped;
}
