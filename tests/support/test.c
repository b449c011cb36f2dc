#include "tests/support/test.h"

#include <errno.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

/* Only a guard against hangs: no test measures time. */
#define TIMEOUT_SECONDS 300

static Arena *shared_arena;

Arena *test_arena(void)
{
    if (!shared_arena) {
        shared_arena = arena_create();
    }
    return shared_arena;
}

const char *test_requote(const char *text)
{
    char *copy = arena_copy(test_arena(), text, strlen(text) + 1, 1);
    for (char *quote = copy; (quote = strpbrk(quote, "'`")); quote++) {
        *quote = *quote == '`' ? '\'' : '"';
    }
    return copy;
}

Value test_json(const char *text)
{
    const char *copy = test_requote(text);
    Value value;
    Error error;
    if (!json_parse(test_arena(), text_of(copy), &value, &error)) {
        ck_abort_msg("%s in %.500s", error.message, copy);
    }
    return value;
}

const Document *test_document(const char *yaml)
{
    Arena *arena = test_arena();
    Diagnostics diagnostics = {.arena = arena};
    if (!text_starts_with(text_of(yaml), "version")) {
        yaml = string_format(arena, "version: \"2.0\"\nmetadata: { id: test }\n%s", yaml);
    }
    const Document *document = document_load(arena, "test.yml", text_of(yaml), NULL, &diagnostics);
    for (size_t i = 0; i < diagnostics.list.count; i++) {
        const Diagnostic *found = &diagnostics.list.items[i];
        if (found->severity == SEVERITY_ERROR) {
            ck_abort_msg("line %u: %s", found->at.line, found->message);
        }
    }
    return document;
}

Text test_read_file(const char *path)
{
    Buffer buffer = {.arena = test_arena()};
    char chunk[4096];
    FILE *file = fopen(path, "rb");
    if (!file) {
        perror(path);
        exit(EXIT_FAILURE);
    }
    for (size_t length; (length = fread(chunk, 1, sizeof chunk, file)) > 0;) {
        buffer_add(&buffer, (Text){chunk, length});
    }
    fclose(file);
    return buffer_text(&buffer);
}

Strings test_find_files(const char *pattern)
{
    Strings paths = {0};
    glob_t found;
    if (glob(pattern, 0, NULL, &found) != 0) {
        fprintf(stderr, "no files match %s\n", pattern);
        exit(EXIT_FAILURE);
    }
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *path = string_copy(test_arena(), found.gl_pathv[i]);
        vec_push(test_arena(), &paths, path);
    }
    globfree(&found);
    return paths;
}

static void release_everything(void)
{
    arena_reset(test_arena());
}

int main(void)
{
    Suite *suite = suite_create(program_invocation_short_name);
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, TIMEOUT_SECONDS);
    tcase_add_checked_fixture(tests, NULL, release_everything);
    add_tests(tests);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
