/* Flows and channels that are empty, or that nothing leads to. */
#include "abml/lint/linter.h"

static const char *kind_of(const Flow *flow)
{
    return flow->is_channel ? "channel" : "flow";
}

/* Any flow of a library may be wanted, and any flow at all by `goto: "${name}"`. */
static bool knows_every_way_in(const Linter *linter)
{
    return !linter->is_library && !linter->has_computed_jump;
}

void lint_empty_flows(Linter *linter)
{
    for (size_t i = 0; i < linter->flows.count; i++) {
        const Flow *flow = linter->flows.items[i]->flow;

        /* An action may be there only to be planned, for the game to carry out. */
        if (flow->body->count == 0 && !flow->goap) {
            lint_report(linter, flow->at, "the %s '%s' has no actions", kind_of(flow), flow->name);
        }
    }
}

void lint_unused_flows(Linter *linter)
{
    for (size_t i = 0; knows_every_way_in(linter) && i < linter->flows.count; i++) {
        const FlowFacts *facts = linter->flows.items[i];
        if (!facts->starts && facts->arrivals.count == 0) {
            lint_report(linter, facts->flow->at,
                        "the flow '%s' is never used: no call, goto, trigger or event leads to it",
                        facts->flow->name);
        }
    }
}

void lint_unreachable_flows(Linter *linter)
{
    for (size_t i = 0; knows_every_way_in(linter) && i < linter->flows.count; i++) {
        const FlowFacts *facts = linter->flows.items[i];
        if (!facts->is_reached && facts->arrivals.count > 0) {
            lint_report(linter, facts->flow->at,
                        "the %s '%s' cannot be reached: '%s' leads to it, but nothing that can "
                        "start leads there",
                        kind_of(facts->flow), facts->flow->name,
                        facts->arrivals.items[0].flow->flow->name);
        }
    }
}
