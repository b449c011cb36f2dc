/* Each reader of a statement comes after its keyword, and returns whether it ends the skill. */
#include "abml/script/zai.h"

static bool read_block(Zai *zai, Tree *actions);

static bool read_var(Zai *zai, Tree *actions, Position at)
{
    Scanner *scanner = &zai->scanner;
    const char *name = scanner_name(scanner, "the variable's name");
    scanner_expect(scanner, "=");
    Operand value =
        zai_read_value_for(zai, string_format(scanner->arena, "%s.%s", zai->skill, name));
    zai_write_local(zai, actions, name, value, at);
    return false;
}

static void read_assignment(Zai *zai, Tree *actions, Position at)
{
    const char *name = zai_read_name(zai, "a statement");
    const char *field = zai_spelled_field(name);
    scanner_expect(&zai->scanner, "=");
    Operand value = zai_read_value_for(zai, zai_template_key(zai, name));
    if (map_has(&zai->locals, name_of(name))) {
        zai_write_local(zai, actions, name, value, at);
    } else if (field || map_has(&zai->declared_fields, name_of(name))) {
        zai_write_field(zai, actions, field ? field : name, value, at);
    } else {
        scanner_report(&zai->scanner, SEVERITY_ERROR, at, "unknown_variable",
                       "declare '%s' with 'var' before assigning to it%s", name,
                       scanner_hint(&zai->scanner, name, &zai->locals));
    }
}

static bool read_if(Zai *zai, Tree *actions, Position at)
{
    Scanner *scanner = &zai->scanner;
    Tree *clauses = tree_add_cond(actions, at);
    bool ends = true;
    do {
        Operand condition = operand_read_condition(&zai->reader);
        ends &=
            read_block(zai, tree_add_clause(clauses, operand_condition_node(scanner, condition)));
        if (!scanner_take(scanner, "else")) {
            return false;
        }
    } while (scanner_take(scanner, "if"));
    return read_block(zai, tree_add_clause(clauses, NULL)) && ends;
}

/* There is no `break`, so nothing comes after `while true`. */
static bool read_while(Zai *zai, Tree *actions, Position at)
{
    Tree *loop = tree_add_action(actions, "while", at);
    Operand condition = operand_read_condition(&zai->reader);
    tree_put(loop, "condition", operand_condition_node(&zai->scanner, condition));
    read_block(zai, tree_put_list(loop, "do"));
    return value_is_truthy(condition.literal);
}

/* A parameter that was left out would show the caller's variable of that name. */
static void check_all_given(Zai *zai, const char *skill, const Map *parameters, const Map *given,
                            Position at)
{
    for (size_t i = 0; i < parameters->count; i++) {
        if (!map_has(given, parameters->names[i])) {
            scanner_report(&zai->scanner, SEVERITY_ERROR, at, "missing_key", "'%s' needs '%s'",
                           skill, parameters->names[i].data);
            return;
        }
    }
}

/* An argument that is spelled `context.field` is an assignment, and is made before the call. */
static bool read_invoke(Zai *zai, Tree *actions, Position at)
{
    Scanner *scanner = &zai->scanner;
    Position name_at = scanner->cursor.at;
    const char *skill = scanner_name(scanner, "a skill");
    size_t place = map_find(&zai->skill_names, name_of(skill));
    const Map *parameters = place == NOT_FOUND ? NULL : &zai->parameters.items[place];
    Tree *args = tree_map(scanner->arena, at);
    Map given = {0};
    scanner_expect(scanner, "(");
    ZaiArguments arguments = zai_read_arguments(zai, skill, ")");
    for (size_t i = 0; i < arguments.count; i++) {
        const char *name = arguments.items[i].name;
        Operand value = arguments.items[i].value;
        if (zai_spelled_field(name)) {
            zai_write_field(zai, actions, zai_spelled_field(name), value, arguments.items[i].at);
            continue;
        }
        if (parameters && !map_has(parameters, name_of(name))) {
            scanner_report(scanner, SEVERITY_ERROR, arguments.items[i].at, "unknown_key",
                           "'%s' has no parameter '%s'%s", skill, name,
                           scanner_hint(scanner, name, parameters));
        }
        map_add(scanner->arena, &given, name_of(name));
        tree_put(args, operand_variable_name(scanner->arena, name), operand_node(scanner, value));
    }
    if (parameters) {
        check_all_given(zai, skill, parameters, &given, name_at);
    } else {
        scanner_report(scanner, SEVERITY_ERROR, name_at, "unknown_flow", "there is no skill '%s'%s",
                       skill, scanner_hint(scanner, skill, &zai->skill_names));
    }
    Tree *call = tree_add_action(actions, "call", at);
    tree_put_text(call, "flow", skill);
    tree_put(call, "args", &args->node);
    return false;
}

