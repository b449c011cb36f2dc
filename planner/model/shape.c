#include "planner/model/shape.h"

#include "planner/annotation.h"

/* Each part is compiled to learn what it reads, so the time is quadratic in this depth. */
#define MOST_DEPTH 12
#define WORK_PER_PART 1000

typedef struct {
    const Grounding *grounding;
    Step step;
    const Expr *whole;
    Arena *arena;
} Shaper;

static const Goap *goap_of(const Shaper *shaper)
{
    return shaper->step.flow ? shaper->step.flow->goap : NULL;
}

/* A part with random() in it would draw differently on its own. */
static bool evaluate_constant(const Shaper *shaper, const Ast *ast, Value *value)
{
    if (ast->kind == AST_LITERAL) {
        *value = ast->value;
        return true;
    }
    const Grounding *grounding = shaper->grounding;
    const Expr *whole = shaper->whole;
    Diagnostics ignored = {.arena = shaper->arena};
    ExprCompiler compiler = {shaper->arena, &ignored, whole->context};
    meter_charge(grounding->meter, WORK_PER_PART + whole->source.length);
    const Expr *part = expr_from_ast(&compiler, ast, whole->source, whole->at);
    return part && !part->is_volatile &&
           !domain_follows_state(grounding->domain, shaper->arena, part, goap_of(shaper)) &&
           annotation_evaluate(grounding->world, shaper->step.args, part, value, NULL);
}

static const Key *key_named_by(const Shaper *shaper, const Ast *ast)
{
    const char *path = ast_path(shaper->arena, ast);
    const Key *key = path ? document_key(shaper->grounding->domain->document, text_of(path)) : NULL;
    return key && goap_parameter(goap_of(shaper), key->path.parts[0]) == NOT_FOUND ? key : NULL;
}

static ShapeKind kind_of(const Ast *ast)
{
    switch (ast->kind) {
    case AST_AND:
        return SHAPE_AND;
    case AST_OR:
        return SHAPE_OR;
    case AST_CONDITIONAL:
        return SHAPE_CHOICE;
    case AST_UNARY:
        return ast->op == OP_NOT ? SHAPE_NOT : SHAPE_OPAQUE;
    case AST_BINARY:
        if (ast->op >= OP_EQ && ast->op <= OP_GE) {
            return SHAPE_COMPARISON;
        }
        return ast->op >= OP_ADD && ast->op <= OP_MUL ? SHAPE_ARITHMETIC : SHAPE_OPAQUE;
    default:
        return SHAPE_OPAQUE;
    }
}

static const Shape *shape_of_part(const Shaper *shaper, const Ast *ast, size_t depth)
{
    static const Comparison comparisons[] = {
        [OP_EQ] = COMPARE_EQ, [OP_NE] = COMPARE_NE, [OP_LT] = COMPARE_LT,
        [OP_LE] = COMPARE_LE, [OP_GT] = COMPARE_GT, [OP_GE] = COMPARE_GE,
    };
    Shape *shape = arena_new(shaper->arena, Shape);
    const Key *key = key_named_by(shaper, ast);
    if (key && shaper->grounding->domain->fluents.items[key->index].can_change) {
        *shape = (Shape){.kind = SHAPE_KEY, .key = key};
    } else if (evaluate_constant(shaper, ast, &shape->value)) {
        shape->kind = SHAPE_CONSTANT;
    } else if (depth < MOST_DEPTH) {
        shape->kind = kind_of(ast);
        shape->op = ast->op;
        shape->comparison = shape->kind == SHAPE_COMPARISON ? comparisons[ast->op] : COMPARE_EQ;
        for (size_t i = 0; shape->kind != SHAPE_OPAQUE && i < ast->child_count; i++) {
            shape->parts[i] = shape_of_part(shaper, ast->children[i], depth + 1);
        }
    }
    return shape;
}

const Shape *shape_of(const Grounding *grounding, Step step, const Expr *expr)
{
    Shaper shaper = {grounding, step, expr, grounding->world->env.arena};
    return shape_of_part(&shaper, expr->ast, 0);
}
