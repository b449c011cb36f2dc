#include "abml/load/loader.h"
#include "abml/script/script.h"

const char *file_path_resolve(Arena *arena, const char *base, const char *path)
{
    const char *folder_end = path[0] == '/' ? NULL : strrchr(base, '/');
    Buffer joined = {.arena = arena};
    buffer_add(&joined, (Text){base, folder_end ? (size_t)(folder_end + 1 - base) : 0});
    for (const char *c = path; *c; c++) {
        buffer_add_char(&joined, (char)(*c == '\\' ? '/' : *c));
    }

    Texts parts = {0};
    for (Text rest = buffer_text(&joined), part; text_next_field(&rest, '/', &part);) {
        if (text_is(part, "..") && parts.count > 0 && !text_is(vec_last(&parts), "..")) {
            parts.count--;
        } else if (part.length > 0 && !text_is(part, ".")) {
            vec_push(arena, &parts, part);
        }
    }
    Buffer resolved = {.arena = arena};
    for (size_t i = 0; i < parts.count; i++) {
        buffer_add_string(&resolved, i > 0 || joined.data[0] == '/' ? "/" : "");
        buffer_add(&resolved, parts.items[i]);
    }
    return buffer_text(&resolved).data;
}

/* Reads a file once, and returns its place in `loader->files`. */
static size_t find_file(Loader *loader, const char *importer, const char *path)
{
    SourceFile file = {.path = file_path_resolve(loader->arena, importer, path)};
    size_t place = map_add(loader->arena, &loader->document->files, name_of(file.path));
    if (place == loader->files.count) {
        file.exists =
            loader->source && loader->source->read(loader->source->context, file.path, &file.bytes);
        vec_push(loader->scratch, &loader->files, file);
    }
    return place;
}

static bool find_header(void *context, const char *importer, const char *name, ScriptFile *header)
{
    Loader *loader = context;
    size_t place = find_file(loader, importer, name);
    SourceFile file = loader->files.items[place];
    *header = (ScriptFile){file.path, file.bytes};
    return file.exists;
}

const Node *load_tree(Loader *loader, const char *path, Text bytes, bool is_imported)
{
    ScriptRequest request = {{path, bytes}, is_imported, find_header, loader};
    return path_is_script(path) ? script_translate(loader->scratch, &request, loader->diagnostics)
                                : yaml_read(loader->scratch, path, bytes, loader->diagnostics);
}

SourceFile load_file(Loader *loader, const char *importer, const char *path)
{
    size_t place = find_file(loader, importer, path);
    SourceFile file = loader->files.items[place];
    if (file.exists && !file.is_parsed) {
        file.root = load_tree(loader, file.path, file.bytes, true);
        file.is_parsed = true;
        loader->files.items[place] = file;
    }
    return file;
}

const Node *document_read_tree(Arena *arena, const char *path, Text bytes, const FileSource *files,
                               Diagnostics *diagnostics)
{
    Loader loader = {.arena = arena,
                     .scratch = arena,
                     .diagnostics = diagnostics,
                     .document = arena_new(arena, Document),
                     .source = files};
    return load_tree(&loader, path, bytes, false);
}