static void add_return(Zai *zai, Tree *actions, bool is_ok, Operand code, Operand message,
                       Position at)
{
    Tree *result = tree_add_action(actions, "return", at);
    tree_put_value(result, "ok", value_bool(is_ok));
    tree_put(result, "code", operand_node(&zai->scanner, code));
    tree_put(result, "message", operand_node(&zai->scanner, message));
}

static bool read_result(Zai *zai, Tree *actions, bool is_ok, Position at)
{
    Operand code = operand_read(&zai->reader);
    add_return(zai, actions, is_ok, code, operand_read(&zai->reader), at);
    return true;
}

static bool read_success(Zai *zai, Tree *actions, Position at)
{
    return read_result(zai, actions, true, at);
}

static bool read_fail(Zai *zai, Tree *actions, Position at)
{
    return read_result(zai, actions, false, at);
}

/* Each has one of the two readers. */
static const struct {
    const char *keyword;
    bool (*read)(Zai *zai, Tree *actions, Position at);
    void (*read_bridge)(Zai *zai, Tree *actions, Position at);
} STATEMENTS[] = {
    {"var", read_var, NULL},         {"if", read_if, NULL},
    {"while", read_while, NULL},     {"invoke", read_invoke, NULL},
    {"success", read_success, NULL}, {"fail", read_fail, NULL},
    {"reply", NULL, zai_read_reply}, {"say", NULL, zai_read_reply},
    {"ask", NULL, zai_read_ask},     {"process", NULL, zai_read_process},
    {"exec", NULL, zai_read_exec},   {"notify", NULL, zai_read_notify},
    {"[", NULL, zai_read_wait},
};

/* The keywords of statements are not reserved: `reply = 1` is an assignment. */
static bool read_statement(Zai *zai, Tree *actions)
{
    Scanner *scanner = &zai->scanner;
    Position at = scanner->cursor.at;
    if (scanner_at(scanner, "context") || token_is(scanner_peek(scanner, 1), "=")) {
        read_assignment(zai, actions, at);
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(STATEMENTS); i++) {
        if (!scanner_take(scanner, STATEMENTS[i].keyword)) {
            continue;
        }
        if (STATEMENTS[i].read) {
            return STATEMENTS[i].read(zai, actions, at);
        }
        STATEMENTS[i].read_bridge(zai, actions, at);
        return false;
    }
    scanner_fail_expecting(scanner, "a statement or '}'");
    return false;
}

static bool read_block(Zai *zai, Tree *actions)
{
    Scanner *scanner = &zai->scanner;
    bool has_ended = false;
    bool has_warned = false;
    for (scanner_begin_block(scanner); scanner_in_block(scanner);) {
        if (has_ended && !has_warned) {
            scanner_report(scanner, SEVERITY_WARNING, scanner->cursor.at, "dead_code",
                           "this never runs, because the skill cannot get past what is before it");
            has_warned = true;
        }
        has_ended |= read_statement(zai, actions);
    }
    return has_ended;
}

/* A flow sees its caller's variables, so a `var` that may be skipped starts as a null of its own.
 */
void zai_read_body(Zai *zai, Tree *actions)
{
    Scanner *scanner = &zai->scanner;
    Position at = actions->node.at;
    Tree *body = tree_list(scanner->arena, at);
    zai->inner_locals = (Strings){0};
    if (!read_block(zai, body)) {
        scanner_report(scanner, SEVERITY_WARNING, at, "missing_result",
                       "'%s' can reach its end without 'success' or 'fail'", zai->skill);
        add_return(zai, body, true, operand_of_value(value_number(0), at),
                   operand_of_value(value_string(""), at), at);
    }
    if (zai->declared_fields.count > 0) {
        tree_put_text(tree_add_map(actions, at), "call", ZAI_CONTEXT_FLOW);
    }
    for (size_t i = 0; i < zai->inner_locals.count; i++) {
        zai_write_local(zai, actions, zai->inner_locals.items[i],
                        operand_of_value(value_null(), at), at);
    }
    for (size_t i = 0; i < body->items.count; i++) {
        tree_add(actions, body->items.items[i]);
    }
}
