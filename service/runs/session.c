#include "service/runs/session.h"

#include "schema/store/traces.h"
#include "service/core/clock.h"
#include "service/core/state.h"
#include "service/plans/task.h"
#include "service/runs/exchange.h"
#include "service/runs/remote.h"

static const char *const STATUS_NAMES[] = {"waiting", "completed", "failed"};

static bool find_row(Transaction *transaction, void *context)
{
    RunRow *row = context;
    *row = store_find_run(transaction, row->id);
    return true;
}

bool run_row_find(Request *request, const char *id, RunRow *row)
{
    *row = (RunRow){.id = id};
    return request_read(request, find_row, row) &&
           (row->id || request_fail(request, "unknown_run",
                                    "there is no run '%s'; a finished run expires in time", id));
}

bool run_session_load(RunSession *session, const char *id)
{
    Request *request = session->request;
    session->run = NULL;
    if (!run_row_find(request, id, &session->row)) {
        return false;
    }
    if (!session->row.state.data) {
        return true;
    }
    const Revision *revision = catalog_take_exact(request, session->row.document,
                                                  session->row.revision, session->row.generation);
    if (revision) {
        session->run = run_restore(request->arena, revision->document, revision->domain,
                                   task_default_options(request->service), session->row.state,
                                   &request->error);
    }
    return session->run != NULL;
}

static void write_goal(Json *json, const Run *run)
{
    const Goal *goal = run->has_pursuit ? run->pursuit.goal : NULL;
    json_value(json, "goal",
               !goal        ? value_null()
               : goal->name ? value_string(goal->name)
                            : run->pursuit.goal_source);
    json_value(json, "goal_met", goal ? value_bool(run->status == RUN_COMPLETED) : value_null());
    json_integer(json, "replans", (int64_t)run->pursuit.replans);
}

static Text write_view(Arena *arena, const RunRow *row, const Run *run, Value waits)
{
    const Machine *machine = run->executor.machine;
    Json json = {.arena = arena};
    json_begin_object(&json, NULL);
    json_string(&json, "id", row->id);
    json_string(&json, "status", row->status);
    json_string(&json, "document", row->document);
    json_integer(&json, "revision", row->revision);
    write_goal(&json, run);
    json_value(&json, "world_state", value_object(arena, &machine->root.variables));
    json_value(&json, "result", run->result);
    json_value(&json, "error",
               run->status == RUN_FAILED ? failure_to_value(arena, &run->failure) : value_null());
    json_integer(&json, "time_ms", machine->time_ms);
    json_integer(&json, "seed", row->seed);
    json_value(&json, "now", value_text(moment_format(arena, machine->epoch)));
    json_string(&json, "clock", machine->clock == CLOCK_MANUAL ? "manual" : "instant");
    json_value(&json, "waiting", waits);
    json_integer(&json, "last_seq", machine->trace.last_seq);
    json_end_object(&json);
    return buffer_text(&json);
}

void run_reply(Request *request, const RunRow *row, const Texts *trace)
{
    request->reply = (Json){.arena = request->arena};
    json_reopen(&request->reply, NULL, row->view);
    json_raw_list(&request->reply, "trace", trace->items, trace->count);
    json_end_object(&request->reply);
}

typedef struct {
    const RunSession *session;
    const RunRow *row;
    const char *owner;
    TraceStretch added;
    LetterRows letters;
    bool is_final;
} Commit;

static bool write_run(Transaction *transaction, void *context)
{
    const Commit *commit = context;
    const RunSession *session = commit->session;
    if (!idempotency_store(transaction, &session->idempotency,
                           buffer_text(&session->request->reply), commit->is_final) ||
        !store_put_run(transaction, commit->row)) {
        return false;
    }
    store_append_trace(transaction, commit->owner, commit->added, 0);
    for (size_t i = 0; i < commit->letters.count; i++) {
        store_add_letter(transaction, &commit->letters.items[i]);
    }
    return true;
}

static RunRow next_row(Arena *arena, RunRow row, const Run *run, Value waits)
{
    bool is_waiting = run->status == RUN_WAITING;
    row.status = STATUS_NAMES[run->status];
    row.goal = run->has_pursuit && run->pursuit.goal ? run->pursuit.goal->name : NULL;
    row.finished_at = is_waiting ? 0 : clock_wall_us();
    row.state = is_waiting ? run_save(run) : (Text){0};
    row.view = write_view(arena, &row, run, waits);
    return row;
}

