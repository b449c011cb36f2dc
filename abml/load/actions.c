/* Each built-in action's parameters, in all of their spellings. Any other name is a domain action.
 */
#include "abml/base/suggest.h"
#include "abml/load/loader.h"

#define BODY_KEYS "then do actions"
#define RESULT_KEYS "result_variable into"
#define AWAIT_KEYS "await on_success on_failure on_error " RESULT_KEYS

/* One action being read. `node` is whatever follows its name. */
typedef struct {
    Loader *loader;
    Action *action;
    const Node *node;
    const char *address;
    const char *title; /* The action's name in quotes, for messages. */
} Reading;

/* The parameter under one of `keys`, which may also be written on its own after the action's name.
 */
static const Node *main_parameter(const Reading *reading, const char *keys)
{
    if (node_is(reading->node, NODE_SCALAR)) {
        return reading->node;
    }
    return load_require(reading->loader, reading->node, keys, reading->title);
}

static const Node *required(const Reading *reading, const char *keys)
{
    return load_require(reading->loader, reading->node, keys, reading->title);
}

/* A name stays text even where it looks like a number. */
static const Formula *load_subject(Loader *loader, const Node *node, const char *what)
{
    if (!load_expect(loader, node, NODE_SCALAR, what)) {
        return NULL;
    }
    Node as_text = *node;
    as_text.is_plain = false;
    return load_formula(loader, &as_text);
}

/* As the value of `set` or `return`, "42" and "true" are the number and the boolean. */
static const Formula *load_assigned(Loader *loader, const Node *node)
{
    const Formula *formula = load_formula(loader, node);
    if (formula && formula->kind == FORMULA_LITERAL && formula->literal.type == VALUE_TEXT) {
        return formula_of_value(loader->arena, value_from_printed(loader->arena, formula->literal),
                                formula->at);
    }
    return formula;
}

/* The map without the space-separated keys. */
static Node without_keys(Loader *loader, const Node *map, const char *keys)
{
    Nodes kept_keys = {0};
    Nodes kept_items = {0};
    for (size_t i = 0; i < map->count; i++) {
        if (!word_is_among(map->keys[i]->text, keys)) {
            vec_push(loader->scratch, &kept_keys, map->keys[i]);
            vec_push(loader->scratch, &kept_items, map->items[i]);
        }
    }
    return (Node){.kind = NODE_MAP,
                  .at = map->at,
                  .keys = kept_keys.items,
                  .items = kept_items.items,
                  .count = kept_keys.count};
}

/* Parameters are always an object. Anything else is its one member, called `name`. */
static const Formula *load_parameters(const Reading *reading, const char *name, const char *others)
{
    Loader *loader = reading->loader;
    const Node *node = reading->node;
    if (node->kind == NODE_MAP) {
        Node parameters = without_keys(loader, node, others);
        return load_formula(loader, &parameters);
    }
    const Node *key = node_from_value(loader->scratch, value_string(name));
    Node parameters = {.kind = NODE_MAP,
                       .at = node->at,
                       .keys = &key,
                       .items = &node,
                       .count = !node_is_null(node)};
    return load_formula(loader, &parameters);
}

static void add_clause(const Reading *reading, Clause clause, const Node *body, const char *role)
{
    Loader *loader = reading->loader;
    role = string_format(loader->scratch, "%s%zu", role, reading->action->clauses.count);
    clause.body = load_block(loader, body, reading->address, role);
    vec_push(loader->arena, &reading->action->clauses, clause);
}

static void read_answer_handling(const Reading *reading)
{
    Loader *loader = reading->loader;
    Action *action = reading->action;
    const Node *await = node_get(reading->node, "await");
    const Node *result = node_get_any(reading->node, RESULT_KEYS);
    bool awaits = node_is(await, NODE_SCALAR) && word_is_among(await->text, "completion true");
    if (!awaits && !node_is_null(await) && !word_is_among(await->text, "none false")) {
        report_error(loader->diagnostics, await->at, "invalid_value",
                     "'await' must be 'completion' or 'none', not %s",
                     node_describe(loader->scratch, await));
    }
    if (!node_is_null(result)) {
        action->variable = load_path(loader, result, "'result_variable'");
    }
    action->on_success = load_handler(loader, node_get(reading->node, "on_success"),
                                      reading->address, "on_success", "call");
    action->on_failure = load_handler(loader, node_get(reading->node, "on_failure"),
                                      reading->address, "on_failure", "call");
    action->is_awaited =
        awaits || action->variable.count > 0 || action->on_success || action->on_failure;
}

