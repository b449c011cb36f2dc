#include "service/agents/living.h"

#include "planner/execution/stored.h"
#include "service/plans/task.h"

bool agent_fail_as_unknown(Request *request, const char *id)
{
    return request_fail(request, "unknown_agent", "there is no agent '%s'", id);
}

static Agent *restore_on(Request *request, const Revision *revision, Value stored)
{
    return agent_restore(request->arena, revision->document, revision->domain,
                         task_default_options(request->service), stored, &request->error);
}

/* The new revision's variables get their starting values. NULL if the world does not suit its keys.
 */
static Agent *move_to(Request *request, const Revision *revision, Value stored)
{
    Agent *agent = restore_on(request, revision, stored);
    Machine *machine = agent ? agent->executor.machine : NULL;
    World *world = machine ? world_resume(revision->document, &machine->env,
                                          &machine->root.variables, &request->error)
                           : NULL;
    if (!world) {
        return NULL;
    }
    machine->root.variables = world->root.variables;
    agent->given_up = (Map){0};
    return agent;
}

Agent *agent_revive(Request *request, AgentRow *row, bool may_move)
{
    Value stored;
    if (!stored_parse(request->arena, row->state, &stored, &request->error)) {
        return NULL;
    }
    bool is_free = may_move && !row->is_pinned && !agent_is_suspended(stored);
    const Revision *revision = is_free ? catalog_take(request, row->document, 0) : NULL;
    Agent *moved = revision && revision->generation > row->generation
                       ? move_to(request, revision, stored)
                       : NULL;
    if (moved) {
        row->revision = revision->number;
        row->generation = revision->generation;
        return moved;
    }
    if (!revision || revision->generation != row->generation) {
        revision = catalog_take_exact(request, row->document, row->revision, row->generation);
    }
    return revision ? restore_on(request, revision, stored) : NULL;
}

Text agent_view(Arena *arena, const AgentRow *row, const Agent *agent, Value waits)
{
    const Machine *machine = agent->executor.machine;
    const Pursuit *pursuit = &agent->pursuit;
    size_t left = agent->has_pursuit ? pursuit->steps.count - pursuit->next : 0;
    Json json = {.arena = arena};
    buffer_reserve(&json, machine->root_bytes + 400);
    json_begin_object(&json, NULL);
    json_string(&json, "id", row->id);
    json_string(&json, "document", row->document);
    json_integer(&json, "revision", row->revision);
    json_integer(&json, "seed", row->seed);
    json_value(&json, "now", value_text(moment_format(arena, machine->env.now)));
    json_string(&json, "goal", agent->goal ? agent->goal->name : NULL);
    json_value(&json, "goal_met", agent->goal ? value_bool(agent->has_met_goal) : value_null());
    json_value(&json, "plan",
               steps_to_value(arena, left > 0 ? &pursuit->steps.items[pursuit->next] : NULL, left));
    json_value(&json, "world_state", value_object(arena, &machine->root.variables));
    json_value(&json, "waiting", waits);
    json_integer(&json, "last_seq", machine->trace.last_seq);
    json_end_object(&json);
    return buffer_text(&json);
}