/* The reply is written first, since it goes into the receipt. `*call` is the next to make, or null.
 */
static DbOutcome advance_and_commit(RunSession *session, Value *call)
{
    Request *request = session->request;
    Service *service = request->service;
    Arena *arena = request->arena;
    Run *run = session->run;
    Machine *machine = run->executor.machine;
    run_advance(run);
    if (service->is_stopping && run->status == RUN_FAILED) {
        error_format(&request->error, arena, "shutting_down",
                     "the server is shutting down; nothing was stored");
        return DB_FAILED;
    }
    Value waits =
        run->status == RUN_WAITING ? machine_open_waits(machine) : value_list(arena, NULL, 0);
    RunRow row = next_row(arena, session->row, run, waits);
    Texts trace = session->trace;
    Texts *added = &machine->trace.entries;
    for (size_t i = 0; i < added->count; i++) {
        vec_push(arena, &trace, added->items[i]);
    }
    *call = remote_find_call(service, waits);
    Commit commit = {
        .session = session,
        .row = &row,
        .owner = trace_owner(arena, OWNER_RUN, row.id),
        .added = {added->items, added->count, machine->trace.last_seq},
        .letters = exchange_take_letters(arena, machine, NULL),
        .is_final = call->type == VALUE_NULL,
    };
    run_reply(request, &row, &trace);
    DbOutcome outcome = request_write(request, write_run, &commit);
    if (outcome == DB_COMMITTED) {
        counter_add(&service->counters.runs_started, row.version++ == 0);
        counter_add(&service->counters.runs_ended[run->status], 1);
        session->row = row;
        session->trace = trace;
        session->idempotency.is_stored = true;
        added->count = 0;
        service_notify(service, commit.owner);
    }
    return outcome;
}

static Value pending_call(const RunSession *session)
{
    return session->run ? remote_find_call(session->request->service,
                                           machine_open_waits(session->run->executor.machine))
                        : value_null();
}

/* Others may have moved the run on during the call. The answer counts if its wait is still open. */
static bool commit_answer(RunSession *session, Value answer, Value *call)
{
    Request *request = session->request;
    while (session->run && exchange_deliver(request, session->run->executor.machine, answer)) {
        DbOutcome outcome = advance_and_commit(session, call);
        if (outcome != DB_DECLINED) {
            return outcome == DB_COMMITTED;
        }
        if (!run_session_load(session, session->row.id)) {
            return false;
        }
    }
    *call = value_null();
    run_reply(request, &session->row, &session->trace);
    return true;
}

static bool make_calls(RunSession *session, Value call)
{
    Request *request = session->request;
    for (int round = 0; call.type != VALUE_NULL && round < MOST_CALL_ROUNDS; round++) {
        Value answer = remote_call(request->service, request->arena, session->row.id, call);
        if (answer.type == VALUE_NULL) {
            break;
        }
        if (!commit_answer(session, answer, &call)) {
            return false;
        }
    }
    return true;
}

bool run_session_replay(RunSession *session)
{
    Request *request = session->request;
    const Receipt *receipt = &session->idempotency.receipt;
    Value earlier;
    request->reply = (Json){.arena = request->arena};
    buffer_add(&request->reply, receipt->body);
    if (receipt->is_final ||
        !json_parse_own(request->arena, receipt->body, &earlier, &request->error)) {
        return true;
    }
    List entries = value_items(value_member(earlier, "trace"));
    for (size_t i = 0; i < entries.count; i++) {
        vec_push(request->arena, &session->trace, json_text(request->arena, entries.items[i]));
    }
    if (!run_session_load(session, value_member_string(earlier, "id"))) {
        return false;
    }
    run_reply(request, &session->row, &session->trace);
    return make_calls(session, pending_call(session));
}

bool run_session_finish(RunSession *session)
{
    Request *request = session->request;
    Value call;
    DbOutcome outcome = advance_and_commit(session, &call);
    if (outcome != DB_DECLINED) {
        return outcome == DB_COMMITTED && make_calls(session, call);
    }
    return request_fail(request, "conflict",
                        "another request changed the run first; read it again");
}
