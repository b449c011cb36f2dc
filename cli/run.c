#include "abml/runtime/track.h"
#include "cli/endpoints.h"
#include "cli/local.h"
#include "cli/play.h"
#include "service/use_cases.h"

static const Option OPTIONS[] = {
    {"goal", "NAME", "Plan for this goal and execute the plan"},
    {"flow", "NAME", "Run this flow"},
    {"channels", NULL, "Run the channels"},
    STATE_OPTION,
    {"args", "JSON|@FILE", "The flow's arguments"},
    {"mocks", "JSON|@FILE", "Answers to give without asking, by action"},
    {"max-replans", "N", "How often to plan again (default 3)"},
    {"max-steps", "N", "The most actions between two waits (default 100000)"},
    SEARCH_OPTIONS,
    CHANCE_OPTIONS,
    ENDPOINT_OPTIONS,
    {"json", NULL, "Print the body that the HTTP route would, and ask nothing"},
    {0},
};

static bool add_object(const Arguments *arguments, Json *body, const char *name)
{
    Value object;
    if (!object_option_read(arguments->arena, name, option_string(arguments, name, NULL),
                            &object)) {
        return false;
    }
    json_value(body, name, object);
    return true;
}

/* The clock is instant, so a wait with a timer is only ever left beside one that has none. */
static Value wait_to_ask(Value run)
{
    List waits = value_items(value_member(run, "waiting"));
    Value chosen = value_null();
    for (size_t i = 0; i < waits.count; i++) {
        bool has_timer = value_member(waits.items[i], "wake_at_ms").type != VALUE_NULL;
        const char *kind = value_member_string(chosen, "kind");
        if (!has_timer && (!kind || string_is(kind, "condition"))) {
            chosen = waits.items[i];
        }
    }
    return chosen;
}

static ExitStatus print_ending(Local *local, Value run)
{
    Arena *arena = local->arguments->arena;
    Value error = value_member(run, "error");
    const char *status = value_member_string(run, "status");
    if (string_is(status, "waiting")) {
        return complain(EXIT_NEGATIVE,
                        "the input ended while the run was waiting; --mocks can answer for you");
    }
    if (string_is(status, "failed")) {
        Diagnostics diagnostics = {.arena = arena};
        Failure failure = failure_from_value(error);
        printf("Failed: %s\n", failure.error.code);
        print_why(arena, value_member(error, "why"));
        if (failure.error.at.line > 0) {
            report_error(&diagnostics, failure.error.at, failure.error.code, "%s",
                         failure.error.message);
            print_diagnostics(stderr, &diagnostics, &local->sources);
        }
        return EXIT_NEGATIVE;
    }
    printf("Completed%s.\n",
           value_is_true(value_member(run, "goal_met")) ? ", and the goal is met" : "");
    if (value_member(run, "result").type != VALUE_NULL) {
        printf("Result: %s\n", printable_member(arena, run, "result"));
    }
    if (value_is_truthy(value_member(run, "world_state"))) {
        printf("World: %s\n", printable_members(arena, value_member(run, "world_state")));
    }
    return EXIT_OK;
}

/* An answer that the run refuses has changed nothing, so the question is just asked again. */
static ExitStatus play(Local *local, Value run)
{
    Arena *arena = local->arguments->arena;
    play_print_trace(arena, value_items(value_member(run, "trace")));
    for (Value wait; (wait = wait_to_ask(run)).type != VALUE_NULL;) {
        Json resume = {.arena = arena};
        Value reply;
        json_begin_object(&resume, NULL);
        if (!play_ask(arena, wait, &resume)) {
            break;
        }
        json_end_object(&resume);
        if (local_call(local, runs_resume, value_member_string(run, "id"), buffer_text(&resume),
                       &reply) == EXIT_OK) {
            run = reply;
            play_print_trace(arena, value_items(value_member(run, "trace")));
        }
    }
    return print_ending(local, run);
}

static ExitStatus run(const Arguments *arguments)
{
    ServiceConfig config = service_config_default();
    Local local;
    Json body;
    Value reply;
    ExitStatus status = endpoints_read(arguments, &config)
                            ? local_prepare(arguments, &config, &local, &body)
                            : EXIT_MISUSE;
    if (status != EXIT_OK) {
        return status;
    }
    if (!add_object(arguments, &body, "args") || !add_object(arguments, &body, "mocks")) {
        return EXIT_MISUSE;
    }
    json_string(&body, "flow", option_string(arguments, "flow", NULL));
    json_bool(&body, "channels", option_is_set(arguments, "channels"));
    json_end_object(&body);
    status = local_call(&local, runs_create, NULL, buffer_text(&body), &reply);
    if (status != EXIT_OK) {
        return status;
    }
    if (option_is_set(arguments, "json")) {
        return string_is(value_member_string(reply, "status"), "failed") ? EXIT_NEGATIVE : EXIT_OK;
    }
    return play(&local, reply);
}

const Command RUN_COMMAND = {
    .name = "run",
    .operands = "FILE",
    .fewest_operands = 1,
    .most_operands = 1,
    .summary = "Execute a plan, a flow or a cutscene, asking you whenever it waits",
    .example =
        "goapd run examples/village.yml --goal stay_fed --state @examples/states/hungry.json",
    .options = OPTIONS,
    .run = run,
};
