/* For the targets that evaluate: a world with a value of each type, and little work left to do. */
#ifndef TESTS_FUZZ_EVALUATION_H
#define TESTS_FUZZ_EVALUATION_H

#include "abml/base/limits.h"
#include "abml/base/unicode.h"
#include "tests/fuzz/harness.h"

static inline Env fuzz_env(Arena *arena)
{
    static const char state[] =
        "{\"n\": 7.5, \"t\": \"zoë 🇳🇴\", \"b\": true, \"l\": [1, \"2\", null, [3]],"
        " \"o\": {\"a\": {\"b\": 1e300}}, \"w\": \"2030-01-01T00:00:00Z\"}";
    Scope *root = scope_create(arena, NULL, SCOPE_FLOW);
    Value value;
    Error error;
    json_parse(arena, text_of(state), &value, &error);
    root->variables = *value.object;
    Env env = env_create(arena, root);
    env.work = LIMIT_EVALUATION_WORK - 20000;
    return env;
}

#endif
