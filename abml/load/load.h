/* Loading: from the bytes of a file and its imports to a Document, or to diagnostics. */
#ifndef ABML_LOAD_LOAD_H
#define ABML_LOAD_LOAD_H

#include "abml/document/document.h"

/* Where imports come from. `read` returns false if there is no such file. */
typedef struct {
    bool (*read)(void *context, const char *path, Text *bytes);
    void *context;
} FileSource;

typedef struct {
    const char *id; /* NULL if the file has none, or is not YAML. */
    bool is_schema; /* It is an OpenAPI file. */
} FilePreview;

/* What a file says that it is, without judging the rest of it. */
FilePreview file_preview(Arena *arena, Text bytes);

/*
 * Loads the document in `bytes`, which is a script if `path` has a script's extension. Its imports
 * are relative to `path`. `files` may be NULL if there
 * are no others. Returns NULL if there were errors. The document is in `arena` and borrows nothing.
 */
const Document *document_load(Arena *arena, const char *path, Text bytes, const FileSource *files,
                              Diagnostics *diagnostics);

/*
 * As document_load(), but after errors it gives what could be read. Such a document has holes: it
 * is for analysis only, and must never be planned with or run.
 */
const Document *document_load_partly(Arena *arena, const char *path, Text bytes,
                                     const FileSource *files, Diagnostics *diagnostics);

/* The tree that document_load() would load: for a script, the ABML that it stands for. */
const Node *document_read_tree(Arena *arena, const char *path, Text bytes, const FileSource *files,
                               Diagnostics *diagnostics);

/*
 * Reads a goal that a request spells out, such as {"conditions": {"gold": ">= 5"}}. It may name
 * keys that the document does not. Returns NULL if there were errors.
 */
const Goal *goal_load(Arena *arena, const Document *document, Value goal, Diagnostics *diagnostics);

/* Removes "." and "x/.." from `path`, which is relative to the folder of the file `base`. */
const char *file_path_resolve(Arena *arena, const char *base, const char *path);

#endif
