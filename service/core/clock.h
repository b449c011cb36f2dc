/* The server's own time, and the ids made from it. None of this reaches a run's or an agent's
 * clock. */
#ifndef SERVICE_CORE_CLOCK_H
#define SERVICE_CORE_CLOCK_H

#include <stdint.h>

#include "abml/base/text.h"

#define US_PER_MS 1000

int64_t clock_monotonic_us(void);

/* Since 1970. */
int64_t clock_wall_us(void);

/* RFC 3339, to the millisecond. */
const char *clock_format(Arena *arena, int64_t wall_us);

uint64_t entropy_draw(void);

/* 24 hex digits that no other id has, and that sort by the time at which they were made. */
const char *id_create(Arena *arena);

#endif
