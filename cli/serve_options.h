/* What `goapd serve` is told, from its options and the environment. */
#ifndef CLI_SERVE_OPTIONS_H
#define CLI_SERVE_OPTIONS_H

#include "cli/command.h"
#include "http/server.h"

extern const Option SERVE_OPTIONS[];

typedef struct {
    const char *host;
    size_t port;
    bool may_be_public;
    const char *folder; /* To load, or NULL. */
    bool watches;
    ServiceConfig service;
    ServerConfig server;
} ServeSettings;

/* Complains if they are not valid. */
bool serve_settings_read(const Arguments *arguments, ServeSettings *settings);

#endif
