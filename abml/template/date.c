/* The `date` filter's formats: the C library's, apart from those that need the zone or Ruby has. */
#include <locale.h>
#include <stdlib.h>
#include <time.h>

#include "abml/template/filters.h"

static const char LIBRARY_CONVERSIONS[] = "aAbBcCdDeFgGhHIjklmMnpPrRStTuUVwWxXyY%";
static const char FLAGS[] = "-_0^:";

static void add_zone(Buffer *buffer, Moment moment, bool has_colon)
{
    int minutes = abs(moment.offset_minutes);
    buffer_format(buffer, "%c%02d%s%02d", moment.offset_minutes < 0 ? '-' : '+', minutes / 60,
                  has_colon ? ":" : "", minutes % 60);
}

static void add_by_library(Buffer *buffer, Moment moment, char flag, char conversion)
{
    struct tm calendar;
    char format[4] = {'%', flag, conversion};
    char text[64];
    if (!char_in(flag, "-_0^")) {
        format[1] = conversion;
        format[2] = '\0';
    }
    calendar_from_ms(moment_local_ms(moment), &calendar);
    locale_t c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!c_locale) {
        arena_fail(buffer->arena, ARENA_OUT_OF_MEMORY);
    }
    size_t length = strftime_l(text, sizeof text, format, &calendar, c_locale);
    freelocale(c_locale);
    buffer_add(buffer, (Text){text, length});
}

static bool add_conversion(Buffer *buffer, Moment moment, char flag, char conversion)
{
    int64_t seconds = floor_divide(moment.ms, MS_PER_SECOND);
    if (conversion == 's') {
        buffer_format(buffer, "%lld", (long long)seconds);
    } else if (conversion == 'L') {
        buffer_format(buffer, "%03d", (int)(moment.ms - seconds * MS_PER_SECOND));
    } else if (conversion == 'Z' && moment.offset_minutes == 0) {
        buffer_add_string(buffer, "UTC");
    } else if (conversion == 'z' || conversion == 'Z') {
        add_zone(buffer, moment, flag == ':' || conversion == 'Z');
    } else if (char_in(conversion, LIBRARY_CONVERSIONS)) {
        add_by_library(buffer, moment, flag, conversion);
    } else {
        return false;
    }
    return true;
}

void buffer_add_date(Buffer *buffer, Moment moment, Text format)
{
    for (size_t i = 0; i < format.length; i++) {
        char flag = text_at(format, i + 1);
        size_t conversion = i + 1 + char_in(flag, FLAGS);
        if (format.data[i] == '%' &&
            add_conversion(buffer, moment, flag, text_at(format, conversion))) {
            i = conversion;
        } else {
            buffer_add_char(buffer, format.data[i]);
        }
    }
}
