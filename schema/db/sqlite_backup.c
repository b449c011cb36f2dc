#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "schema/db/sqlite_connection.h"

static bool sync_path(const char *path)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    bool is_synced = file >= 0 && fsync(file) == 0;
    if (file >= 0) {
        close(file);
    }
    return is_synced;
}

/* The copy gets its name only when it is whole and on the disk, and never replaces another file. */
bool db_backup(Arena *arena, const char *from, const char *to, Error *error)
{
    const char *partial = string_format(arena, "%s.%ld.partial", to, (long)getpid());
    const char *slash = strrchr(to, '/');
    const char *folder = slash ? string_format(arena, "%.*s/", (int)(slash - to), to) : ".";
    Transaction copying = {.arena = arena};
    Rows rows = {0};
    if (db_is_url(from) || db_is_url(to)) {
        return error_set(error, arena, "invalid_location",
                         "this copies one SQLite file to another; for PostgreSQL use pg_dump");
    }
    if (access(to, F_OK) == 0) {
        return error_set(error, arena, "store_conflict", "%s exists already; choose a new name",
                         to);
    }
    copying.connection = sqlite_connect(&copying, from, SQLITE_OPEN_READONLY);
    if (copying.connection) {
        sqlite_execute(&copying, "VACUUM INTO $1", (Cell[]){cell_string(partial)}, 1, &rows);
        sqlite_disconnect(copying.connection);
    }
    if (!copying.failure &&
        !(sync_path(partial) && renameat2(AT_FDCWD, partial, AT_FDCWD, to, RENAME_NOREPLACE) == 0 &&
          sync_path(folder))) {
        transaction_fail(&copying, "store_unavailable", "%s cannot be written: %s", to,
                         strerror(errno));
    }
    unlink(partial);
    return !copying.failure || error_set(error, arena, copying.failure, "%s", copying.message);
}
