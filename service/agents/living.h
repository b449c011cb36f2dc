/* Between an agent's row and the agent in memory. */
#ifndef SERVICE_AGENTS_LIVING_H
#define SERVICE_AGENTS_LIVING_H

#include "planner/execution/agent.h"
#include "schema/store/agents.h"
#include "service/service.h"

bool agent_fail_as_unknown(Request *request, const char *id);

/*
 * Restores the agent. If `may_move`, and it is free to, it comes back on its document's current
 * revision, and `row->revision` says so. Returns NULL with the request's error set.
 */
Agent *agent_revive(Request *request, AgentRow *row, bool may_move);

/* The JSON that describes it. */
Text agent_view(Arena *arena, const AgentRow *row, const Agent *agent, Value waits);

#endif
