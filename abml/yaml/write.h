/* Writes a tree as YAML, which yaml_read() reads back as the same tree but for its positions. */
#ifndef ABML_YAML_WRITE_H
#define ABML_YAML_WRITE_H

#include "abml/yaml/node.h"

/* `root` is a map. A plain scalar must be a number, a boolean or null. */
Text yaml_write(Arena *arena, const Node *root);

#endif