static void read_domain(const Reading *reading)
{
    Action *action = reading->action;
    action->value = load_parameters(reading, "value", "answered_by " AWAIT_KEYS);
    read_answer_handling(reading);
    action->service =
        load_name(reading->loader, node_get(reading->node, "answered_by"), "a service's name");
    action->is_awaited |= action->service != NULL;
}

static void read_service_call(const Reading *reading)
{
    Loader *loader = reading->loader;
    const Document *document = loader->document;
    const Node *service = required(reading, "service");
    read_domain(reading);
    reading->action->is_awaited = true;
    if (!node_is(service, NODE_SCALAR) || template_has_markup(service->text) ||
        loader->prefix[0] != '\0') {
        return;
    }
    Map declared = {0};
    for (size_t i = 0; i < document->services.count; i++) {
        map_add(loader->scratch, &declared, name_of(document->services.items[i].name));
    }
    if (declared.count > 0 && !map_has(&declared, name_of_text(service->text))) {
        report_warning(loader->diagnostics, service->at, "unknown_service",
                       "'%s' is not among the context's services%s", service->text.data,
                       load_hint(loader, service->text, &declared));
    }
}

/* The pattern is fixed, so that an agent knows which events to keep before anything waits. */
static void read_wait_event(const Reading *reading)
{
    Loader *loader = reading->loader;
    Action *action = reading->action;
    const Node *pattern = main_parameter(reading, "event");
    action->value = load_parameters(reading, "event", AWAIT_KEYS);
    read_answer_handling(reading);
    action->is_awaited = true;
    action->event = load_string(loader, pattern, "'event'");
    if (action->event && template_has_markup(pattern->text)) {
        report_error(loader->diagnostics, pattern->at, "invalid_name",
                     "an event to wait for must be a fixed pattern, such as shop.*");
    } else if (action->event) {
        map_add(loader->arena, &loader->document->awaited_events, name_of(action->event));
    }
}

static void read_choice(const Reading *reading)
{
    Loader *loader = reading->loader;
    Nodes options = load_items(loader, node_get(reading->node, "options"));
    reading->action->value = load_parameters(reading, "prompt", "options " AWAIT_KEYS);
    read_answer_handling(reading);
    reading->action->is_awaited = true;
    if (options.count == 0) {
        report_warning(loader->diagnostics, reading->action->at, "empty_choice",
                       "this choice has no options");
    }
    for (size_t i = 0; i < options.count; i++) {
        const Node *option = options.items[i];
        const Node *label = option->kind == NODE_SCALAR
                                ? option
                                : load_require(loader, option, "label text", "an option");
        load_check_keys(loader, option, "label text condition when value " BODY_KEYS, "an option");
        Clause clause = {
            .label = load_subject(loader, label, "'label'"),
            .condition =
                load_expression(loader, node_get_any(option, "condition when"), "'condition'"),
            .value = load_formula(loader, node_get(option, "value")),
        };
        add_clause(reading, clause, node_get_any(option, BODY_KEYS), "option");
    }
}

static void read_log(const Reading *reading)
{
    Loader *loader = reading->loader;
    const Node *node = reading->node;
    const Node *message = node->kind == NODE_MAP ? required(reading, "message") : node;
    reading->action->value = node_is(message, NODE_SCALAR) ? load_subject(loader, message, "")
                                                           : load_formula(loader, message);
    reading->action->subject = load_subject(loader, node_get(node, "level"), "'level'");
}

static void read_publish(const Reading *reading)
{
    main_parameter(reading, "topic event");
    reading->action->value = load_parameters(reading, "topic", "on_error");
}

static void read_variable(const Reading *reading)
{
    Action *action = reading->action;
    const Node *name = main_parameter(reading, "variable");
    action->variable = load_path(reading->loader, name, "'variable'");
    action->write_mode = string_is(action->name, "local")    ? WRITE_LOCAL
                         : string_is(action->name, "global") ? WRITE_GLOBAL
                                                             : WRITE_NEAREST;
    if (action->variable.count > 1 && text_is(name_text(action->variable.parts[0]), "document")) {
        action->variable = path_parse(reading->loader->arena, name_text(action->variable.tails[1]));
        action->write_mode = WRITE_GLOBAL;
    }
}

