/*
 * The service: goapd's use cases, from a JSON request to a JSON reply. The HTTP server and the
 * command line are two ways into the same functions (use_cases.h). Any number of threads may call.
 */
#ifndef SERVICE_SERVICE_H
#define SERVICE_SERVICE_H

#include "abml/value/json.h"

typedef struct Service Service;

/* A name that `service_call` may use, and the endpoint that the operator means by it. */
typedef struct {
    const char *name;
    const char *url;
} Endpoint;

/* What the strings point to must outlive the service. */
typedef struct {
    const char *database; /* A SQLite file, or a PostgreSQL URL that other nodes may share. */
    size_t database_connections;
    int64_t max_timeout_ms;
    size_t search_memory;
    size_t table_memory;
    int64_t prepare_ms; /* What an upload may spend on tables that plans will want. */
    size_t batch_threads;
    int64_t keep_runs_ms; /* 0 keeps them for good. */

    VEC(Endpoint) endpoints;
    int64_t call_timeout_ms;
    size_t call_response_bytes;
} ServiceConfig;

/* The database is in memory. */
ServiceConfig service_config_default(void);

/*
 * Opens the database and compiles the stored documents. The service is closed with `arena`, by when
 * no request may be under way.
 */
Service *service_open(Arena *arena, const ServiceConfig *config, Error *error);

/* Makes searches and calls to services that are under way, or that start later, end promptly. */
void service_stop(Service *service);

/* Deletes what has outlived `keep_runs_ms`. Whoever runs the service calls this now and then. */
bool service_expire(Service *service, Arena *arena, Error *error);

/* Copies the database, which a server may have open, to a file that does not exist yet. */
bool service_backup(Arena *arena, const char *database, const char *copy, Error *error);

/* Told how many rows of each table have been copied. */
typedef void MigrationReporter(void *context, const char *table, size_t rows);

/* Copies everything in a SQLite file that is not being served into a database that is empty. */
bool service_migrate(Arena *arena, const char *from, const char *to, MigrationReporter *report,
                     void *context, Error *error);

/* A database's path, or its URL without the password. Only this may be shown or logged. */
const char *service_describe_database(Arena *arena, const char *database);

/* Two servers on one file would miss each other's uploads. Returns false if one is there already.
 */
bool service_reserve_database(const char *database);

/*
 * Told, after the commit, of each trace that has grown or ended, on this node or another. `owner`
 * is as in "runs/ID", or NULL if it may have been any.
 */
typedef void TraceListener(void *context, const char *owner);

/* There is one listener, or NULL. Once this returns, the one before is not called again. */
void service_listen(Service *service, TraceListener *listener, void *context);

/* Start one with request_create(), and fill in what the use case reads. */
typedef struct {
    Service *service;
    Arena *arena;
    int64_t started_us; /* On the monotonic clock; deadlines count from here. */

    Text body;
    const char *id;   /* Of the document, run or agent that it is about. */
    const char *name; /* Of the goal or action within that. */
    Object query;     /* Text by name. */
    const char *idempotency_key;
    const char *if_match;

    /*
     * A hurried request is on a thread that others are waiting for. If it turns out to need the
     * disk or more than a moment, it comes back `is_deferred`, to be handled again without the
     * hurry.
     */
    bool is_hurried;
    bool is_deferred;
    int64_t searched_us;

    int status;
    const char *media_type;
    Json reply;
    int64_t revision; /* Of the document that the reply describes; otherwise 0. */

    Error error;
    Diagnostics diagnostics;
    Text trace; /* How far a traced evaluation came before the error. */
} Request;

/* Returns false after setting the request's error. */
typedef bool UseCase(Request *request);

/* `arena` should be a root that nothing else uses meanwhile. This allocates nothing. */
Request request_create(Service *service, Arena *arena);

/* Calls the use case. Unless it is deferred the request then has its reply, which may be a problem.
 */
void service_handle(Request *request, UseCase *use_case);

/* Sets the request's error and is false. The code decides the status; see problem.c. */
#define request_fail(request, ...) error_set(&(request)->error, (request)->arena, __VA_ARGS__)

#endif
