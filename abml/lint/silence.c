#include "abml/lint/silence.h"

#include <stdio.h>

#include "abml/script/script.h"

#define MARK "goapd: ignore"
#define FILE_SUFFIX "-file"
#define LONGEST_TARGET 80

typedef struct {
    uint32_t line;
    size_t indent;
} OpenLine;

typedef struct {
    Silencer *silencer;
    const char *comment;    /* What begins one. */
    VEC(OpenLine) open;     /* The lines that the next one may be indented under. */
    VEC(Directive) pending; /* Those that wait for a line that is not a comment. */
} Reader;

/* The result is in `room`. */
static Name target_name(char room[LONGEST_TARGET], uint32_t line, Text code)
{
    snprintf(room, LONGEST_TARGET, "%u %.*s", line, (int)code.length, code.data);
    return name_of(room);
}

static void attach(Silencer *silencer, Directive directive, uint32_t line)
{
    Name target =
        target_name(arena_array(silencer->arena, char, LONGEST_TARGET), line, directive.code);
    if (map_add_new(silencer->arena, &silencer->targets, target)) {
        vec_push(silencer->arena, &silencer->directives, directive);
    }
}

/* What follows the mark in the line's comment; its data is NULL if there is no such comment. */
static Text find_directive(Text line, const char *comment)
{
    size_t mark = text_find(line, text_of(MARK), 0);
    if (mark == NOT_FOUND || !text_ends_with(text_trim(text_slice(line, 0, mark)), comment)) {
        return (Text){0};
    }
    return text_from(line, mark + strlen(MARK));
}

static void read_codes(Reader *reader, Text line, Position at)
{
    Text rest = find_directive(line, reader->comment);
    if (!rest.data) {
        return;
    }
    bool is_for_file = text_starts_with(rest, FILE_SUFFIX);
    rest = text_from(rest, is_for_file ? strlen(FILE_SUFFIX) : 0);
    at = position_after(at, text_slice(line, 0, line.length - rest.length));
    while (rest.length > 0 && !text_starts_with(rest, "--")) {
        size_t length = 0;
        while (length < rest.length && !char_in(rest.data[length], " \t,")) {
            length++;
        }
        Directive directive = {.code = text_slice(rest, 0, length), .at = at};
        if (length > 0 && is_for_file) {
            attach(reader->silencer, directive, 0);
        } else if (length > 0) {
            vec_push(reader->silencer->arena, &reader->pending, directive);
        }
        length += length == 0;
        at = position_after(at, text_slice(rest, 0, length));
        rest = text_from(rest, length);
    }
}

/* Returns the line that this one is indented under. */
static uint32_t open_line(Reader *reader, Text line, uint32_t number)
{
    Text content = text_trim(line);

    /* A list's items may stand level with its key, and still belong to it. */
    size_t indent = 2 * (size_t)(content.data - line.data) + text_starts_with(content, "- ");
    while (reader->open.count > 0 && vec_last(&reader->open).indent >= indent) {
        reader->open.count--;
    }
    uint32_t parent = reader->open.count > 0 ? vec_last(&reader->open).line : 0;
    vec_push(reader->silencer->arena, &reader->open, ((OpenLine){number, indent}));
    for (size_t i = 0; i < reader->pending.count; i++) {
        attach(reader->silencer, reader->pending.items[i], number);
    }
    reader->pending.count = 0;
    return parent;
}

Silencer *silencer_read(Arena *arena, const char *path, Text text)
{
    Silencer *silencer = arena_new(arena, Silencer);
    Reader reader = {.silencer = silencer, .comment = path_is_script(path) ? "//" : "#"};
    silencer->arena = arena;
    if (text_find(text, text_of(MARK), 0) == NOT_FOUND) {
        return silencer;
    }
    vec_push(arena, &silencer->parents, 0);
    for (Text line; text_next_field(&text, '\n', &line);) {
        uint32_t number = (uint32_t)silencer->parents.count;
        Text content = text_trim(line);
        read_codes(&reader, line, (Position){path, number, 1});
        bool has_content = content.length > 0 && !text_starts_with(content, reader.comment);
        uint32_t parent = has_content ? open_line(&reader, line, number) : 0;
        vec_push(arena, &silencer->parents, parent);
    }
    for (size_t i = 0; i < reader.pending.count; i++) {
        attach(silencer, reader.pending.items[i], (uint32_t)silencer->parents.count);
    }
    return silencer;
}

bool silencer_covers(Silencer *silencer, const char *code, uint32_t line)
{
    char room[LONGEST_TARGET];
    for (; line < silencer->parents.count; line = silencer->parents.items[line]) {
        size_t place = map_find(&silencer->targets, target_name(room, line, text_of(code)));
        if (place != NOT_FOUND) {
            silencer->directives.items[place].is_used = true;
            return true;
        }
        if (line == 0) {
            break;
        }
    }
    return false;
}
