#include "tests/support/mixed_load.h"

#include <stdio.h>

/* In revision N, everything that a plan or a run shows is N, and half of it comes from an import.
 */
static const char *edition(Arena *arena, long long n)
{
    return string_format(arena,
                         "{\"files\": {\"main.yml\": \"{version: 2.0, metadata: {id: edition}, "
                         "imports: [{file: lib.yml}], goals: {g: {conditions: {n: %lld}}}}\","
                         "\"lib.yml\": \"{version: 2.0, metadata: {id: lib}, flows: {f: {"
                         "goap: {effects: {n: %lld}, cost: %lld}, actions: [{return: %lld}]}}}\"}}",
                         n, n, n, n);
}

static const char COUNTER[] =
    "events: [{ pattern: ping, handler: hear }]\n"
    "flows:\n"
    "  start: [{ count: { await: completion } }, { increment: document.n }, { goto: start }]\n"
    "  hear: [{ increment: document.heard }]\n"
    "  send:\n"
    "    triggers: [{ condition: '${peer}' }]\n"
    "    actions: [{ increment: document.sent }, { publish: { topic: ping, to: '${peer}' } }]\n";

static Response post(Arena *arena, const LoadClient *client, const char *path, const char *body)
{
    const char *key =
        string_format(arena, "Idempotency-Key: %lld", (long long)client->acknowledged);
    return http_send(arena, client->load->daemon, "POST", path, text_of(body), key);
}

/* Sends the client's next request, and says whether the answer, if there is one, is right. */
static bool send_next(Arena *arena, const LoadClient *client, Response *response)
{
    long long number = client->acknowledged + 1;
    switch (client->kind) {
    case LOAD_UPLOADS:
        *response = post(arena, client, "/v1/bundles", edition(arena, number + 1));
        return response->status == 200 &&
               value_member_integer(value_member(response->json, "items").list->items[0],
                                    "revision") == number + 1;
    case LOAD_PLANS:
        *response = post(arena, client, "/v1/plans",
                         "{\"document\": \"edition\", \"options\": {\"timeout_ms\": 60000}}");
        return response->status == 200 && value_equal(value_member(response->json, "cost"),
                                                      value_member(response->json, "revision"));
    case LOAD_RUNS:
        *response = post(arena, client, "/v1/runs",
                         "{\"document\": \"edition\", \"options\": {\"timeout_ms\": 60000}}");
        return response->status == 201 && value_equal(value_member(response->json, "result"),
                                                      value_member(response->json, "revision"));
    case LOAD_RESUMES:
        *response = post(arena, client, string_format(arena, "%s/resume", client->load->run_path),
                         string_format(arena, "{\"wait\": \"w%lld\"}", number));
        return value_member_integer(value_member(response->json, "world_state"), "n") == number;
    default:
        *response = post(arena, client, "/v1/ticks",
                         "{\"ticks\": [{\"agent\": \"b\"}, {\"agent\": \"a\"}]}");
        return response->status == 200;
    }
}

static void *run_client(void *context)
{
    LoadClient *client = context;
    Arena *arena = arena_create();
    for (Response response; client->acknowledged < client->until; client->acknowledged++) {
        if (!send_next(arena, client, &response)) {
            if (response.status != 0) {
                snprintf(client->fault, sizeof client->fault, "%ld %s", response.status,
                         response.body.data);
            }
            break;
        }
        arena_reset(arena);
    }
    arena_destroy(arena);
    return NULL;
}

MixedLoad *mixed_load_create(const Daemon *daemon)
{
    MixedLoad *load = arena_new(test_arena(), MixedLoad);
    load->daemon = daemon;
    daemon_post(daemon, "/v1/bundles", "%s", edition(test_arena(), 1));
    daemon_upload(daemon, "counter", COUNTER);
    load->run_path =
        TEXT("/v1/runs/%s",
             value_member_string(daemon_post(daemon, "/v1/runs", "{'document': 'counter'}"), "id"));
    response_ok(daemon_call(daemon, "PUT", "/v1/agents/a",
                            "{'document': 'counter', 'world_state': {'peer': 'b'}}"));
    response_ok(daemon_call(daemon, "PUT", "/v1/agents/b", "{'document': 'counter'}"));
    return load;
}

void mixed_load_start(MixedLoad *load, int64_t more)
{
    for (LoadKind kind = LOAD_UPLOADS; kind < LOAD_KINDS; kind++) {
        LoadClient *client = &load->clients[kind];
        client->load = load;
        client->kind = kind;
        client->until = client->acknowledged + more;
        ck_assert_int_eq(pthread_create(&client->thread, NULL, run_client, client), 0);
    }
}

void mixed_load_join(MixedLoad *load)
{
    for (LoadKind kind = LOAD_UPLOADS; kind < LOAD_KINDS; kind++) {
        pthread_join(load->clients[kind].thread, NULL);
        ck_assert_msg(load->clients[kind].fault[0] == '\0', "client %d got %s", kind,
                      load->clients[kind].fault);
    }
}

static int64_t stored(const MixedLoad *load, const char *path, const char *member)
{
    return (int64_t)json_at(daemon_get(load->daemon, path), member).number;
}

void mixed_load_verify(MixedLoad *load)
{
    const LoadClient *clients = load->clients;
    int64_t runs = 0;
    mixed_load_start(load, 1);
    mixed_load_join(load);
    for (const char *cursor = ""; cursor;) {
        Value page = daemon_get(load->daemon,
                                TEXT("/v1/runs?document=edition&limit=1000&cursor=%s", cursor));
        runs += (int64_t)json_at(page, "items").list->count;
        cursor = value_member_string(page, "next_cursor");
    }
    ck_assert_int_eq(runs, clients[LOAD_RUNS].acknowledged);
    ck_assert_int_eq(stored(load, "/v1/documents/edition", "revision"),
                     clients[LOAD_UPLOADS].acknowledged + 1);
    ck_assert_int_eq(stored(load, load->run_path, "world_state.n"),
                     clients[LOAD_RESUMES].acknowledged);
    ck_assert_int_eq(stored(load, "/v1/agents/a", "world_state.sent"),
                     clients[LOAD_TICKS].acknowledged);
    ck_assert_int_eq(stored(load, "/v1/agents/b", "world_state.heard"),
                     clients[LOAD_TICKS].acknowledged - 1);
}
