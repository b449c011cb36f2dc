#include "service/graph/graph.h"

#include "abml/base/suggest.h"

typedef VEC(size_t) Places;

/* The key nodes come first in `graph`, each at its key's index. */
typedef struct {
    Arena *arena;
    const Document *document;
    Graph graph;
    Map input_names; /* The paths that expressions read and that are no keys of the document. */
    Places inputs;
} Builder;

/* The node whose expression is being read, and how an edge to it is labelled. */
typedef struct {
    size_t node;
    const char *label;
    const Goap *goap; /* Whose parameters are in scope, if any. */
} Reader;

static size_t add_node(Builder *builder, GraphNode node)
{
    vec_push(builder->arena, &builder->graph.nodes, node);
    return builder->graph.nodes.count - 1;
}

static void add_edge(Builder *builder, GraphEdge edge)
{
    vec_push(builder->arena, &builder->graph.edges, edge);
}

static bool is_world_path(const Builder *builder, const Goap *goap, const Path *path)
{
    Name root = path->parts[0];
    for (size_t i = 0; goap && i < goap->parameters.count; i++) {
        if (name_equal(goap->parameters.items[i].name, root)) {
            return false;
        }
    }
    return !word_is_among(name_text(root), "args config") ||
           map_has(&builder->document->variable_names, root);
}

static void read_keys_under(Builder *builder, Reader reader, Value tree)
{
    const Object *branches = value_members(tree);
    if (tree.type == VALUE_NUMBER) {
        add_edge(builder, (GraphEdge){GRAPH_READS, (size_t)tree.number, reader.node, reader.label});
    }
    for (size_t i = 0; i < branches->names.count; i++) {
        read_keys_under(builder, reader, branches->values[i]);
    }
}

/* `stock[item]` reads `stock`, and so every key within it; `name.length` reads the key `name`. */
static void read_path(Builder *builder, Reader reader, const Path *path, Position at)
{
    Value tree = builder->document->key_tree;
    for (size_t i = 0; i < path->count && tree.type == VALUE_OBJECT; i++) {
        const Value *branch = object_find(tree.object, path->parts[i]);
        tree = branch ? *branch : value_null();
    }
    if (tree.type != VALUE_NULL) {
        read_keys_under(builder, reader, tree);
        return;
    }
    size_t place = map_add(builder->arena, &builder->input_names, path->whole);
    if (place == builder->inputs.count) {
        size_t node = add_node(builder, (GraphNode){GRAPH_KEY, path->whole.data, .at = at});
        vec_push(builder->arena, &builder->inputs, node);
    }
    add_edge(builder,
             (GraphEdge){GRAPH_READS, builder->inputs.items[place], reader.node, reader.label});
}

static void read_expression(Builder *builder, Reader reader, const Expr *expr)
{
    for (size_t i = 0; expr && i < expr->read_count; i++) {
        if (is_world_path(builder, reader.goap, &expr->reads[i])) {
            read_path(builder, reader, &expr->reads[i], expr->at);
        }
    }
}

static void read_formula(Builder *builder, Reader reader, const Formula *formula)
{
    for (size_t i = 0; formula->template && i < formula->template->count; i++) {
        read_expression(builder, reader, formula->template->pieces[i].expr);
    }
    for (size_t i = 0; formula->parts && i < formula->count; i++) {
        read_formula(builder, reader, formula->parts[i]);
    }
}

static void add_conditions(Builder *builder, size_t node, const Conditions *conditions,
                           const Goap *goap)
{
    Buffer label = {.arena = builder->arena};
    for (size_t i = 0; i < conditions->list.count; i++) {
        const Condition *condition = &conditions->list.items[i];
        const Key *key = condition->key;
        buffer_add_string(&label, label.length > 0 ? ", " : "");
        buffer_add(&label, condition_text(builder->arena, condition));
        read_expression(builder, (Reader){node, key->path.whole.data, goap}, condition->term.expr);
        if (i + 1 == conditions->list.count || condition[1].key != key) {
            add_edge(builder, (GraphEdge){GRAPH_NEEDS, key->index, node, buffer_text(&label).data});
            label = (Buffer){.arena = builder->arena};
        }
    }
    read_expression(builder, (Reader){node, "when", goap}, conditions->when);
}

