/* Any text as a template. What it prints must be valid UTF-8. */
#include <stdlib.h>

#include "tests/fuzz/evaluation.h"

void fuzz_one(Arena *arena, Text input)
{
    Diagnostics diagnostics = {.arena = arena};
    ExprCompiler compiler = {.arena = arena, .diagnostics = &diagnostics};
    if (utf8_valid_length(input) < input.length) {
        return;
    }
    const Template *template = template_compile(&compiler, input, (Position){"", 1, 1});
    Env env = fuzz_env(arena);
    Value value;
    if ((template == NULL) != (diagnostics.error_count > 0)) {
        abort();
    }
    if (template && template_evaluate(template, &env, &value) && value.type == VALUE_TEXT &&
        utf8_valid_length(value_as_text(value)) < value.length) {
        abort();
    }
}
