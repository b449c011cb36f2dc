/* Takes the place of postgres/ in a build without libpq. */
#include "schema/db/engine.h"

Db *postgres_open(Arena *arena, const char *url, size_t connections, Error *error)
{
    (void)url;
    (void)connections;
    error_format(error, arena, "invalid_location",
                 "this goapd was built without PostgreSQL; install libpq 14 or later (libpq-dev on "
                 "Debian) and run make again");
    return NULL;
}