static void add_action(Builder *builder, const Flow *flow)
{
    const Goap *goap = flow->goap;
    size_t node = add_node(
        builder, (GraphNode){GRAPH_ACTION, flow->name, flow->description, &goap->cost, flow->at});
    for (size_t i = 0; i < goap->parameters.count; i++) {
        read_formula(builder, (Reader){node, "for", NULL}, goap->parameters.items[i].values);
    }
    add_conditions(builder, node, &goap->preconditions, goap);
    read_expression(builder, (Reader){node, "cost", goap}, goap->cost.expr);
    for (size_t i = 0; i < goap->effects.count; i++) {
        const Effect *effect = &goap->effects.items[i];
        const char *label = effect_text(builder->arena, effect).data;
        if (effect->kind == EFFECT_SET && label[0] != '=') {
            label = string_format(builder->arena, "= %s", label);
        }
        add_edge(builder, (GraphEdge){GRAPH_CHANGES, node, effect->key->index, label});
        read_expression(builder, (Reader){node, effect->key->path.whole.data, goap},
                        effect->term.expr);
    }
}

static size_t add_goal(Builder *builder, const Goal *goal)
{
    size_t node = add_node(
        builder, (GraphNode){GRAPH_GOAL, goal->name, goal->description, &goal->priority, goal->at});
    add_conditions(builder, node, &goal->conditions, NULL);
    read_expression(builder, (Reader){node, "priority", NULL}, goal->priority.expr);
    return node;
}

/* This may add keys, which it then comes to in their turn. */
static void add_computed_inputs(Builder *builder)
{
    const Document *document = builder->document;
    for (size_t i = 0; i < builder->graph.nodes.count; i++) {
        GraphNode node = builder->graph.nodes.items[i];
        size_t place = map_find(&document->variable_names, name_of(node.name));
        if (node.kind == GRAPH_KEY && place != NOT_FOUND) {
            read_expression(builder, (Reader){i, "computed", NULL},
                            document->variables.items[place]->computed);
        }
    }
}

static bool *find_upstream(Arena *arena, const Graph *graph, size_t last)
{
    Places *sources = arena_array(arena, Places, graph->nodes.count);
    bool *is_upstream = arena_array(arena, bool, graph->nodes.count);
    Places pending = {0};
    for (size_t i = 0; i < graph->edges.count; i++) {
        vec_push(arena, &sources[graph->edges.items[i].to], graph->edges.items[i].from);
    }
    is_upstream[last] = true;
    vec_push(arena, &pending, last);
    while (pending.count > 0) {
        const Places *next = &sources[pending.items[--pending.count]];
        for (size_t i = 0; i < next->count; i++) {
            if (!is_upstream[next->items[i]]) {
                is_upstream[next->items[i]] = true;
                vec_push(arena, &pending, next->items[i]);
            }
        }
    }
    return is_upstream;
}

static Graph keep_only(Arena *arena, const Graph *graph, const bool *is_kept)
{
    Graph kept = {.name = graph->name};
    size_t *new_places = arena_array(arena, size_t, graph->nodes.count);
    for (size_t i = 0; i < graph->nodes.count; i++) {
        if (is_kept[i]) {
            new_places[i] = kept.nodes.count;
            vec_push(arena, &kept.nodes, graph->nodes.items[i]);
        }
    }
    for (size_t i = 0; i < graph->edges.count; i++) {
        GraphEdge edge = graph->edges.items[i];
        if (is_kept[edge.from] && is_kept[edge.to]) {
            edge.from = new_places[edge.from];
            edge.to = new_places[edge.to];
            vec_push(arena, &kept.edges, edge);
        }
    }
    return kept;
}

Graph graph_of_document(Arena *arena, const Document *document, const Goal *goal)
{
    Builder builder = {.arena = arena, .document = document, .graph.name = document->id};
    for (size_t i = 0; i < document->keys.count; i++) {
        const Key *key = document->keys.items[i];
        add_node(&builder, (GraphNode){GRAPH_KEY, key->path.whole.data, .at = key->typed_at});
    }
    for (size_t i = 0; i < document->actions.count; i++) {
        add_action(&builder, document->actions.items[i]);
    }
    if (goal) {
        size_t last = add_goal(&builder, goal);
        add_computed_inputs(&builder);
        return keep_only(arena, &builder.graph, find_upstream(arena, &builder.graph, last));
    }
    for (size_t i = 0; i < document->goals.count; i++) {
        add_goal(&builder, &document->goals.items[i]);
    }
    add_computed_inputs(&builder);
    return builder.graph;
}
