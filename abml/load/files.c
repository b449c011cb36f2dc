#include "abml/load/loader.h"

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

SourceFile load_file(Loader *loader, const char *importer, const char *path)
{
    SourceFile file = {.path = file_path_resolve(loader->arena, importer, path)};
    size_t place = map_add(loader->arena, &loader->document->files, name_of(file.path));
    if (place < loader->files.count) {
        return loader->files.items[place];
    }
    Text bytes;
    file.exists =
        loader->source && loader->source->read(loader->source->context, file.path, &bytes);
    if (file.exists) {
        file.root = yaml_read(loader->scratch, file.path, bytes, loader->diagnostics);
    }
    vec_push(loader->scratch, &loader->files, file);
    return file;
}