static void read_set(const Reading *reading)
{
    const Node *value = node_get(reading->node, "value");
    read_variable(reading);
    reading->action->value =
        load_assigned(reading->loader, value ? value : required(reading, "value"));
}

static void read_step(const Reading *reading)
{
    const Node *by = node_get(reading->node, "by");
    read_variable(reading);
    reading->action->value =
        by ? load_assigned(reading->loader, by)
           : formula_of_value(reading->loader->arena, value_number(1), reading->node->at);
}

static void read_cond(const Reading *reading)
{
    Loader *loader = reading->loader;
    Nodes clauses = load_items(loader, reading->node);
    for (size_t i = 0; i < clauses.count; i++) {
        const Node *node = clauses.items[i];
        const Node *otherwise = node_get(node, "else");
        if (!load_expect(loader, node, NODE_MAP, "a clause")) {
            continue;
        }
        load_check_keys(loader, node, "when if condition else on_error " BODY_KEYS, "a clause");
        if (!otherwise || node_get_any(node, "when if condition " BODY_KEYS)) {
            const Node *test = load_require(loader, node, "when if condition", "a clause");
            add_clause(reading, (Clause){.condition = load_expression(loader, test, "a condition")},
                       node_get_any(node, BODY_KEYS), "then");
        }
        if (otherwise) {
            add_clause(reading, (Clause){0}, otherwise, "else");
        }
    }
}

static void read_switch(const Reading *reading)
{
    Loader *loader = reading->loader;
    const Node *cases = node_get(reading->node, "cases");
    const Node *otherwise = node_get_any(reading->node, "default else");
    reading->action->value = load_formula(loader, required(reading, "value"));
    if (node_is(cases, NODE_SCALAR)) {
        load_expect(loader, cases, NODE_LIST, "'cases'");
    }
    for (size_t i = 0; cases && i < cases->count; i++) {
        const Node *body = cases->items[i];
        const Node *match = cases->kind == NODE_MAP ? cases->keys[i] : NULL;
        if (!match && node_get_any(body, "default else")) {
            otherwise = node_get_any(body, "default else");
            continue;
        }
        if (!match) {
            load_check_keys(loader, body, "case when value match " BODY_KEYS, "a case");
            match = node_get_any(body, "case when value match");
            match = match ? match : load_require(loader, body, "case", "a case");
            body = node_get_any(body, BODY_KEYS);
        }
        add_clause(reading, (Clause){.value = load_formula(loader, match)}, body, "case");
    }
    if (otherwise) {
        add_clause(reading, (Clause){0}, otherwise, "default");
    }
}

static void read_loop(const Reading *reading)
{
    Loader *loader = reading->loader;
    Action *action = reading->action;
    bool is_repeat = action->kind == ACTION_REPEAT;
    const Node *variable =
        is_repeat ? node_get_any(reading->node, "variable as") : required(reading, "variable as");
    action->variable = load_path(loader, variable, "a loop's variable");
    action->value = load_formula(loader, required(reading, is_repeat ? "times" : "collection in"));
    action->body =
        load_block(loader, node_get_any(reading->node, BODY_KEYS), reading->address, "do");
    if (variable && action->variable.count > 1) {
        report_error(loader->diagnostics, variable->at, "invalid_name",
                     "a loop's variable cannot have a dot in its name");
    }
}

static void read_while(const Reading *reading)
{
    const Node *test = required(reading, "condition");
    add_clause(reading,
               (Clause){.condition = load_expression(reading->loader, test, "'condition'")},
               node_get_any(reading->node, BODY_KEYS), "do");
}

static void read_jump(const Reading *reading)
{
    Loader *loader = reading->loader;
    Action *action = reading->action;
    bool is_branch = action->kind == ACTION_BRANCH;
    const Node *name = main_parameter(reading, is_branch ? "channel flow" : "flow");
    const Node *result = node_get_any(reading->node, RESULT_KEYS);
    action->subject = load_subject(loader, name, "the name of a flow");
    action->value = load_formula(loader, node_get(reading->node, "args"));
    if (action_fixed_subject(action)) {
        action->target = load_reference(loader, name, is_branch);
    }
    action->is_within_call =
        action->kind == ACTION_GOTO &&
        load_bool(loader, node_get(reading->node, "within_call"), "'within_call'", false);
    if (action->kind == ACTION_CALL && !node_is_null(result)) {
        action->variable = load_path(loader, result, "'result_variable'");
    }
}

