/* The use cases that create, read and delete agents. */
#include "schema/store/traces.h"
#include "service/agents/living.h"
#include "service/core/clock.h"
#include "service/core/state.h"
#include "service/plans/task.h"
#include "service/use_cases.h"

static bool find(Transaction *transaction, void *context)
{
    AgentRow *row = context;
    *row = store_find_agent(transaction, row->id);
    return true;
}

static void reply_with(Request *request, const AgentRow *row, const Agent *agent)
{
    request->reply = (Json){.arena = request->arena};
    buffer_add(&request->reply,
               agent_view(request->arena, row, agent, machine_open_waits(agent->executor.machine)));
}

typedef struct {
    AgentRow row;
    AgentRow old;
} Replacement;

static bool put(Transaction *transaction, void *context)
{
    const Replacement *replacement = context;
    return store_put_agent(transaction, &replacement->row, &replacement->old);
}

/* An agent that replaces another carries on its trace, so that whoever follows it misses nothing.
 */
static DbOutcome try_put(Request *request, const Task *task, Agent *agent, bool is_pinned)
{
    Replacement replacement = {.old = {.id = request->id}};
    if (!request_read(request, find, &replacement.old)) {
        return DB_FAILED;
    }
    agent->executor.machine->trace.last_seq = replacement.old.last_seq;
    replacement.row = (AgentRow){
        .id = request->id,
        .document = task->revision->document->id,
        .revision = task->revision->number,
        .generation = task->revision->generation,
        .is_pinned = is_pinned,
        .seed = task->seed,
        .created_at = clock_wall_us(),
        .last_seq = replacement.old.last_seq,
        .state = agent_save(agent, text_of("")),
    };
    request->status = replacement.old.id ? 200 : 201;
    reply_with(request, &replacement.row, agent);
    return request_write(request, put, &replacement);
}

bool agents_put(Request *request)
{
    static const Member members[] = {TASK_MEMBERS, {0}};
    Value body;
    Task task;
    if (!input_read_body(request, members, &body) ||
        !task_read(request, body, TASK_FOR_AGENT, &task)) {
        return false;
    }
    Agent *agent = agent_create(request->arena, task.revision->domain, task.world, task.options);
    agent->executor.machine->max_steps = task.max_steps;
    if (value_member(body, "now").type != VALUE_NULL) {
        agent_begin_schedules(agent);
    }
    DbOutcome outcome = DB_DECLINED;
    while (outcome == DB_DECLINED) {
        outcome = try_put(request, &task, agent, value_member_integer(body, "revision") > 0);
    }
    return outcome == DB_COMMITTED;
}

bool agents_get(Request *request)
{
    AgentRow row = {.id = request->id};
    if (!request_read(request, find, &row)) {
        return false;
    }
    if (!row.id) {
        return agent_fail_as_unknown(request, request->id);
    }
    const Agent *agent = agent_revive(request, &row, false);
    if (agent) {
        reply_with(request, &row, agent);
    }
    return agent != NULL;
}

typedef struct {
    const char *document;
    Page page;
    AgentRows rows;
} Listing;

static bool list(Transaction *transaction, void *context)
{
    Listing *listing = context;
    Page page = listing->page;
    listing->rows = store_list_agents(transaction, listing->document,
                                      page.cursor ? page.cursor : "", page.limit + 1);
    return true;
}

bool agents_list(Request *request)
{
    Json *json = &request->reply;
    Listing listing = {.document = query_string(request, "document")};
    if (!page_read(request, &listing.page) || !request_read(request, list, &listing)) {
        return false;
    }
    size_t count = page_begin(request, listing.page, listing.rows.count);
    for (size_t i = 0; i < count; i++) {
        const AgentRow *row = &listing.rows.items[i];
        json_begin_object(json, NULL);
        json_string(json, "id", row->id);
        json_string(json, "document", row->document);
        json_integer(json, "revision", row->revision);
        json_string(json, "created_at", clock_format(request->arena, row->created_at));
        json_end_object(json);
    }
    page_end(request, listing.page, listing.rows.count,
             count > 0 ? listing.rows.items[count - 1].id : NULL);
    return true;
}

static bool delete_row(Transaction *transaction, void *context)
{
    Request *request = context;
    return store_delete_agent(transaction, request->id) ||
           agent_fail_as_unknown(request, request->id);
}

bool agents_delete(Request *request)
{
    const char *owner = trace_owner(request->arena, OWNER_AGENT, request->id);
    if (request_write(request, delete_row, request) != DB_COMMITTED) {
        return false;
    }
    request->status = 204;
    service_notify(request->service, owner);
    return true;
}
