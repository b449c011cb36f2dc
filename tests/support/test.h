/*
 * What every test program shares. A program is one file that defines add_tests(); main() is here.
 * Tests run from the root of the checkout, each in a process of its own.
 */
#ifndef TESTS_SUPPORT_TEST_H
#define TESTS_SUPPORT_TEST_H

#include <check.h>

#include "abml/load/load.h"
#include "abml/value/json.h"

void add_tests(TCase *tests);

/* An arena that lasts until the test ends. */
Arena *test_arena(void);

/* Turns each ' into " and each ` into ', so that JSON reads well in C. */
const char *test_requote(const char *text);

/* Parses JSON that is written in that way. */
Value test_json(const char *text);

/* Loads a valid document. The version and an id are added if `yaml` does not begin with them. */
const Document *test_document(const char *yaml);

Text test_read_file(const char *path);

/* The paths that match a shell pattern, in order; there must be some. */
Strings test_find_files(const char *pattern);

#define assert_json(value, expected)                        \
    ck_assert_str_eq(json_text(test_arena(), (value)).data, \
                     json_text(test_arena(), test_json(expected)).data)

#define assert_contains(string, part) \
    ck_assert_msg(strstr((string), (part)), "no \"%s\" in \"%.1500s\"", (part), (string))

#endif