/* A map is the returned value itself, unless it is empty or has `value`. */
static void read_return(const Reading *reading)
{
    const Node *node = reading->node;
    if (node->kind == NODE_MAP && (node->count == 0 || node_get(node, "value"))) {
        load_check_keys(reading->loader, node, "value on_error", reading->title);
        node = node_get(node, "value");
    }
    reading->action->value = load_assigned(reading->loader, node);
}

static void read_emit(const Reading *reading)
{
    Loader *loader = reading->loader;
    reading->action->subject = load_subject(loader, main_parameter(reading, "signal"), "a signal");
    reading->action->value = load_formula(loader, node_get(reading->node, "payload"));
}

static void read_sync(const Reading *reading)
{
    Loader *loader = reading->loader;
    const Node *point = main_parameter(reading, "point");
    const char *name = load_name(loader, point, "a sync point");
    reading->action->subject =
        formula_of_value(loader->arena, value_string(name), reading->node->at);
}

static void read_parallel(const Reading *reading)
{
    const Node *listed = node_get_any(reading->node, "branches " BODY_KEYS);
    Nodes arms = load_items(reading->loader, listed ? listed : reading->node);
    for (size_t i = 0; i < arms.count; i++) {
        add_clause(reading, (Clause){0}, arms.items[i], "arm");
    }
}

static void read_wait(const Reading *reading)
{
    load_wait(reading->loader, reading->action, reading->node);
}

static void read_wait_for(const Reading *reading)
{
    load_wait_for(reading->loader, reading->action, reading->node, reading->address);
}

typedef struct {
    const char *names;
    ActionKind kind;
    void (*read)(const Reading *reading);
    const char *keys; /* NULL if any key may appear, or if `read` checks them. */
} ActionSyntax;

static const ActionSyntax SYNTAXES[] = {
    {"log", ACTION_LOG, read_log, "message level on_error"},
    {"set local global", ACTION_SET, read_set, "variable value on_error"},
    {"increment", ACTION_INCREMENT, read_step, "variable by on_error"},
    {"decrement", ACTION_DECREMENT, read_step, "variable by on_error"},
    {"clear", ACTION_CLEAR, read_variable, "variable on_error"},
    {"cond if", ACTION_COND, read_cond, NULL},
    {"switch", ACTION_SWITCH, read_switch, "value cases default else on_error"},
    {"for_each foreach", ACTION_FOR_EACH, read_loop,
     "variable as collection in on_error " BODY_KEYS},
    {"repeat", ACTION_REPEAT, read_loop, "times variable as on_error " BODY_KEYS},
    {"while", ACTION_WHILE, read_while, "condition on_error " BODY_KEYS},
    {"goto", ACTION_GOTO, read_jump, "flow args within_call on_error"},
    {"call", ACTION_CALL, read_jump, "flow args on_error " RESULT_KEYS},
    {"branch", ACTION_BRANCH, read_jump, "channel flow args on_error"},
    {"return", ACTION_RETURN, read_return, NULL},
    {"emit", ACTION_EMIT, read_emit, "signal payload on_error"},
    {"wait", ACTION_WAIT, read_wait, "duration until on_error"},
    {"wait_for", ACTION_WAIT, read_wait_for,
     "signal signals mode all_of any_of timeout on_timeout on_error"},
    {"wait_event", ACTION_DOMAIN, read_wait_event, "event " AWAIT_KEYS},
    {"sync", ACTION_SYNC, read_sync, "point on_error"},
    {"parallel", ACTION_PARALLEL, read_parallel, NULL},
    {"publish", ACTION_PUBLISH, read_publish, "topic event payload data to on_error"},
    {"choice", ACTION_CHOICE, read_choice, NULL},
    {"service_call", ACTION_DOMAIN, read_service_call, NULL},
};

void load_action(Loader *loader, Action *action, const Node *node, const char *address)
{
    const char *title = string_format(loader->scratch, "'%s'", action->name);
    Reading reading = {loader, action, node, address, title};
    for (size_t i = 0; i < COUNT_OF(SYNTAXES); i++) {
        const ActionSyntax *syntax = &SYNTAXES[i];
        if (word_is_among(text_of(action->name), syntax->names)) {
            action->kind = syntax->kind;
            if (syntax->keys) {
                load_check_keys(loader, node, syntax->keys, title);
            }
            syntax->read(&reading);
            return;
        }
    }
    action->kind = ACTION_DOMAIN;
    read_domain(&reading);
}
