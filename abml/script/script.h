/*
 * Scripts: NM Script (.nms) and zai (.zai, with headers in .zaih).
 *
 * A front end turns a script into the tree that the equivalent ABML would be read into, with
 * positions that point into the script. The loader takes it from there, so a script has no
 * interpreter and nothing after the loader knows of these languages.
 *
 * A suspended run refers to its place by block address and index (action.h), and its script is
 * translated again when the run is resumed. What a statement is translated into is therefore part
 * of the stored format: never change the number, order or nesting of its actions, nor the names of
 * flows and variables. The .frozen files under tests/language/ hold it in place.
 */
#ifndef ABML_SCRIPT_SCRIPT_H
#define ABML_SCRIPT_SCRIPT_H

#include "abml/yaml/node.h"

typedef struct {
    const char *path; /* It must outlive the tree's positions. */
    Text bytes;
} ScriptFile;

typedef struct {
    ScriptFile file;
    bool is_imported; /* Its importer may call any scene, so none counts as unused. */

    /* Finds the header that `importer` names. Without one, it sets only the path and is false. */
    bool (*find_header)(void *context, const char *importer, const char *name, ScriptFile *header);
    void *context;
} ScriptRequest;

/* Whether the path is that of a script or a header. */
bool path_is_script(const char *path);

/* Whether it is that of a header, which only a .zai file gives a meaning. */
bool path_is_script_header(const char *path);

/* The id of the document that a script stands for: its file's name without the extension. */
const char *script_id(Arena *arena, const char *path);

/* Translates a script in any encoding that encoding.h knows. NULL after an error. */
const Node *script_translate(Arena *arena, const ScriptRequest *request, Diagnostics *diagnostics);

#endif
