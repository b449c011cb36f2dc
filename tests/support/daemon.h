/* Starts the real binary ($GOAPD) on loopback with a database of its own, and talks to it. */
#ifndef TESTS_SUPPORT_DAEMON_H
#define TESTS_SUPPORT_DAEMON_H

#include <sys/types.h>

#include "tests/support/test.h"

typedef struct {
    const char *folder; /* Removed when the test ends. */
    const char *database;
    const char *log_path;
    const char *options; /* Further words for the shell, after `serve`. */
    const char *prelude; /* Shell commands to run first, such as `ulimit`; may be NULL. */
    const char *url;
    int port;
    pid_t pid;
} Daemon;

typedef struct {
    long status; /* 0 if there was no answer. */
    Text headers;
    Text body;
    Value json; /* Null if the body is not JSON. */
} Response;

/* A new folder that is removed when the test ends. */
const char *test_folder(void);

/* Writes a file, with any folders that it needs, and returns its path. */
const char *test_write_file(const char *folder, const char *name, Text bytes);

/*
 * Where to make a new database that is removed when the test ends: a file in `folder`, or, if
 * $GOAPD_TEST_POSTGRES is a server's URL without a path, an empty database on that server.
 */
const char *test_database(const char *folder);

/* A daemon that has not started yet. If it is running when the test ends, it must stop cleanly. */
Daemon *daemon_create(const char *options);

/* Creates one and starts it. */
Daemon *daemon_start(const char *options);

/* Starts it, again if need be, on the same database. */
void daemon_launch(Daemon *daemon);

void daemon_kill(Daemon *daemon);

/* Sends SIGTERM, and checks that it exits with 0, which sanitizers prevent if they saw anything. */
void daemon_stop(Daemon *daemon);

/* Safe on any thread that has its own arena. `headers` are lines separated by "\n", or NULL. */
Response http_send(Arena *arena, const Daemon *daemon, const char *method, const char *path,
                   Text body, const char *headers);

/* In these, ' in the body stands for ". The body is a format, and may be NULL. */
PRINTF_LIKE(4, 5)
Response daemon_call(const Daemon *daemon, const char *method, const char *path, const char *body,
                     ...);

/* Checks that the status is 2xx, and gives the JSON. */
Value response_ok(Response response);

#define daemon_get(daemon, path) response_ok(daemon_call((daemon), "GET", (path), NULL))
#define daemon_post(daemon, path, ...) \
    response_ok(daemon_call((daemon), "POST", (path), __VA_ARGS__))

/* Stores `yaml` as a document, after a version and this id. */
Value daemon_upload(const Daemon *daemon, const char *id, const char *yaml);

/* A connected socket, for tests that speak HTTP by hand. */
int daemon_connect(const Daemon *daemon);

/* Reads until what has arrived contains `end` or, if that is NULL, until the peer closes. */
const char *socket_read_until(int socket, const char *end);

/* Checks that the response is a problem with this status and code, and gives its detail. */
const char *assert_problem(Response response, long status, const char *code);

/* The part of a value at a path such as "steps.0.flow". In a list, "*" maps the rest over each
 * item. */
Value json_at(Value value, const char *path);

/* The `member` of each trace entry of this type in a reply's `trace`. */
Value trace_of(Value reply, const char *type, const char *member);

typedef struct {
    int status;
    const char *output; /* Standard output and standard error. */
} Outcome;

/* Runs a shell command in which `goapd` is the binary. */
PRINTF_LIKE(1, 2) Outcome shell(const char *format, ...);

#define TEXT(...) string_format(test_arena(), __VA_ARGS__)

#endif
