/*
 * Evaluates each line of tests/language/expressions/ and tests/language/templates/:
 *
 *     given JSON          the world state for the lines that follow
 *     TEXT  => JSON       gives this value
 *     TEXT  => error CODE fails in this way
 *
 * In a template, \n stands for a line break. The seed is 1, and it is 2030-03-09T18:05:07+01:00.
 */
#include "service/use_cases.h"
#include "tests/support/daemon.h"
#include "tests/support/in_process.h"

static Strings paths;

static Text with_line_breaks(Text text)
{
    Buffer out = {.arena = test_arena()};
    for (size_t i = 0; i < text.length; i++) {
        bool is_break = text_starts_with(text_from(text, i), "\\n");
        buffer_add_char(&out, (char)(is_break ? '\n' : text.data[i]));
        i += is_break;
    }
    return buffer_text(&out);
}

static const char *evaluate(Service *service, Text source, bool is_template, Text state)
{
    Json body = {.arena = test_arena()};
    json_begin_object(&body, NULL);
    json_value(
        &body, is_template ? "template" : "expression",
        value_text(is_template ? with_line_breaks(source) : text_copy(test_arena(), source)));
    json_raw(&body, "world_state", state);
    json_integer(&body, "seed", 1);
    json_string(&body, "now", "2030-03-09T18:05:07+01:00");
    json_end_object(&body);
    Value reply = test_handle(service, expressions_evaluate, NULL, buffer_text(&body));
    const char *code = value_member_string(reply, "code");
    return code ? TEXT("error %s", code)
                : json_text(test_arena(), value_member(reply, "value")).data;
}

START_TEST(each_line_gives_its_value)
{
    const char *path = paths.items[_i];
    Service *service = test_service();
    Buffer wrong = {.arena = test_arena()};
    Text state = text_of("{}");
    size_t cases = 0;
    for (Text rest = test_read_file(path), line; text_next_field(&rest, '\n', &line);) {
        size_t arrow = text_find(line, text_of(" => "), 0);
        if (text_starts_with(line, "given ")) {
            state = text_from(line, strlen("given "));
        } else if (line.length > 0 && line.data[0] != '#') {
            ck_assert_uint_ne(arrow, NOT_FOUND);
            Text source = text_trim(text_slice(line, 0, arrow));
            const char *found = evaluate(service, source, strstr(path, "templates"), state);
            if (!text_is(text_from(line, arrow + strlen(" => ")), found)) {
                buffer_format(&wrong, "\n%.*s, not %s", (int)line.length, line.data, found);
            }
            cases++;
        }
    }
    ck_assert_uint_gt(cases, 0);
    ck_assert_msg(wrong.length == 0, "%s:%.3000s", path, buffer_text(&wrong).data);
}
END_TEST

static const char *repeated(const char *part, size_t times)
{
    Buffer out = {.arena = test_arena()};
    for (size_t i = 0; i < times; i++) {
        buffer_add_string(&out, part);
    }
    return buffer_text(&out).data;
}

START_TEST(size_and_depth_are_bounded)
{
    static const char *const nestings[] = {
        "(", "[", "-", "1+", "a?b:", "a?", "f(", "forall x in y:", "a."};
    Service *service = test_service();
    for (size_t i = 0; i < COUNT_OF(nestings); i++) {
        Text source = text_of(TEXT("%sa", repeated(nestings[i], 4000)));
        ck_assert_str_eq(evaluate(service, source, false, text_of("{}")), "error expression_limit");
    }
    ck_assert_str_eq(evaluate(service, text_of(repeated("1", 70000)), false, text_of("{}")),
                     "error expression_limit");
    ck_assert_str_eq(evaluate(service, text_of(repeated("{% if a %}", 100)), true, text_of("{}")),
                     "error invalid_template");
    ck_assert_str_eq(evaluate(service, text_of(TEXT("length([%s])", repeated("x,", 5000))), false,
                              text_of("{}")),
                     "5000");
}
END_TEST

START_TEST(the_cache_never_confuses_two_texts)
{
    Service *service = test_service();
    for (int i = 0; i < 3000; i++) {
        Text source = text_of(TEXT("%d+1", i % 1500));
        ck_assert_str_eq(evaluate(service, source, false, text_of("{}")), TEXT("%d", i % 1500 + 1));
        ck_assert_str_eq(evaluate(service, source, i % 7 == 0, text_of("{}")),
                         i % 7 == 0 ? TEXT("\"%s\"", source.data) : TEXT("%d", i % 1500 + 1));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    paths = test_find_files("tests/language/*/*.txt");
    tcase_add_loop_test(tests, each_line_gives_its_value, 0, (int)paths.count);
    tcase_add_test(tests, size_and_depth_are_bounded);
    tcase_add_test(tests, the_cache_never_confuses_two_texts);
}
