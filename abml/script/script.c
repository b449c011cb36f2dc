#include "abml/script/script.h"

#include "abml/base/unicode.h"
#include "abml/script/nms.h"
#include "abml/script/zai.h"

static bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && text_is_ignoring_case(text_of(dot), extension);
}

bool path_is_script_header(const char *path)
{
    return has_extension(path, ".zaih");
}

bool path_is_script(const char *path)
{
    return has_extension(path, ".nms") || has_extension(path, ".zai") ||
           path_is_script_header(path);
}

const char *script_id(Arena *arena, const char *path)
{
    const char *base = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    Text stem = {base, (size_t)(strrchr(base, '.') - base)};
    return text_is_name(stem) ? text_copy(arena, stem).data : "script";
}

const Node *script_translate(Arena *arena, const ScriptRequest *request, Diagnostics *diagnostics)
{
    const char *path = request->file.path;
    size_t earlier_errors = diagnostics->error_count;
    Position start = {path, 1, 1};
    if (path_is_script_header(path)) {
        report_error(diagnostics, start, "invalid_structure",
                     "a header is no program; use the .zai file that imports it");
        return NULL;
    }
    Tree *document = tree_map(arena, start);
    tree_put_text(document, "version", "2.0");
    tree_put_text(tree_put_map(document, "metadata"), "id", script_id(arena, path));
    (has_extension(path, ".nms") ? nms_translate : zai_translate)(request, document, diagnostics);
    return diagnostics->error_count == earlier_errors ? &document->node : NULL;
}
