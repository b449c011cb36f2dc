#include "planner/search/astar.h"

#include "planner/heuristics/landmarks.h"
#include "planner/search/horizon.h"
#include "planner/search/open_list.h"
#include "planner/search/space.h"

#define WORK_PER_EXPANSION 40
#define WORK_PER_SUCCESSOR 15
#define WORK_PER_NEW_NODE 25

/* Beyond this many nodes, look-ups miss the processor's caches and take several times as long. */
#define NODES_IN_CACHE 32768

struct AStar {
    Arena *arena;
    Findings *findings;
    const Instance *instance;
    const Task *task;
    Meter *meter;
    Decimal bound;

    TableReader reader; /* Its tables are NULL at first. */
    uint8_t rating;
    const Relaxation *relaxation;

    /* These start over when the horizon is widened. */
    size_t widenings;
    Arena *round;
    Horizon horizon;
    Space space;
    OpenList open;
    LandmarkFinder *finder;
    VEC(const Landmarks *) landmarks; /* By node; NULL until they are found. */
    Indices path;

    uint32_t *applicable;
    Word *successor;
};

/* The node that is being expanded. */
typedef struct {
    uint32_t id;
    const SearchNode *node;
    Decimal landmark_cost;
    const Decimal *losses; /* NULL without landmarks. */
} Parent;

static inline void enqueue(AStar *search, uint32_t id, SearchNode *node)
{
    Decimal total = bounded_add(node->estimate, node->cost);
    node->is_open = total < search->findings->cost;
    if (node->is_open) {
        open_list_push(&search->open, (Priority){total, node->estimate}, id);
    }
}

static void start_round(AStar *search)
{
    Arena *arena = search->round;
    search->horizon = horizon_create(arena, search->instance, search->widenings);
    search->space = space_create(arena, search->task->width,
                                 search->findings->max_depth != PLAN_UNLIMITED, search->meter);
    search->open = (OpenList){.arena = arena};
    search->path = (Indices){0};
    if (search->relaxation) {
        search->finder = landmark_finder_create(arena, search->relaxation, search->meter);
        memset(&search->landmarks, 0, sizeof search->landmarks);
    }
    uint32_t id;
    Arrival start = {.parent = NO_INDEX, .op = NO_INDEX};
    space_arrive(&search->space, search->instance->start, &start, &id);
    enqueue(search, id, space_node(&search->space, id));
}

AStar *astar_create(Arena *arena, Findings *findings, const Relaxation *relaxation)
{
    const Instance *instance = findings->instance;
    AStar *search = arena_new(arena, AStar);
    search->arena = arena;
    search->findings = findings;
    search->instance = instance;
    search->task = instance->task;
    search->meter = instance->meter;
    search->relaxation = relaxation;
    search->round = arena_create_child(arena, 0);
    search->applicable = arena_alloc(arena, search->task->operators.count, sizeof(uint32_t));
    search->successor = arena_alloc(arena, search->task->width, sizeof(Word));
    start_round(search);
    return search;
}

void astar_use_tables(AStar *search, const Tables *tables)
{
    search->reader = table_reader_create(search->arena, tables, search->task);
    search->rating++;
}

Decimal astar_bound(const AStar *search)
{
    return search->bound;
}

static const Landmarks *landmarks_of(AStar *search, uint32_t id, const SearchNode *node)
{
    while (search->landmarks.count < search->space.count) {
        vec_push(search->round, &search->landmarks, NULL);
    }
    const Landmarks **all = search->landmarks.items;
    if (!all[id]) {
        const Landmarks *inherited = node->parent == NO_INDEX ? NULL : all[node->parent];
        all[id] = landmarks_find(search->finder, node->state, inherited, node->op);
    }
    return all[id];
}

/* Returns false, having put the node back, if it is further from the goal than it seemed. */
static bool confirm_estimate(AStar *search, uint32_t id, SearchNode *node)
{
    Decimal estimate = node->estimate;
    if (search->reader.tables) {
        table_reader_focus(&search->reader, node->state);
    }
    if (node->rating != search->rating) {
        node->rating = search->rating;
        estimate = most_of(estimate, table_reader_estimate(&search->reader));
    }
    if (search->finder && estimate == node->estimate) {
        estimate = round_up_to(landmarks_of(search, id, node)->cost, search->task->cost_unit);
    }
    if (estimate <= node->estimate) {
        return true;
    }
    node->estimate = estimate;
    enqueue(search, id, node);
    return false;
}

static inline void rate(AStar *search, SearchNode *node, const Parent *parent,
                        const Updates *updates)
{
    Decimal estimate = parent->node->estimate - (node->cost - parent->node->cost);
    if (parent->losses && node->op != NO_INDEX) {
        Decimal inherited = parent->landmark_cost - parent->losses[node->op];
        estimate = most_of(estimate, round_up_to(inherited, search->task->cost_unit));
    }
    if (node->rating != search->rating) {
        node->rating = search->rating;
        estimate =
            most_of(estimate, table_reader_estimate_next(&search->reader, updates, node->state));
    }
    node->estimate = most_of(node->estimate, estimate);
}

