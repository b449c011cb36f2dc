#include "service/service.h"

#include <stdlib.h>
#include <unistd.h>

#include "abml/base/limits.h"
#include "schema/store/runs.h"
#include "service/core/clock.h"
#include "service/core/problem.h"
#include "service/core/state.h"
#include "service/runs/remote.h"
#include "service/use_cases.h"

/* What a request may use besides a search: room for the largest document, or run, and its reply. */
#define REQUEST_MEMORY (LIMIT_DOCUMENT_MEMORY + 512 * MEBIBYTE)

/* A client may repeat a request for this long, however briefly runs are kept. */
#define KEEP_RECEIPTS_US (MS_PER_DAY * US_PER_MS)

ServiceConfig service_config_default(void)
{
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
    return (ServiceConfig){
        .database = ":memory:",
        .database_connections = 16,
        .max_timeout_ms = 60 * MS_PER_SECOND,
        .search_memory = plan_options_default().max_memory,
        .table_memory = 512 * MEBIBYTE,
        .prepare_ms = 50,
        .batch_threads = cores > 0 ? (size_t)cores : 1,
        .keep_runs_ms = 7 * MS_PER_DAY,
        .call_timeout_ms = 10 * MS_PER_SECOND,
        .call_response_bytes = MEBIBYTE,
    };
}

static void close_service(void *resource)
{
    Service *service = resource;
    peers_stop(service->peers);
    catalog_destroy(&service->catalog);
    expression_cache_destroy(&service->expressions);
    db_close(service->db);
    pthread_mutex_destroy(&service->upload_lock);
    pthread_mutex_destroy(&service->listener_lock);
    free(service);
}

Service *service_open(Arena *arena, const ServiceConfig *config, Error *error)
{
    /* Children go latest first, so the service outlasts whatever is made in `arena` after it. */
    Arena *holder = arena_create_child(arena, 0);
    Service *service = calloc(1, sizeof *service);
    if (!service) {
        arena_fail(arena, ARENA_OUT_OF_MEMORY);
    }
    service->config = *config;
    service->tables.limit = config->table_memory;
    pthread_mutex_init(&service->upload_lock, NULL);
    pthread_mutex_init(&service->listener_lock, NULL);
    catalog_init(&service->catalog);
    expression_cache_init(&service->expressions);
    arena_defer(holder, close_service, service);
    if (config->endpoints.count > 0) {
        remote_init();
    }
    Arena *scratch = arena_create_child(arena, 0);
    service->db = db_open(scratch, config->database, config->database_connections, error);
    if (!service->db || !catalog_refresh(service, scratch, error)) {
        return NULL;
    }
    arena_destroy(scratch);
    if (db_is_shared(service->db) && !(service->peers = peers_start(service))) {
        arena_fail(arena, ARENA_OUT_OF_MEMORY);
    }
    return service;
}

void service_stop(Service *service)
{
    service->is_stopping = true;
}

typedef struct {
    int64_t before;
    int64_t receipts_before;
    bool has_more;
} Expiry;

static bool expire_some(Transaction *transaction, void *context)
{
    Expiry *expiry = context;
    expiry->has_more = store_expire(transaction, expiry->before, expiry->receipts_before);
    return true;
}

bool service_expire(Service *service, Arena *arena, Error *error)
{
    int64_t now = clock_wall_us();
    int64_t keep_us = service->config.keep_runs_ms * US_PER_MS;
    Expiry expiry = {keep_us > 0 ? now - keep_us : 0, now - KEEP_RECEIPTS_US, true};
    Arena *scratch = arena_create_child(arena, 0);
    while (expiry.has_more && !service->is_stopping) {
        arena_reset(scratch);
        if (db_write(service->db, scratch, expire_some, &expiry, error) == DB_FAILED) {
            return false;
        }
    }
    return true;
}

bool service_backup(Arena *arena, const char *database, const char *copy, Error *error)
{
    return db_backup(arena, database, copy, error);
}

bool service_migrate(Arena *arena, const char *from, const char *to, MigrationReporter *report,
                     void *context, Error *error)
{
    TableCounts counts;
    bool ok = db_transfer(arena, from, to, &counts, error);
    for (size_t i = 0; ok && i < counts.count; i++) {
        report(context, counts.items[i].name, counts.items[i].rows);
    }
    return ok;
}

const char *service_describe_database(Arena *arena, const char *database)
{
    return db_describe(arena, database);
}

void service_listen(Service *service, TraceListener *listener, void *context)
{
    pthread_mutex_lock(&service->listener_lock);
    service->listener = listener;
    service->listener_context = context;
    pthread_mutex_unlock(&service->listener_lock);
}

void service_notify_here(Service *service, const char *owner)
{
    pthread_mutex_lock(&service->listener_lock);
    if (service->listener) {
        service->listener(service->listener_context, owner);
    }
    pthread_mutex_unlock(&service->listener_lock);
}

void service_notify(Service *service, const char *owner)
{
    service_notify_here(service, owner);
    if (service->peers) {
        peers_tell(service->peers, owner);
    }
}

Request request_create(Service *service, Arena *arena)
{
    return (Request){
        .service = service,
        .arena = arena,
        .started_us = clock_monotonic_us(),
        .body = text_of(""),
        .status = 200,
        .media_type = "application/json",
        .reply = {.arena = arena},
        .diagnostics = {.arena = arena},
    };
}

bool request_read(Request *request, TransactionBody *body, void *context)
{
    return db_read(request->service->db, request->arena, body, context, &request->error) !=
           DB_FAILED;
}

DbOutcome request_write(Request *request, TransactionBody *body, void *context)
{
    return db_write(request->service->db, request->arena, body, context, &request->error);
}

typedef struct {
    Request *request;
    bool (*body)(Request *request, void *context);
    void *context;
    bool result;
} LockedCall;

static void call_locked(void *context)
{
    LockedCall *call = context;
    call->result = call->body(call->request, call->context);
}

bool request_with_upload_lock(Request *request, bool (*body)(Request *request, void *context),
                              void *context)
{
    LockedCall call = {request, body, context, false};
    pthread_mutex_lock(&request->service->upload_lock);
    ArenaStatus status = arena_protect(request->arena, call_locked, &call);
    pthread_mutex_unlock(&request->service->upload_lock);
    if (status != ARENA_OK) {
        arena_fail(request->arena, status);
    }
    return call.result;
}

typedef struct {
    Request *request;
    UseCase *use_case;
} Handling;

static void handle(void *context)
{
    const Handling *handling = context;
    Request *request = handling->request;
    if (!handling->use_case(request) && !request->is_deferred) {
        problem_reply(request);
    }
}

void service_handle(Request *request, UseCase *use_case)
{
    Arena *arena = request->arena;
    request->is_deferred = false;
    request->reply = (Json){.arena = arena};
    arena_set_limit(arena, request->service->config.search_memory + REQUEST_MEMORY);
    ArenaStatus status = arena_protect(arena, handle, &(Handling){request, use_case});
    arena_set_limit(arena, 0);
    if (status != ARENA_OK) {
        problem_reply_without_memory(request, status);
    }
}

bool health_check(Request *request)
{
    buffer_add_string(&request->reply, "{\"status\":\"ok\"}");
    return true;
}

static bool touch(Transaction *transaction, void *context)
{
    (void)context;
    return store_generation(transaction) >= 0;
}

bool readiness_check(Request *request)
{
    if (request->service->is_stopping) {
        return request_fail(request, "shutting_down", "the server is shutting down");
    }
    return request_read(request, touch, NULL) && health_check(request);
}

bool service_reserve_database(const char *database)
{
    return db_reserve(database);
}
