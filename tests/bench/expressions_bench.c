/*
 * Expressions per second, beside Lua 5.4, on six patterns that game documents use. Each side
 * compiles once, reads the same variables by name, and is called from C once for each evaluation.
 */
#include <lauxlib.h>
#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "abml/expr/expr.h"
#include "abml/value/json.h"

#define EVALUATIONS 500000
#define ROUNDS 9

static const char STATE[] =
    "{\"npc\": {\"inventory\": {\"items\": [{\"properties\": {\"weight\": 2.5}}]},"
    "           \"relationship\": {\"p1\": {\"title\": \"friend\"}}},"
    " \"player\": {\"id\": \"p1\"}, \"level\": 12, \"reputation\": 0.8, \"is_banned\": false,"
    " \"base\": 10, \"modifier\": 1.5, \"target\": -4.5, \"weapon\": {\"range\": 6},"
    " \"capability\": {\"damage\": 30}, \"opportunity\": {\"exposure\": 0.75},"
    " \"luck_roll\": 0.5, \"variance\": 4}";

/* ABML has no functions of the game's own, so the call is to `abs` on both sides. */
static const struct {
    const char *title;
    const char *abml;
    const char *lua;
} PATTERNS[] = {
    {"deep path", "npc.inventory.items[0].properties.weight",
     "return npc.inventory.items[1].properties.weight"},
    {"null-safe chain", "npc?.relationship[player.id]?.title ?? 'stranger'",
     "local n = npc; local r = n and n.relationship[player.id]; return r and r.title or "
     "'stranger'"},
    {"comparisons", "level >= 10 && reputation > 0.5 && !is_banned",
     "return level >= 10 and reputation > 0.5 and not is_banned"},
    {"arithmetic", "base * modifier * modifier", "return base * modifier * modifier"},
    {"function call", "abs(target) < weapon.range", "return abs(target) < weapon.range"},
    {"combat formula", "(capability.damage * opportunity.exposure) + (luck_roll * variance)",
     "return (capability.damage * opportunity.exposure) + (luck_roll * variance)"},
};

static void push_value(lua_State *lua, Value value)
{
    if (value.type == VALUE_LIST || value.type == VALUE_OBJECT) {
        lua_newtable(lua);
    } else if (value.type == VALUE_TEXT) {
        lua_pushstring(lua, value.string);
    } else if (value.type == VALUE_BOOL) {
        lua_pushboolean(lua, value.boolean);
    } else {
        lua_pushnumber(lua, value.number);
    }
    for (size_t i = 0; i < value_items(value).count; i++) {
        push_value(lua, value.list->items[i]);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
    for (size_t i = 0; i < value_members(value)->names.count; i++) {
        push_value(lua, value.object->values[i]);
        lua_setfield(lua, -2, value.object->names.names[i].data);
    }
}

/* Leaves the compiled chunk on the stack, with the state as its globals. */
static void load_in_lua(lua_State *lua, const char *source, Value state)
{
    luaL_loadstring(lua, source);
    push_value(lua, state);
    lua_getglobal(lua, "math");
    lua_getfield(lua, -1, "abs");
    lua_setfield(lua, -3, "abs");
    lua_pop(lua, 1);
    lua_setupvalue(lua, -2, 1);
}

static bool agree(lua_State *lua, const Expr *expr, Env *env)
{
    Value value;
    if (!expr || !expr_evaluate(expr, env, &value)) {
        return false;
    }
    lua_pushvalue(lua, -1);
    lua_call(lua, 0, 1);
    push_value(lua, value);
    bool is_equal = lua_compare(lua, -1, -2, LUA_OPEQ);
    lua_pop(lua, 2);
    return is_equal;
}

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static double rate_of_goapd(const Expr *expr, Env *env)
{
    double start = cpu_seconds();
    Value value;
    for (int i = 0; i < EVALUATIONS; i++) {
        expr_evaluate(expr, env, &value);
    }
    return EVALUATIONS / (cpu_seconds() - start);
}

static double rate_of_lua(lua_State *lua)
{
    double start = cpu_seconds();
    for (int i = 0; i < EVALUATIONS; i++) {
        lua_pushvalue(lua, -1);
        lua_call(lua, 0, 1);
        lua_pop(lua, 1);
    }
    return EVALUATIONS / (cpu_seconds() - start);
}

int main(void)
{
    Arena *arena = arena_create();
    ExprCompiler compiler = {.arena = arena, .diagnostics = &(Diagnostics){.arena = arena}};
    lua_State *lua = luaL_newstate();
    Value state;
    Error error;
    luaL_openlibs(lua);
    json_parse(arena, text_of(STATE), &state, &error);
    Scope root = {.variables = *state.object};
    Env env = env_create(arena, &root);
    printf("\nExpressions, millions of evaluations per second (best of %d rounds)\n\n", ROUNDS);
    printf("| Pattern | goapd | %s | Ratio |\n|---|--:|--:|--:|\n", LUA_RELEASE);
    for (size_t i = 0; i < COUNT_OF(PATTERNS); i++) {
        const Expr *expr = expr_compile(&compiler, text_of(PATTERNS[i].abml), (Position){0});
        double ours = 0;
        double theirs = 0;
        load_in_lua(lua, PATTERNS[i].lua, state);
        if (!agree(lua, expr, &env)) {
            fprintf(stderr, "goapd and Lua disagree on the %s\n", PATTERNS[i].title);
            return EXIT_FAILURE;
        }
        for (int round = 0; round < ROUNDS; round++) {
            ours = fmax(ours, rate_of_goapd(expr, &env));
            theirs = fmax(theirs, rate_of_lua(lua));
        }
        printf("| %s | %.1f | %.1f | %.2f |\n", PATTERNS[i].title, ours / 1e6, theirs / 1e6,
               ours / theirs);
    }
    lua_close(lua);
    arena_destroy(arena);
    return EXIT_SUCCESS;
}