/* A goal is offered as soon as it is seen. It is queued only if its path was no real plan. */
static inline bool visit_successor(AStar *search, const Parent *parent, const Arrival *arrival,
                                   const Updates *updates)
{
    Findings *findings = search->findings;
    uint32_t id;
    if (arrival->cost >= findings->cost ||
        space_arrive(&search->space, search->successor, arrival, &id) == ARRIVAL_USELESS) {
        return false;
    }
    SearchNode *node = space_node(&search->space, id);
    rate(search, node, parent, updates);
    if (node->estimate == 0 && instance_is_goal(search->instance, node->state)) {
        space_trace(&search->space, id, &search->path);
        findings_offer(findings, &search->path, false);
    } else if (node->estimate == UNBOUNDED ||
               !findings_allow_depth(findings, node->depth, node->estimate)) {
        node->is_open = false;
        return true;
    }
    enqueue(search, id, node);
    return true;
}

static void visit_drifts(AStar *search, const Parent *parent)
{
    const SearchNode *node = parent->node;
    for (size_t i = 0; i < search->horizon.count; i++) {
        Brink *brink = &search->horizon.items[i];
        Word drifted;
        if (horizon_drift(brink, node->state, &drifted)) {
            memcpy(search->successor, node->state, search->task->width * sizeof(Word));
            search->successor[brink->word] = drifted;
            Arrival arrival = {node->cost, parent->id, NO_INDEX, node->depth};
            visit_successor(search, parent, &arrival, &(Updates){&brink->drift, 1, 1});
        }
    }
}

static void charge_expansion(AStar *search, size_t successors, size_t new_nodes)
{
    const Task *task = search->task;
    const Tables *tables = search->reader.tables;
    Work lookup = tables ? 2 * tables->distances.count : 0;
    Work misses = search->space.count > NODES_IN_CACHE ? 2 : 1;
    Work indexing = task->indexes.count * words_for(task->operators.count) + task->fields.count;
    meter_charge(search->meter, WORK_PER_EXPANSION + indexing + 2 * lookup +
                                    successors * misses * (WORK_PER_SUCCESSOR + task->width) +
                                    new_nodes * (misses * WORK_PER_NEW_NODE + lookup));
}

static void expand(AStar *search, uint32_t id, const SearchNode *node)
{
    const Task *task = search->task;
    Parent parent = {.id = id, .node = node};
    meter_count_expansion(search->meter);
    if (search->finder) {
        parent.landmark_cost = search->landmarks.items[id]->cost;
        parent.losses = landmarks_losses(search->finder, search->landmarks.items[id]);
    }
    size_t count = successors_list(task, node->state, search->applicable);
    size_t new_nodes = 0;
    for (size_t i = 0; i < count; i++) {
        const Operator *op = &task->operators.items[search->applicable[i]];
        Arrival arrival = {.parent = id, .op = search->applicable[i], .depth = node->depth + 1};
        Decimal cost;
        if (instance_apply(search->instance, op, node->state, search->successor, &cost) &&
            decimal_add(node->cost, cost, &arrival.cost)) {
            horizon_confine(&search->horizon, search->successor);
            new_nodes += visit_successor(search, &parent, &arrival, &op->updates);
        }
    }
    visit_drifts(search, &parent);
    charge_expansion(search, count, new_nodes);
}

static bool is_mirage(const AStar *search, const SearchNode *node)
{
    return search->horizon.count > 0 && node->estimate == 0 &&
           instance_is_goal(search->instance, node->state);
}

void astar_run(AStar *search, Work until)
{
    Findings *findings = search->findings;
    while (search->meter->work < until && !findings_are_final(findings)) {
        Priority priority;
        uint32_t id;
        if (!open_list_pop(&search->open, &priority, &id)) {
            findings_raise_bound(findings, UNBOUNDED);
            return;
        }
        SearchNode *node = space_node(&search->space, id);
        search->bound = most_of(search->bound, priority.first);
        findings_raise_bound(findings, priority.first);
        meter_charge(search->meter, WORK_PER_SUCCESSOR);

        /* A node that has been queued again leaves its earlier entry behind. */
        if (!node->is_open || priority.first != node->cost + node->estimate ||
            findings_are_final(findings) || !confirm_estimate(search, id, node)) {
            continue;
        }
        node->is_open = false;
        if (is_mirage(search, node)) {
            search->widenings++;
            arena_reset(search->round);
            start_round(search);
        } else if (findings_allow_depth(findings, node->depth, node->estimate)) {
            expand(search, id, node);
        }
    }
}
