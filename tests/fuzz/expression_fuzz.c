/* Any text as an expression. Tracing must not change its value, which must be fit to send. */
#include <stdlib.h>

#include "tests/fuzz/evaluation.h"

void fuzz_one(Arena *arena, Text input)
{
    Diagnostics diagnostics = {.arena = arena};
    ExprCompiler compiler = {.arena = arena, .diagnostics = &diagnostics};
    const Expr *expr = utf8_valid_length(input) == input.length
                           ? expr_compile(&compiler, input, (Position){"", 1, 1})
                           : NULL;
    if (!expr) {
        return;
    }
    Env env = fuzz_env(arena);
    Env traced_env = env;
    Value value = value_null();
    Value traced = value_null();
    if (expr_evaluate(expr, &env, &value) !=
            expr_evaluate_traced(expr, &traced_env, &traced, &(Buffer){.arena = arena}) ||
        !value_equal(value, traced)) {
        abort();
    }
    fuzz_require_json(arena, json_text(arena, value));
}
