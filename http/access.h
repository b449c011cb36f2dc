/*
 * Who may do what.
 *
 * With API keys, each request needs one whose role is high enough. Without them, anything that can
 * reach the port is trusted, except a web page from another origin: its requests are told by their
 * Origin or, after DNS rebinding, by their Host.
 */
#ifndef HTTP_ACCESS_H
#define HTTP_ACCESS_H

#include "abml/base/error.h"

/* Each role includes those before it. */
typedef enum {
    ROLE_PUBLIC,
    ROLE_READ, /* Read, plan and evaluate. */
    ROLE_RUN,  /* Runs and agents. */
    ROLE_MANAGE,
} Role;

/* Keys are padded to this size, so that comparing takes the same time whatever their lengths. */
#define KEY_BYTES 256
#define SHORTEST_KEY 16

typedef struct {
    unsigned char secret[KEY_BYTES];
    Role role;
    const char *name; /* For the log. */
} ApiKey;

typedef struct {
    VEC(ApiKey) keys;
    Strings origins; /* Other origins whose pages may call, or "*". */
    Strings
        hosts; /* Names, besides localhost, by which a browser may reach a server without keys. */
    bool is_loopback;
} Access;

/*
 * Reads entries such as `run:KEY` or `run:KEY:name`, one a line or separated by commas. `#` starts
 * a comment. An error names `source` and the line, and never quotes it.
 */
bool access_add_keys(Arena *arena, Access *access, Text text, const char *source, Error *error);

/* A request's headers; NULL for those that it lacks. */
typedef struct {
    const char *host;
    const char *origin;
    const char *user_agent;
    const char *authorization;
    const char *api_key;
} Credentials;

/* Fails with `unauthorized`, `forbidden`, `foreign_origin` or `foreign_host`. `*key` may be NULL.
 */
bool access_check(Arena *arena, const Access *access, const Credentials *credentials, Role needed,
                  const ApiKey **key, Error *error);

/* Whether pages of this origin were allowed by the operator, and so get CORS headers. */
bool access_allows_origin(const Access *access, const char *origin);

#endif
