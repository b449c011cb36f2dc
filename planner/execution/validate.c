#include "planner/execution/validate.h"

Verdict plan_validate(World *world, const Goal *goal, const Step *steps, size_t count)
{
    Verdict verdict = {.kind = VERDICT_VALID};
    for (;; verdict.at++) {
        StepOutcome outcome = {0};
        if (goal && goal_check(world, goal, &verdict.cause) == CHECK_PASSED) {
            return (Verdict){.kind = verdict.at == 0 ? VERDICT_GOAL_SATISFIED : VERDICT_VALID};
        }
        if (verdict.at == count) {
            verdict.kind = goal ? VERDICT_GOAL_NOT_REACHED : VERDICT_VALID;
            return verdict;
        }
        if (step_check(world, steps[verdict.at], &outcome, &verdict.cause) != CHECK_PASSED) {
            verdict.kind = VERDICT_PRECONDITION_FAILED;
            return verdict;
        }
        step_apply(world, &outcome);
    }
}

/* A goal that is not the document's own has the priority that it was written with. */
static Decimal priority_of(const Goal *goal, const RankedGoal *ranked, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (ranked[i].goal == goal) {
            return ranked[i].priority;
        }
    }
    return goal->priority.number;
}

/* A goal that cannot be settled either way must not use up the time of those below it. */
static PlanOptions share_of_time(const PlanOptions *options, bool is_last)
{
    PlanOptions share = *options;
    if (!is_last && options->clock_us) {
        share.deadline_us -= (options->deadline_us - options->clock_us()) / 4;
    }
    return share;
}

bool plan_better_goal(Domain *domain, World *world, const Goal *current, const Map *passed_over,
                      const PlanOptions *options, Plan *plan, Error *error)
{
    size_t count = world->document->goals.count;
    const RankedGoal *ranked = count > 0 ? goals_rank(world, error) : NULL;
    PlanLimit limit = PLAN_LIMIT_NONE;
    if (count > 0 && !ranked) {
        return false;
    }
    Decimal floor = current ? priority_of(current, ranked, count) : INT64_MIN;
    for (size_t i = 0; i < count && ranked[i].priority > floor; i++) {
        const Goal *goal = ranked[i].goal;
        if (map_has(passed_over, name_of(goal->name)) ||
            goal_check(world, goal, error) != CHECK_REFUSED) {
            continue;
        }
        PlanOptions share =
            share_of_time(options, i + 1 == count || ranked[i + 1].priority <= floor);
        if (!planner_plan(domain, world, goal, &share, plan, error)) {
            if (error_is_absence(error)) {
                continue;
            }
            return false;
        }
        limit = limit == PLAN_LIMIT_TIME ? limit : plan->limit;
        if (plan->status == PLAN_FOUND) {
            plan->limit = limit;
            return true;
        }
    }
    *plan = (Plan){.limit = limit};
    return true;
}
