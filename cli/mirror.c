#include "cli/mirror.h"

#include <errno.h>
#include <sys/stat.h>

#include "abml/base/random.h"
#include "abml/script/script.h"
#include "cli/command.h"
#include "cli/print.h"
#include "service/documents/upload.h"

/* Asking the files, rather than the kernel to tell us, also works on network and container mounts.
 */
static uint64_t sum_up(const Folder *folder, const Strings *paths)
{
    Random sum = {paths->count + 1};
    for (size_t i = 0; i < paths->count; i++) {
        struct stat status = {0};
        stat(folder_path(folder, paths->items[i]), &status);
        uint64_t facts[] = {name_of(paths->items[i]).hash, (uint64_t)status.st_size,
                            (uint64_t)status.st_ctim.tv_sec, (uint64_t)status.st_ctim.tv_nsec};
        for (size_t j = 0; j < COUNT_OF(facts); j++) {
            sum.state = random_next(&sum) ^ facts[j];
        }
    }
    return random_next(&sum);
}

static void announce(const Mirror *mirror, Sources *sources, const UploadFile *file)
{
    Json line;
    if (!file->has_changed) {
        return;
    }
    print_diagnostics(stderr, &file->warnings, sources);
    if (log_begin(mirror->log, sources->folder.arena, LOG_INFO, "document_loaded", &line)) {
        json_string(&line, "document", file->id);
        json_integer(&line, "revision", file->revision);
        json_string(&line, "path", file->path);
        log_end(&line);
    }
}

static bool store(const Mirror *mirror, Sources *sources, UploadFile *files, size_t count,
                  bool reports)
{
    Request request = request_create(mirror->service, sources->folder.arena);
    FileSource disk = folder_source(&sources->folder);
    Upload upload = {
        .files = {files, count, count}, .takes_over_paths = true, .local_files = &disk};
    if (upload_store(&request, &upload)) {
        for (size_t i = 0; i < count; i++) {
            announce(mirror, sources, &files[i]);
        }
        return true;
    }
    if (reports && request.diagnostics.error_count > 0) {
        print_diagnostics(stderr, &request.diagnostics, sources);
    } else if (reports) {
        complain(EXIT_NEGATIVE, "%s: %s", folder_path(&sources->folder, files[0].path),
                 request.error.message);
    }
    return false;
}

/*
 * Files are stored together, since a change may span several. If that fails, each is tried by
 * itself, so that one broken file holds up no other. Two files with one id would then overwrite
 * each other.
 */
static bool store_all(const Mirror *mirror, Sources *sources, UploadFile *files, size_t count)
{
    Arena *arena = sources->folder.arena;
    Map ids = {0};
    bool ok = true;
    if (store(mirror, sources, files, count, false)) {
        return true;
    }
    for (size_t i = 0; i < count; i++) {
        const char *id = file_preview(arena, files[i].bytes).id;
        if (id && !map_add_new(arena, &ids, name_of(id))) {
            complain(EXIT_NEGATIVE, "%s: another file has the id '%s' too",
                     folder_path(&sources->folder, files[i].path), id);
            ok = false;
        } else {
            ok = store(mirror, sources, &files[i], 1, true) && ok;
        }
    }
    return ok;
}

bool mirror_update(Mirror *mirror, Arena *arena)
{
    Sources sources = {.folder = {arena, mirror->root}};
    Strings paths = {0};
    VEC(UploadFile) files = {0};
    bool is_listed = folder_list(&sources.folder, &paths);
    int cause = errno;
    uint64_t seen = is_listed ? sum_up(&sources.folder, &paths) : 1;
    if (seen == mirror->seen) {
        return true;
    }
    mirror->seen = seen;
    if (!is_listed) {
        complain(EXIT_MISUSE, "cannot read %s: %s", mirror->root, strerror(cause));
        return false;
    }
    bool ok = true;
    for (size_t i = 0; i < paths.count; i++) {
        UploadFile file = {.path = paths.items[i], .is_document = !path_is_script(paths.items[i])};
        if (file.is_document && !upload_may_be_document(file.path)) {
            continue;
        }
        if (!file_read_or_complain(arena, folder_path(&sources.folder, file.path), &file.bytes)) {
            ok = false;
        } else if (!file.is_document || upload_is_document(arena, file.path, file.bytes)) {
            vec_push(arena, &files, file);
        }
    }
    return store_all(mirror, &sources, files.items, files.count) && ok;
}
