#include "abml/base/limits.h"
#include "abml/script/zai.h"

static const Node *text_node(Zai *zai, Operand value)
{
    return operand_node(&zai->scanner, operand_join(&zai->scanner, &value, 1, value.at));
}

void zai_read_reply(Zai *zai, Tree *actions, Position at)
{
    Tree *speak = tree_add_action(actions, "speak", at);
    tree_put_text(speak, "character", zai->agent);
    tree_put(speak, "text", text_node(zai, operand_read(&zai->reader)));
}

static void put_fields(Zai *zai, Tree *parameters, const char *key, const Map *fields)
{
    Tree *list = tree_put_list(parameters, key);
    for (size_t i = 0; i < fields->count; i++) {
        Value name = value_text(name_text(fields->names[i]));
        tree_add(list, tree_scalar(zai->scanner.arena, name, list->node.at));
    }
}

static void write_field_if(Zai *zai, Tree *actions, Operand test, const char *field, Operand value)
{
    Tree *clauses = tree_add_cond(actions, test.at);
    zai_write_field(zai, tree_add_clause(clauses, operand_condition_node(&zai->scanner, test)),
                    field, value, test.at);
}

/* A field that the answer lacks stays as it was. keys() refuses an answer that is no object. */
static void keep_members_of_answer(Zai *zai, Tree *actions, const Map *fields, Position at)
{
    Scanner *scanner = &zai->scanner;
    for (size_t i = 0; i < fields->count; i++) {
        const char *field = fields->names[i].data;
        Operand is_given =
            operand_format(scanner, VALUE_BOOL, at, "contains(keys(_result), '%s')", field);
        write_field_if(zai, actions, is_given, field,
                       operand_format(scanner, VALUE_NULL, at, "_result.%s", field));
    }
}

void zai_read_ask(Zai *zai, Tree *actions, Position at)
{
    Scanner *scanner = &zai->scanner;
    Position text_at = scanner->cursor.at;
    Map fields = {0};
    Text prompt = zai_take_asked_fields(
        scanner->arena, scanner_string(scanner, "the question, in quotes"), &fields);
    Tree *ask = tree_add_action(actions, "ask", at);
    tree_put_text(ask, "agent", zai->agent);
    tree_put(ask, "prompt", text_node(zai, zai_interpolate(zai, prompt, text_at)));
    put_fields(zai, ask, "fields", &fields);
    tree_put_text(ask, "await", "completion");
    if (fields.count == 1) {
        write_field_if(zai, actions, operand_format(scanner, VALUE_BOOL, at, "!is_null(_result)"),
                       fields.names[0].data, operand_format(scanner, VALUE_NULL, at, "_result"));
    } else {
        keep_members_of_answer(zai, actions, &fields, at);
    }
}

/* Reads `{ key: ["a", "b"] }`, if it is there. */
static Map read_field_list(Zai *zai, const char *key)
{
    Scanner *scanner = &zai->scanner;
    Map fields = {0};
    if (!scanner_take(scanner, "{")) {
        return fields;
    }
    scanner_expect(scanner, key);
    scanner_expect(scanner, ":");
    scanner_expect(scanner, "[");
    for (bool more = !scanner_at(scanner, "]"); more; more = scanner_take(scanner, ",")) {
        Position at = scanner->cursor.at;
        Text field = scanner_text(scanner, "a field's name, in quotes");
        if (lexer_is_name(field) && field.length <= LIMIT_SCRIPT_NAME_BYTES) {
            map_add(scanner->arena, &fields, name_of_text(field));
        } else {
            scanner_report(scanner, SEVERITY_ERROR, at, "invalid_name",
                           "'%s' cannot be the name of a field",
                           text_excerpt(scanner->arena, field));
        }
    }
    scanner_expect(scanner, "]");
    scanner_expect(scanner, "}");
    return fields;
}

static void finish_bridge(Zai *zai, Tree *actions, Tree *bridge, const char *key,
                          const char *service)
{
    Map fields = read_field_list(zai, key);
    put_fields(zai, bridge, key, &fields);
    tree_put_text(bridge, "answered_by", service);
    keep_members_of_answer(zai, actions, &fields, bridge->node.at);
}

void zai_read_process(Zai *zai, Tree *actions, Position at)
{
    Tree *process = tree_add_action(actions, "process", at);
    tree_put_text(process, "agent", zai->agent);
    tree_put(process, "system", text_node(zai, zai_system_prompt(zai, at)));
    tree_put(process, "prompt", text_node(zai, operand_read(&zai->reader)));
    finish_bridge(zai, actions, process, "extract", "ai");
}

void zai_read_exec(Zai *zai, Tree *actions, Position at)
{
    Tree *exec = tree_add_action(actions, "exec", at);
    tree_put_text(exec, "agent", zai->agent);
    tree_put(exec, "command", text_node(zai, operand_read(&zai->reader)));
    finish_bridge(zai, actions, exec, "filter", "exec");
}

/* With the sender in its type, an agent keeps only the events of those that it waits for. */
static const char *event_from(const Zai *zai, const char *sender)
{
    return string_format(zai->scanner.arena, "notify.%s", sender);
}

void zai_read_notify(Zai *zai, Tree *actions, Position at)
{
    Scanner *scanner = &zai->scanner;
    Tree *publish = tree_add_action(actions, "publish", at);
    tree_put_text(publish, "topic", event_from(zai, zai->agent));
    tree_put_text(publish, "to", scanner_name(scanner, "the agent to notify"));
    Tree *payload = tree_put_map(publish, "payload");
    tree_put(payload, "code", operand_node(scanner, operand_read(&zai->reader)));
    tree_put(payload, "message", operand_node(scanner, operand_read(&zai->reader)));
}

void zai_read_wait(Zai *zai, Tree *actions, Position at)
{
    Scanner *scanner = &zai->scanner;
    const char *code = scanner_name(scanner, "a variable for the code");
    scanner_expect(scanner, ",");
    const char *message = scanner_name(scanner, "a variable for the message");
    scanner_expect(scanner, "]");
    scanner_expect(scanner, "=");
    scanner_expect(scanner, "wait");
    tree_put_text(tree_add_action(actions, "wait_event", at), "event",
                  event_from(zai, scanner_name(scanner, "the agent to wait for")));
    zai_write_local(zai, actions, code, operand_format(scanner, VALUE_NULL, at, "_result?.code"),
                    at);
    zai_write_local(zai, actions, message,
                    operand_format(scanner, VALUE_NULL, at, "_result?.message"), at);
}
