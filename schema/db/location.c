/*
 * Where a database is: a file's path, or a URL that may hold a password.
 *
 * A mistyped URL holds one just the same. So whatever looks like a URL is never taken for a path,
 * and one whose password libpq would take for part of a host's or a user's name never reaches it.
 */
#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "schema/db/engine.h"

#define SHAPE "postgres://USER:PASSWORD@HOST:PORT/DATABASE"

/* A server that has just been told to stop gets three seconds to do so. */
#define RESERVATION_TRIES 60
#define US_BETWEEN_TRIES 50000

bool db_is_url(const char *location)
{
    return strstr(location, "://") || strstr(location, "password=") ||
           text_starts_with(text_of(location), "postgres:") ||
           text_starts_with(text_of(location), "postgresql:");
}

/* A password whose host has been left out stands where a port would. */
static bool are_ports_numbers(Text hosts)
{
    for (Text host; text_next_field(&hosts, ',', &host);) {
        const char *colon = memrchr(host.data, ':', host.length);
        if (colon && !text_ends_with(host, "]") &&
            colon + 1 + strspn(colon + 1, "0123456789") != host.data + host.length) {
            return false;
        }
    }
    return true;
}

/* What follows the scheme, and the user if there is one. */
static const char *place_in(const char *url)
{
    const char *at = strrchr(url, '@');
    return at ? at + 1 : strstr(url, "://") + strlen("://");
}

const char *db_url_fault(const char *url)
{
    if (!text_starts_with(text_of(url), "postgres://") &&
        !text_starts_with(text_of(url), "postgresql://")) {
        return "a database is a file's path, or a URL such as " SHAPE;
    }
    const char *authority = strstr(url, "://") + strlen("://");
    const char *place = place_in(url);
    if (place != authority && place != authority + strcspn(authority, "@/?") + 1) {
        return "within a name or a password in a URL, write @ as %40, / as %2F and ? as %3F";
    }
    bool has_stray_parameter = strcspn(place, "=") < strcspn(place, "?");
    return are_ports_numbers((Text){place, strcspn(place, "/?")}) && !has_stray_parameter
               ? NULL
               : "a URL has the form " SHAPE "?NAME=VALUE";
}

const char *db_describe(Arena *arena, const char *location)
{
    if (!db_is_url(location)) {
        return location;
    }
    if (db_url_fault(location)) {
        return "(a malformed URL)";
    }
    const char *place = place_in(location);
    return string_format(arena, "postgres://%.*s", (int)strcspn(place, "?"), place);
}

/*
 * SQLite's own locks are of another kind, and do not meet this one. The file is never closed, since
 * that would drop those as well. Any trouble in opening it is left for SQLite to explain.
 */
bool db_reserve(const char *location)
{
    bool is_file = !db_is_url(location) && !string_is(location, ":memory:");
    int file = is_file ? open(location, O_RDONLY | O_CREAT | O_CLOEXEC, 0644) : -1;
    for (int tries = 0; file >= 0 && flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;) {
        if (++tries == RESERVATION_TRIES) {
            close(file);
            return false;
        }
        usleep(US_BETWEEN_TRIES);
    }
    return true;
}
