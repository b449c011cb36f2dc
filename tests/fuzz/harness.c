#include "tests/fuzz/harness.h"

#include <stdlib.h>

#include "abml/base/limits.h"

#define MEMORY (64 * MEBIBYTE)
#define REQUESTS 4

/* Most of the allowance is spent beforehand, so that an endless loop takes no time to reach its
 * end. */
#define WORK_LEFT 20000

ExecutionOptions fuzz_options(void)
{
    ExecutionOptions options = {.plan = plan_options_default(), .max_replans = 2};
    options.plan.max_expansions = 200;
    options.plan.max_memory = 8 * MEBIBYTE;
    return options;
}

void fuzz_require_json(Arena *arena, Text text)
{
    Value value;
    Error error;
    if (!json_parse_own(arena, text, &value, &error)) {
        abort();
    }
}

static void answer_everything(Machine *machine, int request)
{
    List waits = value_items(machine_open_waits(machine));
    Error error;
    for (size_t i = 0; i < waits.count; i++) {
        Answer answer = {(AnswerKind)(ANSWER_RESULT + ((size_t)request + i) % 3), value_number(0)};
        answer.value = answer.kind == ANSWER_ERROR ? value_string("no") : answer.value;
        machine_answer(machine, text_of(value_member_string(waits.items[i], "id")), answer, &error);
    }
    machine_signal(machine, text_of("go"), value_null());
    machine->horizon_ms = machine->time_ms + 1000;
}

void fuzz_play(Arena *arena, Run *run)
{
    for (int request = 0; request < REQUESTS; request++) {
        Executor *executor = &run->executor;
        Machine *machine = executor->machine;
        Error error;
        machine->max_steps = 200;
        machine->env.work = LIMIT_EVALUATION_WORK - WORK_LEFT;
        executor->options = fuzz_options();
        run_advance(run);
        for (size_t i = 0; i < machine->trace.entries.count; i++) {
            fuzz_require_json(arena, machine->trace.entries.items[i]);
        }
        if (run->status != RUN_WAITING) {
            return;
        }
        run = run_restore(arena, machine->document, executor->domain, fuzz_options(), run_save(run),
                          &error);
        if (!run) {
            abort();
        }
        answer_everything(run->executor.machine, request);
    }
}

typedef struct {
    Arena *arena;
    Text input;
} Trial;

static void try_input(void *context)
{
    const Trial *trial = context;
    fuzz_one(trial->arena, text_copy(trial->arena, trial->input));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Trial trial = {arena_create(), {(const char *)data, size}};
    arena_set_limit(trial.arena, MEMORY);
    arena_protect(trial.arena, try_input, &trial);
    arena_destroy(trial.arena);
    return 0;
}
