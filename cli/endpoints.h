/* The options that map services to endpoints, which `serve` and `run` share. */
#ifndef CLI_ENDPOINTS_H
#define CLI_ENDPOINTS_H

#include "cli/command.h"
#include "service/service.h"

#define ENDPOINT_OPTIONS                                                                       \
    {"service", "NAME=URL", "Where service_call sends this service's calls; may be repeated"}, \
        {"service-timeout", "TIME", "How long a service may take to answer (default 10s)"},    \
    {                                                                                          \
        "service-max-body", "SIZE", "The largest answer of a service (default 1M)"             \
    }

/* Complains if they are not valid. */
bool endpoints_read(const Arguments *arguments, ServiceConfig *config);

#endif
