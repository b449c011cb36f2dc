/*
 * Finds the names that are one slip of the finger from a given one, without comparing every pair.
 * Two such names are the same once a letter is dropped from one or both, so each name is filed
 * under all of those shortened forms.
 *
 * Authors tell things apart on purpose by a digit (`slot1`), by a very short word (`pos.x`) or by a
 * word's first letter (`wood`, `food`). Those differences are not slips.
 */
#ifndef ABML_LINT_LOOKALIKES_H
#define ABML_LINT_LOOKALIKES_H

#include "abml/base/map.h"

typedef VEC(Name) Names;

/* Start one as `Lookalikes lookalikes = {.arena = arena}`. */
typedef struct {
    Arena *arena;
    Map forms;
    VEC(Names) filed;
} Lookalikes;

/* The name is borrowed. Past some tens of thousands, further names are ignored. */
void lookalikes_add(Lookalikes *lookalikes, Name name);

/* The added names that `name` may be a slip for. One may be listed more than once. */
Names lookalikes_find(const Lookalikes *lookalikes, Name name);

#endif
