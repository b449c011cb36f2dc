#include "cli/play.h"

#include <unistd.h>

#include "abml/base/suggest.h"
#include "cli/print.h"

static const char *describe_plan(Arena *arena, Value entry)
{
    List steps = value_items(value_member(entry, "steps"));
    bool has_goal = value_member(entry, "goal").type != VALUE_NULL;
    Buffer line = {.arena = arena};
    buffer_format(&line, "plan for %s, cost %s: ",
                  has_goal ? printable_member(arena, entry, "goal") : "the goal",
                  printable_member(arena, entry, "cost"));
    for (size_t i = 0; i < steps.count; i++) {
        buffer_format(&line, "%s%s", i > 0 ? ", " : "", printable_step(arena, steps.items[i]));
    }
    buffer_add_string(&line, steps.count == 0 ? "nothing to do" : "");
    if (value_member(entry, "reason").type != VALUE_NULL) {
        buffer_format(&line, " (because %s)", printable_member(arena, entry, "reason"));
    }
    return buffer_text(&line).data;
}

static const char *describe_step_start(Arena *arena, Value entry)
{
    return string_format(arena, "> %s", printable_step(arena, entry));
}

static const char *describe_step_end(Arena *arena, Value entry)
{
    Value changes = value_member(entry, "changes");
    if (!string_is(value_member_string(entry, "outcome"), "done")) {
        return string_format(arena, "  %s %s", printable_step(arena, entry),
                             printable_member(arena, entry, "outcome"));
    }
    return value_is_truthy(changes)
               ? string_format(arena, "  now %s", printable_members(arena, changes))
               : NULL;
}

/* A `speak` that has nothing but its text and who says it. */
static bool is_plain_speech(Value entry)
{
    Value params = value_member(entry, "params");
    const Map *names = &value_members(params)->names;
    for (size_t i = 0; i < names->count; i++) {
        if (!word_is_among(name_text(names->names[i]), "character name color voice text")) {
            return false;
        }
    }
    return string_is(value_member_string(entry, "action"), "speak") &&
           value_member_string(params, "text");
}

/* A narrator's name is empty. */
static const char *describe_speech(Arena *arena, Value params)
{
    const char *speaker = value_member_string(params, "name") ? "name" : "character";
    const char *text = printable_member(arena, params, "text");
    return value_is_truthy(value_member(params, speaker))
               ? string_format(arena, "  %s: %s", printable_member(arena, params, speaker), text)
               : string_format(arena, "  %s", text);
}

/* zai's `ask`. Both a trace entry and a wait have these members. */
static bool is_question(Value entry)
{
    Value params = value_member(entry, "params");
    return string_is(value_member_string(entry, "action"), "ask") &&
           value_member_string(params, "prompt") &&
           value_member(params, "fields").type == VALUE_LIST;
}

/* A choice is shown when it is asked. */
static const char *describe_action(Arena *arena, Value entry)
{
    Value params = value_member(entry, "params");
    const char *name = printable_member(arena, entry, "action");
    if (string_is(name, "choice")) {
        return NULL;
    }
    if (is_plain_speech(entry)) {
        return describe_speech(arena, params);
    }
    if (is_question(entry)) {
        return string_format(arena, "  %s", printable_member(arena, params, "prompt"));
    }
    return string_format(arena, value_is_truthy(params) ? "  %s(%s)" : "  %s%s", name,
                         printable_members(arena, params));
}

static const char *describe_log(Arena *arena, Value entry)
{
    return string_format(arena, "  %s: %s", printable_member(arena, entry, "level"),
                         printable_member(arena, entry, "message"));
}

static const char *describe_emit(Arena *arena, Value entry)
{
    return string_format(arena, "  emit %s", printable_member(arena, entry, "signal"));
}

static const char *describe_publish(Arena *arena, Value entry)
{
    return string_format(arena, "  publish %s %s", printable_member(arena, entry, "topic"),
                         printable_member(arena, entry, "payload"));
}

static const char *describe_error(Arena *arena, Value entry)
{
    return string_format(arena, "  error: %s", printable_member(arena, entry, "message"));
}

static const struct {
    const char *type;
    const char *(*describe)(Arena *arena, Value entry);
} DESCRIBERS[] = {
    {"plan", describe_plan},
    {"step_started", describe_step_start},
    {"step_finished", describe_step_end},
    {"action", describe_action},
    {"log", describe_log},
    {"emit", describe_emit},
    {"publish", describe_publish},
    {"error", describe_error},
};

static void print_entry(Arena *arena, Value entry)
{
    const char *line = NULL;
    for (size_t i = 0; i < COUNT_OF(DESCRIBERS); i++) {
        if (string_is(value_member_string(entry, "type"), DESCRIBERS[i].type)) {
            line = DESCRIBERS[i].describe(arena, entry);
        }
    }
    if (line && value_member(entry, "channel").type != VALUE_NULL) {
        printf("%7.2fs %-12s", (double)value_member_integer(entry, "at_ms") / 1000,
               printable_member(arena, entry, "channel"));
    }
    if (line) {
        puts(line);
    }
}

void play_print_trace(Arena *arena, List entries)
{
    Arena *scratch = arena_create_child(arena, 0);
    for (size_t i = 0; i < entries.count; i++) {
        print_entry(scratch, entries.items[i]);
        arena_reset(scratch);
    }
    arena_destroy(scratch);
}

