/* JSON, numbers, paths and maps. */
#include <cjson/cJSON.h>
#include <locale.h>
#include <stdlib.h>

#include "tests/support/daemon.h"

static const char *const BAD_JSON[][2] = {
    {"{} x", "nothing after"},
    {"{\"a\": 1, \"a\": 2}", "'a' appears twice"},
    {"\"\xff\"", "not UTF-8"},
    {"\"\xed\xa0\x80\"", "not UTF-8"},
    {"\"\\ud800\"", "surrogate"},
    {"\"\\x\"", "no JSON escape"},
    {"\"a\tb\"", "control character"},
    {"{\"n\": 1e999}", "1e999 in 'n' is out of range"},
    {"9007199254740993", "send it as text"},
    {"007", "leading zero"},
    {"1.", "nothing after"},
    {"[1,]", "remove the comma"},
    {"{'a': 1}", "double quotes"},
    {"{“a”: 1}", "curly quotes"},
    {"{\"a\": yes}", "true, false and null"},
    {"// note\n{}", "no comments"},
    {"[", "the text ends here"},
};

START_TEST(what_is_not_json_is_refused)
{
    Value value;
    Error error;
    ck_assert(!json_parse(test_arena(), text_of(BAD_JSON[_i][0]), &value, &error));
    assert_contains(error.message, BAD_JSON[_i][1]);
}
END_TEST

START_TEST(every_double_survives_a_round_trip)
{
    Random random = {1};
    size_t changed = 0;
    for (int i = 0; i < 50000; i++) {
        uint64_t bits = random_next(&random);
        double number;
        memcpy(&number, &bits, sizeof number);
        number = i % 2 == 0 ? number : (double)(int64_t)(bits >> (bits % 64)) / pow(10, i % 9);
        if (!isfinite(number)) {
            continue;
        }
        Text text = json_text(test_arena(), value_number(number));
        cJSON *other = cJSON_Parse(text.data);
        Value back;
        Error error;
        changed += !json_parse(test_arena(), text, &back, &error) || back.number != number ||
                   other->valuedouble != number;
        cJSON_Delete(other);
    }
    ck_assert_uint_eq(changed, 0);
}
END_TEST

START_TEST(the_locale_changes_nothing)
{
    const char *folder = test_folder();
    Outcome made = shell("localedef -i de_DE -f UTF-8 %s/de_DE.UTF-8", folder);
    ck_assert_msg(made.status == 0, "%s", made.output);
    setenv("LOCPATH", folder, 1);
    ck_assert_ptr_nonnull(setlocale(LC_ALL, "de_DE.UTF-8"));
    ck_assert_str_eq(TEXT("%.1f", 0.5), "0,5");
    ck_assert_str_eq(json_text(test_arena(), test_json("[0.30000000000000004, 2.5e-9]")).data,
                     "[0.30000000000000004,2.5e-09]");
    setlocale(LC_ALL, "C");
}
END_TEST

static const struct {
    const char *text;
    DecimalParse outcome;
    Decimal value;
} DECIMALS[] = {
    {"-0.7", DECIMAL_EXACT, -700000},
    {"+.5e1", DECIMAL_EXACT, 5000000},
    {"1.0000000", DECIMAL_EXACT, 1000000},
    {"12e-6", DECIMAL_EXACT, 12},
    {"0.0000005", DECIMAL_ROUNDED, 1},
    {"-1e-9999", DECIMAL_ROUNDED, 0},
    {"9223372036854.775808", DECIMAL_OUT_OF_RANGE, 0},
    {"1e99999999999", DECIMAL_OUT_OF_RANGE, 0},
    {"1.2.3", DECIMAL_NOT_A_NUMBER, 0},
};

START_TEST(decimals_are_read_exactly)
{
    Decimal value = 0;
    ck_assert_int_eq(decimal_parse(text_of(DECIMALS[_i].text), &value), DECIMALS[_i].outcome);
    ck_assert_int_eq(value, DECIMALS[_i].value);
}
END_TEST

START_TEST(a_merge_patch_follows_the_rfc)
{
    Value original = test_json("{'a': {'b': 1, 'c': 2}, 'd': [1], 'e': 5, 'f': 6}");
    Object object = object_copy(test_arena(), original.object);
    object_merge_patch(
        test_arena(), &object,
        test_json("{'a': {'b': null, 'x': {'y': null}}, 'd': [null], 'e': {'z': 1}, 'f': null}")
            .object);
    assert_json(value_object(test_arena(), &object),
                "{'a': {'c': 2, 'x': {}}, 'd': [null], 'e': {'z': 1}}");
    assert_json(json_at(original, "a"), "{'b': 1, 'c': 2}");
}
END_TEST

START_TEST(a_map_keeps_its_order_through_growth_and_removal)
{
    Map map = {0};
    for (size_t i = 0; i < 1000; i++) {
        ck_assert_uint_eq(map_add(test_arena(), &map, name_of(TEXT("%0*zu", (int)(i % 20), i))), i);
    }
    map_remove(&map, 3);
    ck_assert_uint_eq(map_find(&map, name_of("003")), NOT_FOUND);
    for (size_t i = 4; i < 1000; i++) {
        ck_assert_uint_eq(map_find(&map, name_of(TEXT("%0*zu", (int)(i % 20), i))), i - 1);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, what_is_not_json_is_refused, 0, COUNT_OF(BAD_JSON));
    tcase_add_test(tests, every_double_survives_a_round_trip);
    tcase_add_test(tests, the_locale_changes_nothing);
    tcase_add_loop_test(tests, decimals_are_read_exactly, 0, COUNT_OF(DECIMALS));
    tcase_add_test(tests, a_merge_patch_follows_the_rfc);
    tcase_add_test(tests, a_map_keeps_its_order_through_growth_and_removal);
}
