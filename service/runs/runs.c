/* The use cases that start, resume and cancel runs. */
#include "abml/base/suggest.h"
#include "schema/store/traces.h"
#include "service/core/clock.h"
#include "service/core/problem.h"
#include "service/core/state.h"
#include "service/plans/task.h"
#include "service/runs/exchange.h"
#include "service/runs/session.h"
#include "service/use_cases.h"

static const Member CREATE_MEMBERS[] = {
    TASK_MEMBERS,       {"goal", IS_NAME | IS_OBJECT}, {"plan", IS_LIST},
    {"flow", IS_NAME},  {"args", IS_OBJECT},           {"channels", IS_BOOL},
    {"clock", IS_TEXT}, {"mocks", IS_OBJECT},          {0},
};

static const Member RESUME_MEMBERS[] = {
    ANSWER_MEMBERS, {"world_state", IS_OBJECT}, {"advance_ms", IS_COUNT}, {"mocks", IS_OBJECT}, {0},
};

static bool start_flow(Request *request, Run *run, Value name, Value args)
{
    const Document *document = run->executor.machine->document;
    const Flow *flow =
        name.type == VALUE_TEXT ? document_flow(document, value_as_text(name)) : document->entry;
    if (!flow && name.type != VALUE_TEXT) {
        return request_fail(request, "missing_member", "'args' needs 'flow'");
    }
    if (!flow) {
        return request_fail(
            request, "unknown_flow", "the document '%s' has no flow '%s'%s", document->id,
            name.string, suggest_name(request->arena, value_as_text(name), &document->flow_names));
    }
    run_start_flow(run, flow, args);
    return true;
}

static bool start(Request *request, Run *run, const Task *task, Value body)
{
    const Document *document = task->revision->document;
    Value flow = value_member(body, "flow");
    Value args = value_member(body, "args");
    Value plan = value_member(body, "plan");
    bool wants_flow = flow.type != VALUE_NULL || value_is_truthy(args);
    bool wants_channels = value_is_true(value_member(body, "channels"));
    bool wants_pursuit = task->goal || plan.type != VALUE_NULL;
    Steps steps = {0};
    if (wants_flow + wants_channels + wants_pursuit > 1) {
        return request_fail(request, "invalid_member",
                            "a run takes one of: 'goal' or 'plan'; 'flow' with 'args'; 'channels'");
    }
    if (wants_flow) {
        return start_flow(request, run, flow, args);
    }
    if (wants_channels) {
        run_start_channels(run);
        return document_has_channels(document) ||
               request_fail(request, "nothing_to_run", "the document '%s' has no channels",
                            document->id);
    }
    if (wants_pursuit) {
        bool ok = steps_from_value(request->arena, document, plan, true, &steps, &request->error);
        run_start_pursuit(run, task->goal, value_member(body, "goal"),
                          plan.type == VALUE_LIST ? &steps : NULL);
        return ok;
    }
    return run_start_default(run) || request_fail(request, "nothing_to_run",
                                                  "the document '%s' has no goals, no channels and "
                                                  "no flow called start or main; name a flow",
                                                  document->id);
}

static bool create(RunSession *session, Value body)
{
    Request *request = session->request;
    Value clock = value_member(body, "clock");
    Task task;
    if (clock.type == VALUE_TEXT && !word_is_among(value_as_text(clock), "instant manual")) {
        return request_fail(request, "invalid_member",
                            "'clock' must be \"instant\" or \"manual\", not %s",
                            value_describe(request->arena, clock));
    }
    if (!task_read(request, body, TASK_FOR_RUN, &task)) {
        return false;
    }
    session->run = run_create(request->arena, task.revision->domain, task.world, task.options);
    session->row = (RunRow){
        .id = id_create(request->arena),
        .document = task.revision->document->id,
        .revision = task.revision->number,
        .generation = task.revision->generation,
        .seed = task.seed,
        .created_at = clock_wall_us(),
    };
    Machine *machine = session->run->executor.machine;
    machine->max_steps = task.max_steps;
    machine->clock = clock.type == VALUE_TEXT && string_is(clock.string, "manual") ? CLOCK_MANUAL
                                                                                   : CLOCK_INSTANT;
    return machine_set_mocks(machine, value_members(value_member(body, "mocks")),
                             &request->error) &&
           start(request, session->run, &task, body) && run_session_finish(session);
}