/* A terminal shows what is typed; for piped answers the transcript needs them printed. */
static bool read_line(Arena *arena, const char *prompt, Text *line)
{
    Buffer typed = {.arena = arena};
    int c;
    printf("%s ", prompt);
    fflush(stdout);
    while ((c = getchar()) != EOF && c != '\n') {
        buffer_add_char(&typed, (char)c);
    }
    *line = text_copy(arena, text_trim(buffer_text(&typed)));
    if (!isatty(STDIN_FILENO) || c == EOF) {
        puts(printable(arena, value_text(*line)));
    }
    return c != EOF || typed.length > 0;
}

static bool ask_choice(Arena *arena, Value wait, Json *resume)
{
    List options = value_items(value_member(wait, "options"));
    if (value_member(wait, "prompt").type != VALUE_NULL) {
        puts(printable_member(arena, wait, "prompt"));
    }
    for (size_t i = 0; i < options.count; i++) {
        printf("  %zu) %s\n", i + 1, printable_member(arena, options.items[i], "label"));
    }
    for (Text line;
         read_line(arena, string_format(arena, "Choose 1-%zu:", options.count), &line);) {
        for (size_t i = 0; i < options.count; i++) {
            if (text_is(line, string_format(arena, "%zu", i + 1))) {
                json_value(resume, "wait", value_member(wait, "id"));
                json_value(resume, "choice", value_member(options.items[i], "index"));
                return true;
            }
        }
    }
    return false;
}

/* JSON if it is that, and otherwise text. */
static Value typed_value(Arena *arena, Text line)
{
    Value value;
    Error error;
    return json_parse(arena, line, &value, &error) ? value : value_text(line);
}

static void answer_with_error(Json *resume, Text line)
{
    Text message = text_trim(text_from(line, 1));
    json_string(resume, "error", message.length > 0 ? message.data : "failed");
}

/* The members that the answer to one of zai's `ask`, `process` and `exec` is to have. */
static List wanted_fields(Value wait)
{
    static const char *const keys[][2] = {
        {"ask", "fields"}, {"process", "extract"}, {"exec", "filter"}};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (string_is(value_member_string(wait, "action"), keys[i][0])) {
            return value_items(value_member(value_member(wait, "params"), keys[i][1]));
        }
    }
    return (List){0};
}

/* Asks for one field at a time; an empty line leaves it out. An `ask` for one takes it bare. */
static bool ask_fields(Arena *arena, Value wait, List fields, Json *resume)
{
    Object answer = {0};
    Value latest = value_null();
    json_value(resume, "wait", value_member(wait, "id"));
    if (!is_question(wait)) {
        printf("%s waits. Type each part of its result, or '!' and an error.\n",
               printable_member(arena, wait, "action"));
    }
    for (size_t i = 0; i < fields.count; i++) {
        Text line;
        if (!read_line(arena, string_format(arena, "%s:", printable(arena, fields.items[i])),
                       &line)) {
            return false;
        }
        if (text_at(line, 0) == '!' && !is_question(wait)) {
            answer_with_error(resume, line);
            return true;
        }
        if (line.length > 0) {
            latest = typed_value(arena, line);
            object_set(arena, &answer, name_of_text(value_to_text(arena, fields.items[i])), latest);
        }
    }
    json_value(resume, "result",
               is_question(wait) && fields.count == 1 ? latest : value_object(arena, &answer));
    return true;
}

static bool ask_action(Arena *arena, Value wait, Json *resume)
{
    const char *prompt = string_format(
        arena, "%s waits. Press Enter when it is done, type its result, or '!' and an error:",
        printable_member(arena, wait, "action"));
    Text line;
    if (!read_line(arena, prompt, &line)) {
        return false;
    }
    json_value(resume, "wait", value_member(wait, "id"));
    if (text_at(line, 0) == '!') {
        answer_with_error(resume, line);
    } else if (line.length > 0) {
        json_value(resume, "result", typed_value(arena, line));
    }
    return true;
}

static bool ask_signal(Arena *arena, Value wait, Json *resume)
{
    Text line;
    if (!read_line(arena,
                   string_format(arena, "Press Enter to raise '%s', or type another signal:",
                                 printable_member(arena, wait, "signal")),
                   &line)) {
        return false;
    }
    json_value(resume, "signal", line.length > 0 ? value_text(line) : value_member(wait, "signal"));
    return true;
}

static bool ask_condition(Arena *arena, Value wait, Json *resume)
{
    const char *prompt =
        string_format(arena, "Waiting until %s. Type a change to the world, as JSON:",
                      printable_member(arena, wait, "condition"));
    Value patch;
    Error error;
    for (Text line; read_line(arena, prompt, &line);) {
        if (json_parse(arena, line, &patch, &error) && patch.type == VALUE_OBJECT) {
            json_value(resume, "world_state", patch);
            return true;
        }
    }
    return false;
}

bool play_ask(Arena *arena, Value wait, Json *resume)
{
    const char *kind = value_member_string(wait, "kind");
    if (string_is(kind, "choice")) {
        return ask_choice(arena, wait, resume);
    }
    if (string_is(kind, "action")) {
        List fields = wanted_fields(wait);
        return fields.count > 0 ? ask_fields(arena, wait, fields, resume)
                                : ask_action(arena, wait, resume);
    }
    return string_is(kind, "signal") ? ask_signal(arena, wait, resume)
                                     : ask_condition(arena, wait, resume);
}
