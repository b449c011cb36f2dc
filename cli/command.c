#include "cli/command.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "abml/base/suggest.h"
#include "abml/value/number.h"
#include "abml/value/time.h"
#include "service/service.h"

#define HELP_COLUMN 26
#define LARGEST_SIZE 0x1p40

ExitStatus complain(ExitStatus status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fflush(stdout);
    fputs("goapd: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    return status;
}

static void print_help(Arena *arena, const Command *command)
{
    printf("Usage: goapd %s%s%s [options]\n\n%s.\n\nOptions:\n", command->name,
           command->operands[0] ? " " : "", command->operands, command->summary);
    for (const Option *option = command->options; option->name; option++) {
        const char *usage =
            string_format(arena, "--%s %s", option->name, option->value ? option->value : "");
        printf("  %-*s%s\n", HELP_COLUMN, usage, option->help);
    }
    if (command->reads_environment) {
        printf("\nEach option can also be a variable: --max-body is GOAPD_MAX_BODY.\n");
    }
    printf("\nExample:\n  %s\n", command->example);
}

static void add_value(Arguments *arguments, const Option *option, const char *value)
{
    List earlier = option_values(arguments, option->name);
    Values values = {0};
    for (size_t i = 0; i <= earlier.count; i++) {
        vec_push(arguments->arena, &values,
                 i < earlier.count ? earlier.items[i] : value_string(value));
    }
    object_put(arguments->arena, &arguments->options, option->name,
               value_list(arguments->arena, values.items, values.count));
}

static const Option *find_option(const Arguments *arguments, Text name)
{
    const Command *command = arguments->command;
    Suggestion suggestion = {.typed = name};
    for (const Option *option = command->options; option->name; option++) {
        if (text_is(name, option->name)) {
            return option;
        }
        suggestion_offer(&suggestion, text_of(option->name));
    }
    complain(EXIT_MISUSE, "'%s' has no option --%.*s%s (see goapd %s --help)", command->name,
             (int)name.length, name.data, suggestion_hint(arguments->arena, &suggestion),
             command->name);
    return NULL;
}

/* Returns how many words the option takes up, or 0 after a complaint. */
static size_t read_option(Arguments *arguments, char **words, size_t left)
{
    Text value = text_of(words[0] + strlen("--"));
    Text name = {0};
    text_next_field(&value, '=', &name);
    const Option *option = find_option(arguments, name);
    if (!option) {
        return 0;
    }
    bool takes_next = option->value && !value.data;
    if ((takes_next && left == 1) || (!option->value && value.data)) {
        complain(EXIT_MISUSE, "--%s takes %s", option->name,
                 option->value ? option->value : "no value");
        return 0;
    }
    add_value(arguments, option, takes_next ? words[1] : value.data ? value.data : "");
    return 1 + takes_next;
}

static void read_environment(Arguments *arguments)
{
    for (const Option *option = arguments->command->options; option->name; option++) {
        char *name = (char *)string_format(arguments->arena, "GOAPD_%s", option->name);
        for (char *c = name; *c; c++) {
            *c = (char)(*c == '-' ? '_' : toupper((unsigned char)*c));
        }
        const char *value = getenv(name);
        bool is_off = value && !option->value && !word_is_among(text_of(value), "1 true yes on");
        if (value && value[0] != '\0' && !is_off && !option_is_set(arguments, option->name)) {
            add_value(arguments, option, value);
        }
    }
}

/* Only `--` begins an option, so an expression such as -5 needs no escaping. */
ExitStatus command_run(Arena *arena, const Command *command, char **words, size_t count)
{
    Arguments arguments = {.arena = arena, .command = command};
    bool takes_options = true;
    for (size_t i = 0, used; i < count; i += used) {
        used = 1;
        if (takes_options && word_is_among(text_of(words[i]), "--help -h")) {
            print_help(arena, command);
            return EXIT_OK;
        }
        if (takes_options && string_is(words[i], "--")) {
            takes_options = false;
        } else if (!takes_options || !text_starts_with(text_of(words[i]), "--")) {
            vec_push(arena, &arguments.operands, words[i]);
        } else if ((used = read_option(&arguments, words + i, count - i)) == 0) {
            return EXIT_MISUSE;
        }
    }
    if (arguments.operands.count < command->fewest_operands) {
        return complain(EXIT_MISUSE, "'%s' needs %s (see goapd %s --help)", command->name,
                        command->operands, command->name);
    }
    if (arguments.operands.count > command->most_operands) {
        /* It may be a database's URL that has lost its option. */
        const char *extra = arguments.operands.items[command->most_operands];
        return complain(EXIT_MISUSE, "'%s' is one argument too many (see goapd %s --help)",
                        service_describe_database(arena, extra), command->name);
    }
    if (command->reads_environment) {
        read_environment(&arguments);
    }
    return command->run(&arguments);
}

List option_values(const Arguments *arguments, const char *name)
{
    const Value *values = object_find(&arguments->options, name_of(name));
    return values ? value_items(*values) : (List){0};
}

bool option_is_set(const Arguments *arguments, const char *name)
{
    return option_values(arguments, name).count > 0;
}

const char *option_string(const Arguments *arguments, const char *name, const char *otherwise)
{
    List values = option_values(arguments, name);
    return values.count > 0 ? values.items[values.count - 1].string : otherwise;
}

bool option_count(const Arguments *arguments, const char *name, size_t least, size_t most,
                  size_t *count)
{
    const char *text = option_string(arguments, name, NULL);
    double number;
    if (!text) {
        return true;
    }
    if (!number_parse(text_of(text), &number) || number != floor(number) ||
        number < (double)least || number > (double)most) {
        complain(EXIT_MISUSE, "--%s takes a whole number from %zu to %zu, not '%s'", name, least,
                 most, text);
        return false;
    }
    *count = (size_t)number;
    return true;
}

bool option_bytes(const Arguments *arguments, const char *name, size_t *bytes)
{
    static const char *const units[] = {"B", "K KB KiB k", "M MB MiB m", "G GB GiB g"};
    const char *given = option_string(arguments, name, NULL);
    if (!given) {
        return true;
    }
    Text text = text_of(given);
    Text unit = text_from(text, number_scan(text));
    double number = 0;
    number_parse(text_slice(text, 0, text.length - unit.length), &number);
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        double size = ldexp(number, 10 * (int)i);
        if ((unit.length == 0 || word_is_among(unit, units[i])) && size >= 1 &&
            size <= LARGEST_SIZE) {
            *bytes = (size_t)size;
            return true;
        }
        if (unit.length == 0) {
            break;
        }
    }
    complain(EXIT_MISUSE, "--%s takes a size such as 65536, 64K, 32M or 1G, not '%s'", name, given);
    return false;
}

bool option_duration(const Arguments *arguments, const char *name, int64_t *milliseconds)
{
    const char *text = option_string(arguments, name, NULL);
    double duration;
    if (!text) {
        return true;
    }
    if (!duration_from_value(value_string(text), &duration) || duration < 0 ||
        duration > (double)LONGEST_DURATION_MS) {
        complain(EXIT_MISUSE, "--%s takes a duration such as 500ms, 30s, 12h or 7d, not '%s'", name,
                 text);
        return false;
    }
    *milliseconds = (int64_t)ceil(duration);
    return true;
}