static bool fail_as_ended(Request *request, const RunRow *row)
{
    return request_fail(request, "run_ended", "the run has ended: its status is %s", row->status);
}

static bool resume(RunSession *session, Value body)
{
    Request *request = session->request;
    int64_t advance_ms = value_member_integer(body, "advance_ms");
    if (!run_session_load(session, request->id)) {
        return false;
    }
    if (!session->run) {
        return fail_as_ended(request, &session->row);
    }
    Machine *machine = session->run->executor.machine;
    if (advance_ms > LONGEST_DURATION_MS - machine->time_ms) {
        return request_fail(request, "invalid_member",
                            "'advance_ms' would take the run past 10,000 years");
    }
    machine->horizon_ms = machine->time_ms + advance_ms;
    return exchange_apply_changes(request, machine, body) &&
           exchange_deliver(request, machine, body) && run_session_finish(session);
}

/* A twin of the request may commit after the first look for its receipt, which shows as a conflict.
 */
static bool once(Request *request, const char *operation, const Member *members,
                 bool (*work)(RunSession *, Value))
{
    RunSession session = {.request = request};
    Value body;
    if (!input_read_body(request, members, &body) ||
        !idempotency_find(request, operation, &session.idempotency)) {
        return false;
    }
    if (session.idempotency.is_stored) {
        return run_session_replay(&session);
    }
    if (work(&session, body)) {
        return true;
    }
    RunSession again = {.request = request};
    return problem_status(request->error.code) == 409 && !session.idempotency.is_stored &&
           idempotency_find(request, operation, &again.idempotency) &&
           again.idempotency.is_stored && run_session_replay(&again);
}

bool runs_create(Request *request)
{
    request->status = 201;
    return once(request, "run", CREATE_MEMBERS, create);
}

bool runs_resume(Request *request)
{
    return once(request, "resume", RESUME_MEMBERS, resume);
}

static bool write_row(Transaction *transaction, void *row)
{
    return store_put_run(transaction, row);
}

/* Only the stored view is touched, so that even a run that cannot be restored can be cancelled. */
static bool mark_cancelled(Request *request, RunRow *row)
{
    Arena *arena = request->arena;
    Value view;
    if (!json_parse_own(arena, row->view, &view, &request->error)) {
        return request_fail(request, "corrupt_state", "the stored run cannot be read");
    }
    Object changed = object_copy(arena, value_members(view));
    row->status = "cancelled";
    object_put(arena, &changed, "status", value_string(row->status));
    object_put(arena, &changed, "waiting", value_list(arena, NULL, 0));
    row->view = json_text(arena, value_object(arena, &changed));
    row->state = (Text){0};
    row->finished_at = clock_wall_us();
    return true;
}

bool runs_cancel(Request *request)
{
    const char *owner = trace_owner(request->arena, OWNER_RUN, request->id);
    RunRow row;
    for (DbOutcome outcome = DB_DECLINED; outcome == DB_DECLINED;) {
        if (!run_row_find(request, request->id, &row)) {
            return false;
        }
        if (row.finished_at != 0) {
            run_reply(request, &row, &(Texts){0});
            return string_is(row.status, "cancelled") || fail_as_ended(request, &row);
        }
        if (!mark_cancelled(request, &row)) {
            return false;
        }
        run_reply(request, &row, &(Texts){0});
        outcome = request_write(request, write_row, &row);
        if (outcome == DB_FAILED) {
            return false;
        }
    }
    counter_add(&request->service->counters.runs_cancelled, 1);
    service_notify(request->service, owner);
    return true;
}
