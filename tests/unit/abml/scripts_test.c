/* Scripts that cannot be read, and where they say so. tests/language/ has those that can. */
#include "abml/base/limits.h"
#include "abml/lint/lint.h"
#include "tests/support/daemon.h"

static bool read_header(void *context, const char *path, Text *bytes)
{
    (void)context;
    *bytes = text_of(string_is(path, "skills.zaih") ? "context { }\nskill S() { }" : "context {");
    return !string_is(path, "absent.zaih");
}

/* Every diagnostic, each as "file:line:column code: message". */
static const char *diagnose(const char *path, Text source)
{
    Diagnostics diagnostics = {.arena = test_arena()};
    Buffer lines = {.arena = test_arena()};
    lint_source(test_arena(), path, source, &(FileSource){read_header, NULL}, &diagnostics);
    for (size_t i = 0; i < diagnostics.list.count; i++) {
        const Diagnostic *found = &diagnostics.list.items[i];
        buffer_format(&lines, "%s%s:%u:%u %s: %s", i > 0 ? "\n" : "", found->at.file,
                      found->at.line, found->at.column, found->code, found->message);
    }
    return buffer_text(&lines).data;
}

/* A path, its source, in which ' stands for " and ` for ', and the diagnostics. */
static const char *const CASES[][3] = {
    {"a.nms", "", "a.nms:1:1 invalid_script: a script needs a scene"},
    {"a.nms", "say A 'x'",
     "a.nms:1:1 invalid_script: expected 'character' or 'scene', found the reserved word 'say'"},
    {"a.nms", "scene wait {}",
     "a.nms:1:7 invalid_script: expected the scene's id, found the reserved word 'wait'"},
    {"a.nms", "scene a {\n  wait 1",
     "a.nms:2:9 invalid_script: expected '}', found the end of the file"},
    {"a.nms", "scene a { /* é */ sya A 'x' }",
     "a.nms:1:19 invalid_script: expected a statement or '}', found 'sya'"},
    {"a.nms", "scene a { say A 'x\n' }",
     "a.nms:1:17 invalid_script: this text has no closing quote"},
    {"a.nms", "scene a { say A `x` }", "a.nms:1:17 invalid_script: text goes in double quotes"},
    {"a.nms", "scene a { /* }", "a.nms:1:11 invalid_script: this comment has no closing */"},
    {"a.nms", "scene a { wait 2s }",
     "a.nms:1:16 invalid_script: a number has no unit here; times are in seconds"},
    {"a.nms", "scene a { show A at top }",
     "a.nms:1:21 invalid_script: expected 'left', 'center' or 'right', found 'top'"},
    {"a.nms", "scene a { choice { 'x' -> } }",
     "a.nms:1:27 invalid_script: expected 'goto' or '{', found '}'"},
    {"a.nms", "\xEF\xBB\xBFscene a {\r\n  goto hal\r\n}\r\nscene hall { goto hall }",
     "a.nms:2:8 E3101: there is no scene 'hal'; did you mean 'hall'?\n"
     "a.nms:4:7 E3103: no other scene goes to 'hall'"},
    {"a.nms", "scene a { set n = 1 shake duration=n + n / 0 }",
     "a.nms:1:36 division_by_zero: this divides by zero, which is an error"},
    {"a.nms", "scene a { wait 1 }\n// goapd: ignore E3103\nscene b { wait 1 }", ""},
    {"a.zai", "skill S() {}", "a.zai:1:1 invalid_script: expected 'agent', found 'skill'"},
    {"a.zai", "agent A", "a.zai:1:8 invalid_script: expected 'skill', found the end of the file"},
    {"a.zai", "agent A --- '''x ---", "a.zai:1:13 invalid_script: this text has no closing quote"},
    {"a.zai", "agent A skill S() { success 0 }",
     "a.zai:1:31 invalid_script: expected a value, found '}'"},
    {"a.zai", "agent A skill S() { process 'x' { filter: [] } }",
     "a.zai:1:35 invalid_script: expected 'extract', found 'filter'"},
    {"a.zai", "agent A import 'absent.zaih'",
     "a.zai:1:16 missing_import: there is no file 'absent.zaih'"},
    {"a.zai", "agent A import 'open.zaih'",
     "open.zaih:1:10 invalid_script: expected '}', found the end of the file"},
    {"a.zai", "agent A import 'skills.zaih'",
     "skills.zaih:2:1 invalid_script: expected 'context' or 'persona', which is all a header "
     "holds, found 'skill'"},
    {"a.zai", "agent A persona P { a: P.b b { P.a } } skill S() { fail 1 P.a }",
     "a.zai:1:32 variable_cycle: the item 'a' is part of itself"},
    {"a.zaih", "context { }",
     "a.zaih:1:1 invalid_structure: a header is no program; use the .zai file that imports it"},
};

START_TEST(a_mistake_is_named_and_placed)
{
    ck_assert_str_eq(diagnose(CASES[_i][0], text_of(test_requote(CASES[_i][1]))), CASES[_i][2]);
}
END_TEST

static const char *repeated(const char *text, size_t count)
{
    Buffer buffer = {.arena = test_arena()};
    for (size_t i = 0; i < count; i++) {
        buffer_add_string(&buffer, text);
    }
    return buffer_text(&buffer).data;
}

static const char *diagnose_scene(const char *statements)
{
    return diagnose("a.nms", text_of(TEXT("scene a { %s }", statements)));
}

START_TEST(nesting_and_size_are_bounded)
{
    size_t deepest = LIMIT_SCRIPT_BLOCK_DEPTH - 1;
    ck_assert_str_eq(diagnose_scene(TEXT("%s%s", repeated("{", deepest), repeated("}", deepest))),
                     "");
    assert_contains(diagnose_scene(repeated("{", deepest + 1)), "script_limit: blocks are nested");
    assert_contains(diagnose_scene(TEXT("set a = %s", repeated("(-!", 100000))),
                    "script_limit: the expression is nested");
    assert_contains(diagnose_scene(TEXT("set a = %s1", repeated("a + ", 100000))),
                    "script_limit: this comes to more than");
    assert_contains(diagnose_scene(TEXT("goto %s", repeated("a", 121))), "invalid_name");
    assert_contains(diagnose("a.nms", (Text){"scene a { play sound \"\0\" }", 26}), "U+0000");
}
END_TEST

START_TEST(personas_cannot_double_without_end)
{
    Buffer source = {.arena = test_arena()};
    buffer_add_string(&source, "agent A persona P { i0 { \"ha\" }");
    for (int i = 1; i < 60; i++) {
        buffer_format(&source, " i%d { P.i%d P.i%d }", i, i - 1, i - 1);
    }
    buffer_add_string(&source, "} skill S() { fail 1 P.i59 }");
    assert_contains(diagnose("a.zai", buffer_text(&source)), "script_limit: the script grows");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_mistake_is_named_and_placed, 0, COUNT_OF(CASES));
    tcase_add_test(tests, nesting_and_size_are_bounded);
    tcase_add_test(tests, personas_cannot_double_without_end);
}
