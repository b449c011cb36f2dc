/* The log: one JSON object a line on standard error, so that nothing a user sends can forge a line.
 */
#ifndef HTTP_LOG_H
#define HTTP_LOG_H

#include "abml/value/json.h"

typedef enum {
    LOG_INFO,
    LOG_WARN,
    LOG_ERROR,
    LOG_OFF,
} LogLevel;

typedef struct {
    LogLevel level; /* The lowest that is written. */
} Log;

bool log_level_parse(const char *name, LogLevel *level);

/* Begins a line, and returns false if its level is not written. Add members, then call log_end().
 */
bool log_begin(Log log, Arena *arena, LogLevel level, const char *event, Json *line);
void log_end(Json *line);

/* A line with just a message. */
void log_message(Log log, Arena *arena, LogLevel level, const char *event, const char *message);

#endif
