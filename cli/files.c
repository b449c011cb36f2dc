#include "cli/files.h"

#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <sys/stat.h>
#include <unistd.h>

#include "abml/base/encoding.h"
#include "abml/base/limits.h"
#include "abml/value/json.h"
#include "cli/command.h"
#include "cli/print.h"

#define READ_BYTES ((size_t)64 << 10)

/* Far above any document or state, and it ends a read of something endless, such as /dev/zero. */
#define LARGEST_FILE (256 * MEBIBYTE)

bool file_read(Arena *arena, const char *path, Text *bytes)
{
    int file = string_is(path, "-") ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    Buffer buffer = {.arena = arena};
    char chunk[READ_BYTES];
    ssize_t length = -1;
    while (file >= 0 && buffer.length <= LARGEST_FILE &&
           (length = read(file, chunk, sizeof chunk)) > 0) {
        buffer_add(&buffer, (Text){chunk, (size_t)length});
    }
    int cause = length > 0 ? EFBIG : errno;
    if (file >= 0) {
        close(file);
    }
    *bytes = buffer_text(&buffer);
    errno = cause;
    return length == 0;
}

bool file_read_or_complain(Arena *arena, const char *path, Text *bytes)
{
    if (!file_read(arena, path, bytes)) {
        complain(EXIT_MISUSE, "cannot read %s: %s", path, strerror(errno));
        return false;
    }
    return true;
}

const char *folder_path(const Folder *folder, const char *path)
{
    bool is_relative = folder->root[0] != '\0' && path[0] != '/';
    return is_relative ? string_format(folder->arena, "%s/%s", folder->root, path) : path;
}

/* An import names a file, never a device or standard input. */
static bool read_from_folder(void *context, const char *path, Text *bytes)
{
    const Folder *folder = context;
    const char *full =
        string_is(path, "-") ? folder_path(folder, "./-") : folder_path(folder, path);
    struct stat status;
    return stat(full, &status) == 0 && S_ISREG(status.st_mode) &&
           file_read(folder->arena, full, bytes);
}

FileSource folder_source(Folder *folder)
{
    return (FileSource){read_from_folder, folder};
}

bool path_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static int compare_entries(const FTSENT **a, const FTSENT **b)
{
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

static void close_walk(void *walk)
{
    fts_close(walk);
}

bool folder_list(const Folder *folder, Strings *paths)
{
    char *roots[] = {(char *)folder_path(folder, "."), NULL};
    FTS *walk = access(roots[0], R_OK) == 0
                    ? fts_open(roots, FTS_LOGICAL | FTS_NOCHDIR, compare_entries)
                    : NULL;
    if (!walk) {
        return false;
    }
    arena_defer(folder->arena, close_walk, walk);
    for (FTSENT *entry; (entry = fts_read(walk));) {
        if (entry->fts_level > 0 && entry->fts_name[0] == '.') {
            fts_set(walk, entry, FTS_SKIP);
        } else if (entry->fts_info == FTS_F) {
            vec_push(folder->arena, paths,
                     string_copy(folder->arena, entry->fts_path + strlen(roots[0]) + 1));
        }
    }
    return true;
}

static bool is_yaml(const char *path, Text text)
{
    Text name = text_of(path);
    if (text_ends_with(name, ".yml") || text_ends_with(name, ".yaml")) {
        return true;
    }
    return !text_ends_with(name, ".json") && !char_in(text_at(text_trim(text), 0), "{[");
}

static bool parse_object(Arena *arena, const char *name, Text bytes, bool is_file, Value *object)
{
    Diagnostics diagnostics = {.arena = arena};
    Error error;
    Text text;
    bool is_decoded = encoding_decode(arena, name, bytes, &text, &diagnostics);
    if (is_decoded && is_file && is_yaml(name, text)) {
        const Node *root = yaml_read(arena, name, text, &diagnostics);
        *object = root ? node_to_value(arena, root) : value_null();
    } else if (is_decoded && !json_parse(arena, text, object, &error)) {
        error.at.file = name;
        report_error(&diagnostics, error.at, error.code, "%s", error.message);
    }
    print_diagnostics(stderr, &diagnostics,
                      &(Sources){.folder = {arena, ""}, .path = name, .bytes = bytes});
    return diagnostics.error_count == 0;
}

bool object_option_read(Arena *arena, const char *option, const char *argument, Value *object)
{
    *object = value_empty_object();
    if (!argument) {
        return true;
    }
    bool is_file = argument[0] == '@';
    const char *name = is_file ? argument + 1 : string_format(arena, "--%s", option);
    Text bytes = text_of(argument);
    if (!is_file && access(argument, R_OK) == 0) {
        complain(EXIT_MISUSE, "to read a file, write --%s @%s", option, argument);
        return false;
    }
    if ((is_file && !file_read_or_complain(arena, name, &bytes)) ||
        !parse_object(arena, name, bytes, is_file, object)) {
        return false;
    }
    if (object->type != VALUE_OBJECT) {
        complain(EXIT_MISUSE, "%s must hold an object such as {\"gold\": 5}, not %s", name,
                 value_describe(arena, *object));
    }
    return object->type == VALUE_OBJECT;
}
