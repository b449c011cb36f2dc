/* Cron schedules and event patterns. */
#include "tests/support/test.h"

/* 1 January 2030 is a Tuesday. */
static const struct {
    const char *schedule;
    const char *after;
    const char *first_due;
} SCHEDULES[] = {
    {"*/15 * * * *", "2030-01-01T00:15:00Z", "2030-01-01T00:30:00Z"},
    {"5,10 9-17/4 * * *", "2030-01-01T09:10:30Z", "2030-01-01T13:05:00Z"},
    {"0 9 * * FRI-MON", "2030-01-01T00:00:00Z", "2030-01-04T09:00:00Z"},
    {"0 0 * * 7", "2030-01-01T00:00:00Z", "2030-01-06T00:00:00Z"},
    {"0 0 20 * thu", "2030-01-01T00:00:00Z", "2030-01-03T00:00:00Z"},
    {"0 0 29 FEB *", "2096-03-01T00:00:00Z", "2104-02-29T00:00:00Z"},
    {"@daily", "1066-10-14T09:00:00Z", "1066-10-15T00:00:00Z"},
};

static int64_t ms_of(const char *text)
{
    Moment moment;
    ck_assert(moment_parse(text_of(text), &moment));
    return moment.ms;
}

START_TEST(a_schedule_is_due_from_its_next_minute_on)
{
    Cron cron;
    Error error;
    int64_t after = ms_of(SCHEDULES[_i].after);
    int64_t due = ms_of(SCHEDULES[_i].first_due);
    ck_assert(cron_parse(test_arena(), text_of(SCHEDULES[_i].schedule), &cron, &error));
    ck_assert(!cron_is_due(&cron, after, due - 1));
    ck_assert(cron_is_due(&cron, after, due));
    ck_assert(!cron_is_due(&cron, due, due + MS_PER_MINUTE));
}
END_TEST

START_TEST(impossible_times_are_refused)
{
    static const char *const schedules[] = {"60 * * * *",  "* * 0 * *",   "*/0 * * * *",
                                            "* * * * * *", "* * * * fry", ""};
    static const char *const moments[] = {"2030-02-29", "2030-01-01T24:00:00Z", "2030-1-1",
                                          "2030-01-01T00:00:00+1", "06:00"};
    Cron cron;
    Moment moment;
    Error error;
    for (size_t i = 0; i < COUNT_OF(schedules); i++) {
        ck_assert_msg(!cron_parse(test_arena(), text_of(schedules[i]), &cron, &error), "%s",
                      schedules[i]);
    }
    for (size_t i = 0; i < COUNT_OF(moments); i++) {
        ck_assert_msg(!moment_parse(text_of(moments[i]), &moment), "%s", moments[i]);
    }
}
END_TEST

START_TEST(a_star_stands_for_any_run_of_characters)
{
    ck_assert(event_matches("a.*", text_of("a.b.c")) && event_matches("*.c", text_of("a.b.c")));
    ck_assert(event_matches("a.*.c", text_of("a.b.c")) && event_matches("*", text_of("")));
    ck_assert(!event_matches("a.*", text_of("ab.c")) && !event_matches("a", text_of("aa")));
    ck_assert(!event_matches("ab*ba", text_of("aba")) && !event_matches("a.*", text_of("x.a.b")));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_schedule_is_due_from_its_next_minute_on, 0, COUNT_OF(SCHEDULES));
    tcase_add_test(tests, impossible_times_are_refused);
    tcase_add_test(tests, a_star_stands_for_any_run_of_characters);
}
