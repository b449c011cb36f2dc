#include "abml/document/schedule.h"

#include <time.h>

#include "abml/value/time.h"

#define MINUTES_PER_DAY 1440

/* Every schedule that can fire at all does so within eight years: 29 February skips 2100. */
#define LONGEST_GAP_DAYS (8 * 366)

typedef struct {
    const char *title;
    int lowest;
    int highest;
    const char *names; /* Of the values from `lowest` up. */
} CronField;

static const CronField FIELDS[] = {
    {"minute", 0, 59, ""},
    {"hour", 0, 23, ""},
    {"day of the month", 1, 31, ""},
    {"month", 1, 12, "jan feb mar apr may jun jul aug sep oct nov dec"},
    {"day of the week", 0, 7, "sun mon tue wed thu fri sat"},
};

static const char *const SHORTHANDS[][2] = {
    {"@hourly", "0 * * * *"},  {"@daily", "0 0 * * *"},  {"@weekly", "0 0 * * 0"},
    {"@monthly", "0 0 1 * *"}, {"@yearly", "0 0 1 1 *"},
};

static bool parse_small_number(Text text, int *number)
{
    *number = 0;
    for (size_t i = 0; i < text.length; i++) {
        if (i == 2 || !char_is_digit(text.data[i])) {
            return false;
        }
        *number = *number * 10 + (text.data[i] - '0');
    }
    return text.length > 0;
}

static bool parse_clock(Text text, int *minute_of_day)
{
    Text rest = text_trim(text);
    Text hours_text;
    int hours;
    int minutes;
    if (!text_next_field(&rest, ':', &hours_text) || rest.length != 2 ||
        !parse_small_number(hours_text, &hours) || !parse_small_number(rest, &minutes)) {
        return false;
    }
    *minute_of_day = hours * 60 + minutes;
    return minutes < 60 && *minute_of_day <= MINUTES_PER_DAY;
}

bool time_range_parse(Text text, TimeRange *range)
{
    Text start;
    return text_next_field(&text, '-', &start) && text.data && parse_clock(start, &range->start) &&
           parse_clock(text, &range->end) && range->start < MINUTES_PER_DAY;
}

bool time_range_contains(TimeRange range, int64_t now, int64_t *opened)
{
    int64_t start = range.start * MS_PER_MINUTE;
    int minutes = range.end - range.start + (range.end <= range.start ? MINUTES_PER_DAY : 0);
    *opened = floor_divide(now - start, MS_PER_DAY) * MS_PER_DAY + start;
    return now < *opened + minutes * MS_PER_MINUTE;
}

static bool parse_value(const CronField *field, Text text, int *value)
{
    *value = field->lowest;
    for (Text rest = text_of(field->names), name; text_next_field(&rest, ' ', &name); ++*value) {
        char word[4] = {0};
        memcpy(word, name.data, name.length);
        if (name.length > 0 && text_is_ignoring_case(text, word)) {
            return true;
        }
    }
    return parse_small_number(text, value) && *value >= field->lowest && *value <= field->highest;
}

/* One of `*`, `5` or `1-5`, with an optional `/step`. A range such as `FRI-MON` wraps around. */
static bool parse_item(const CronField *field, Text item, uint64_t *bits)
{
    Text range;
    Text first_text;
    int first = field->lowest;
    int last = field->highest;
    int step = 1;
    if (!text_next_field(&item, '/', &range) ||
        (item.data && (!parse_small_number(item, &step) || step == 0))) {
        return false;
    }
    if (!text_is(range, "*") && !text_is(range, "?")) {
        if (!text_next_field(&range, '-', &first_text) || !parse_value(field, first_text, &first) ||
            (range.data && !parse_value(field, range, &last))) {
            return false;
        }
        last = range.data || item.data ? last : first;
    }
    int span = field->highest - field->lowest + 1;
    for (int value = first; value <= (last < first ? last + span : last); value += step) {
        *bits |= (uint64_t)1 << (value > field->highest ? value - span : value);
    }
    return true;
}

bool cron_parse(Arena *arena, Text text, Cron *cron, Error *error)
{
    uint64_t bits[COUNT_OF(FIELDS)] = {0};
    size_t count = 0;
    size_t open_day_fields = 0;
    for (size_t i = 0; i < COUNT_OF(SHORTHANDS); i++) {
        text = text_is(text, SHORTHANDS[i][0]) ? text_of(SHORTHANDS[i][1]) : text;
    }
    for (Text field; text_next_field(&text, ' ', &field);) {
        if (field.length == 0 || count++ >= COUNT_OF(FIELDS)) {
            continue;
        }
        const CronField *known = &FIELDS[count - 1];
        open_day_fields += (count == 3 || count == 5) && char_in(field.data[0], "*?");
        for (Text item; text_next_field(&field, ',', &item);) {
            if (!parse_item(known, item, &bits[count - 1])) {
                return error_set(error, arena, "invalid_schedule", "'%s' is no %s (%d to %d)",
                                 text_excerpt(arena, item), known->title, known->lowest,
                                 known->highest);
            }
        }
    }
    *cron =
        (Cron){bits[0], bits[1], bits[2], bits[3], bits[4] | bits[4] >> 7, open_day_fields == 0};
    return count == COUNT_OF(FIELDS) ||
           error_set(error, arena, "invalid_schedule",
                     "a schedule has five fields (minute, hour, day, month, weekday), not %zu",
                     count);
}

static bool has_bit(uint64_t bits, int64_t index)
{
    return (bits >> index & 1) != 0;
}

static bool allows_day(const Cron *cron, int64_t day)
{
    struct tm calendar;
    calendar_from_ms(day * MS_PER_DAY, &calendar);
    bool by_date = has_bit(cron->days, calendar.tm_mday);
    bool by_weekday = has_bit(cron->weekdays, calendar.tm_wday);
    return has_bit(cron->months, calendar.tm_mon + 1) &&
           (cron->either_day ? by_date || by_weekday : by_date && by_weekday);
}

bool cron_is_due(const Cron *cron, int64_t after, int64_t now)
{
    int64_t first = floor_divide(after, MS_PER_MINUTE) + 1;
    int64_t minute = floor_divide(now, MS_PER_MINUTE);
    for (int days = 0; minute >= first && days < LONGEST_GAP_DAYS; days++) {
        int64_t day = floor_divide(minute, MINUTES_PER_DAY);
        int64_t midnight = day * MINUTES_PER_DAY;
        for (bool is_allowed = allows_day(cron, day);
             is_allowed && minute >= midnight && minute >= first; minute--) {
            int64_t of_day = minute - midnight;
            if (has_bit(cron->hours, of_day / 60) && has_bit(cron->minutes, of_day % 60)) {
                return true;
            }
        }
        minute = midnight - 1;
    }
    return false;
}
