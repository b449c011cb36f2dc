/*
 * Lint: what is legal in a document but probably not what its author meant.
 *
 * A document is never the whole story. The world state brings variables of its own, flows can be
 * run by name, and the caller raises signals. So each rule speaks only where the document itself
 * holds the evidence, and only about the root file's own text. docs/diagnostics.md describes the
 * rules for users.
 */
#ifndef ABML_LINT_LINT_H
#define ABML_LINT_LINT_H

#include "abml/load/load.h"

/*
 * Loads a document as document_load() does, and adds all that the loader and the rules find to
 * `diagnostics`, in order. Findings are warnings. They come along with load errors, except those
 * that an error could have caused. Warnings that a `# goapd: ignore CODE` comment covers are left
 * out. Time and memory are close to linear in the size of the document.
 */
void lint_source(Arena *arena, const char *path, Text bytes, const FileSource *files,
                 Diagnostics *diagnostics);

#endif
