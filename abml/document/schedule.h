/*
 * The times in triggers: daily windows and cron schedules. All times here are readings of the
 * game's wall clock, in milliseconds since it read 1970-01-01 00:00.
 */
#ifndef ABML_DOCUMENT_SCHEDULE_H
#define ABML_DOCUMENT_SCHEDULE_H

#include "abml/base/error.h"

/* From `start` up to `end`, in minutes of the day. It crosses midnight if `end` is not later. */
typedef struct {
    int start;
    int end;
} TimeRange;

/* Reads "22:00-06:00". */
bool time_range_parse(Text text, TimeRange *range);

/* Whether `now` is within the range, and if so when that day's window opened. */
bool time_range_contains(TimeRange range, int64_t now, int64_t *opened);

/* One bit for each value that a field allows. */
typedef struct {
    uint64_t minutes;
    uint64_t hours;
    uint64_t days;
    uint64_t months;
    uint64_t weekdays;
    bool either_day; /* Both day fields are restricted, so cron wants only one to match. */
} Cron;

/* Reads five fields with lists, ranges, steps and English names, or `@daily` and its like. */
bool cron_parse(Arena *arena, Text text, Cron *cron, Error *error);

/* Whether a scheduled minute begins later than `after` and no later than `now`. */
bool cron_is_due(const Cron *cron, int64_t after, int64_t now);

#endif
