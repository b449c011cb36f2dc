#include "abml/script/scanner.h"

#include "abml/base/encoding.h"
#include "abml/base/limits.h"
#include "abml/base/suggest.h"

#define LONG_QUOTE "\"\"\""

/* Without repetition, no script is read and written more often than this. */
#define ALLOWANCE_PER_BYTE 32

static Token token_of(TokenKind kind, Text source, size_t start, size_t end)
{
    return (Token){.kind = kind, .text = text_slice(source, start, end), .offset = start};
}

static Token invalid(Text source, size_t start, const char *message)
{
    Token token = token_of(TOKEN_INVALID, source, start, start);
    token.value = value_string(message);
    return token;
}

/* Stops at a comment that is never closed. */
static size_t skip_space_and_comments(Text source, size_t offset)
{
    for (;;) {
        Text rest = text_from(source, offset);
        size_t end;
        if (char_is_space(text_at(rest, 0))) {
            offset++;
        } else if (text_starts_with(rest, "//")) {
            end = text_find(rest, text_of("\n"), 0);
            offset += end == NOT_FOUND ? rest.length : end;
        } else if (text_starts_with(rest, "/*") &&
                   (end = text_find(rest, text_of("*/"), 2)) != NOT_FOUND) {
            offset += end + 2;
        } else {
            return offset;
        }
    }
}

static Token scan_string(Text source, size_t start, const char *quote)
{
    bool is_escaped = false;
    for (size_t i = start + strlen(quote); i < source.length; i++) {
        char c = source.data[i];
        if (c == '\0') {
            return invalid(source, i, "text cannot hold the character U+0000");
        }
        if (c == '\n' && !string_is(quote, LONG_QUOTE)) {
            break;
        }
        if (!is_escaped && text_starts_with(text_from(source, i), quote)) {
            return token_of(TOKEN_LITERAL, source, start, i + strlen(quote));
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    return invalid(source, start, "this text has no closing quote");
}

static Token scan_after(const Scanner *scanner, Token previous)
{
    Text source = scanner->cursor.source;
    size_t start = skip_space_and_comments(source, previous.offset + previous.text.length);
    Text rest = text_from(source, start);
    if (text_at(rest, 0) == '"') {
        bool is_long = scanner->has_long_strings && text_starts_with(rest, LONG_QUOTE);
        return scan_string(source, start, is_long ? LONG_QUOTE : "\"");
    }
    if (text_at(rest, 0) == '\'') {
        return invalid(source, start, "text goes in double quotes");
    }
    if (text_starts_with(rest, "/*")) {
        return invalid(source, start, "this comment has no closing */");
    }
    if (text_starts_with(rest, "->") || text_starts_with(rest, "---")) {
        return token_of(TOKEN_SYMBOL, source, start, start + (rest.data[1] == '>' ? 2 : 3));
    }
    Token token = lexer_next(scanner->arena, source, start);
    return token.value.type == VALUE_DURATION
               ? invalid(source, start, "a number has no unit here; times are in seconds")
               : token;
}

void scanner_advance(Scanner *scanner)
{
    Cursor *cursor = &scanner->cursor;
    if (scanner->failed) {
        return;
    }
    Token token = scan_after(scanner, cursor->token);
    Text passed = text_slice(cursor->source, cursor->token.offset, token.offset);
    cursor->at = position_after(cursor->at, passed);
    cursor->token = token;
    if (token.kind == TOKEN_INVALID) {
        scanner_fail(scanner, cursor->at, "invalid_script", token.value.string);
    }
    scanner_charge(scanner, passed.length + token.text.length);
}

void scanner_open(Scanner *scanner, ScriptFile file)
{
    Diagnostics found = {.arena = scanner->diagnostics->arena};
    scanner->cursor = (Cursor){.at = {file.path, 1, 1}};
    scanner->failed |=
        !encoding_decode(scanner->arena, file.path, file.bytes, &scanner->cursor.source, &found);
    if (scanner->failed || !scanner->is_surveying) {
        diagnostics_add_all(scanner->diagnostics, &found);
    }
    scanner->allowance += ALLOWANCE_PER_BYTE * scanner->cursor.source.length;
    scanner_advance(scanner);
}

void scanner_move(Scanner *scanner, Cursor cursor)
{
    if (!scanner->failed) {
        scanner->cursor = cursor;
    }
}

Token scanner_peek(const Scanner *scanner, int distance)
{
    Token token = scanner->cursor.token;
    for (int i = 0; i < distance && token.kind != TOKEN_END; i++) {
        token = scan_after(scanner, token);
    }
    return token;
}

bool scanner_at_end(const Scanner *scanner)
{
    return scanner->cursor.token.kind == TOKEN_END;
}

bool scanner_at(const Scanner *scanner, const char *text)
{
    return token_is(scanner->cursor.token, text);
}

bool scanner_take(Scanner *scanner, const char *text)
{
    bool found = scanner_at(scanner, text);
    if (found) {
        scanner_advance(scanner);
    }
    return found;
}

void scanner_expect(Scanner *scanner, const char *text)
{
    if (!scanner_take(scanner, text)) {
        scanner_fail_expecting(scanner, string_format(scanner->arena, "'%s'", text));
    }
}

static const char *take_as_string(Scanner *scanner)
{
    const char *text = text_copy(scanner->arena, scanner->cursor.token.text).data;
    scanner_advance(scanner);
    return text;
}

const char *scanner_name(Scanner *scanner, const char *what)
{
    Token token = scanner->cursor.token;
    if (token.kind != TOKEN_NAME || word_is_among(token.text, scanner->reserved)) {
        scanner_fail_expecting(scanner, what);
        return "";
    }
    if (token.text.length > LIMIT_SCRIPT_NAME_BYTES) {
        scanner_fail(scanner, scanner->cursor.at, "invalid_name",
                     string_format(scanner->arena, "a name may have at most %d bytes",
                                   LIMIT_SCRIPT_NAME_BYTES));
        return "";
    }
    return take_as_string(scanner);
}

const char *scanner_word(Scanner *scanner, const char *words)
{
    Token token = scanner->cursor.token;
    if (token.kind == TOKEN_NAME && word_is_among(token.text, words)) {
        return take_as_string(scanner);
    }
    Buffer listed = {.arena = scanner->arena};
    for (Text rest = text_of(words), word; text_next_field(&rest, ' ', &word);) {
        const char *joint = listed.length == 0 ? "" : rest.data ? ", " : " or ";
        buffer_format(&listed, "%s'%.*s'", joint, (int)word.length, word.data);
    }
    scanner_fail_expecting(scanner, buffer_text(&listed).data);
    return "";
}

bool scanner_at_string(const Scanner *scanner)
{
    Token token = scanner->cursor.token;
    return token.kind == TOKEN_LITERAL && token.text.data[0] == '"';
}

Text scanner_string(Scanner *scanner, const char *what)
{
    Text text = scanner->cursor.token.text;
    if (!scanner_at_string(scanner)) {
        scanner_fail_expecting(scanner, what);
        return text_of("");
    }
    scanner_advance(scanner);
    return text_starts_with(text, LONG_QUOTE) ? text_trim(text_slice(text, 3, text.length - 3))
                                              : text_slice(text, 1, text.length - 1);
}

void buffer_add_unescaped(Buffer *buffer, Text text)
{
    static const char escaped[] = "nt\\\"{";
    static const char plain[] = "\n\t\\\"{";
    for (size_t i = 0; i < text.length; i++) {
        if (text.data[i] == '\\' && char_in(text_at(text, i + 1), escaped)) {
            buffer_add_char(buffer, plain[strchr(escaped, text.data[++i]) - escaped]);
        } else {
            buffer_add_char(buffer, text.data[i]);
        }
    }
}

Text scanner_text(Scanner *scanner, const char *what)
{
    Buffer buffer = {.arena = scanner->arena};
    buffer_add_unescaped(&buffer, scanner_string(scanner, what));
    return buffer_text(&buffer);
}

void scanner_begin_block(Scanner *scanner)
{
    if (++scanner->block_depth > LIMIT_SCRIPT_BLOCK_DEPTH) {
        scanner_fail(scanner, scanner->cursor.at, "script_limit",
                     string_format(scanner->arena, "blocks are nested more than %d deep",
                                   LIMIT_SCRIPT_BLOCK_DEPTH));
    }
    scanner_expect(scanner, "{");
}

bool scanner_in_block(Scanner *scanner)
{
    if (!scanner_at_end(scanner) && !scanner_at(scanner, "}")) {
        return true;
    }
    scanner_expect(scanner, "}");
    scanner->block_depth--;
    return false;
}

void scanner_charge(Scanner *scanner, size_t bytes)
{
    if (bytes <= scanner->allowance + LIMIT_SCRIPT_GROWTH - scanner->spent) {
        scanner->spent += bytes;
        return;
    }
    scanner_fail(scanner, scanner->cursor.at, "script_limit",
                 "the script grows too large with its personas, templates or characters written "
                 "out at each use");
}

void scanner_fail(Scanner *scanner, Position at, const char *code, const char *message)
{
    if (!scanner->failed) {
        report_error(scanner->diagnostics, at, code, "%s", message);
    }
    scanner->failed = true;
    scanner->cursor.token = (Token){.kind = TOKEN_END};
}

void scanner_fail_expecting(Scanner *scanner, const char *what)
{
    Arena *arena = scanner->arena;
    Token token = scanner->cursor.token;
    const char *found = "the end of the file";
    if (token.kind != TOKEN_END) {
        bool is_reserved = word_is_among(token.text, scanner->reserved);
        found = string_format(arena, "%s'%s'", is_reserved ? "the reserved word " : "",
                              text_excerpt(arena, token.text));
    }
    scanner_fail(scanner, scanner->cursor.at, "invalid_script",
                 string_format(arena, "expected %s, found %s", what, found));
}

void scanner_report(Scanner *scanner, Severity severity, Position at, const char *code,
                    const char *format, ...)
{
    if (scanner->is_surveying || scanner->failed) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    const char *message = string_vformat(scanner->arena, format, arguments);
    va_end(arguments);
    (severity == SEVERITY_ERROR ? report_error : report_warning)(scanner->diagnostics, at, code,
                                                                 "%s", message);
}

const char *scanner_hint(const Scanner *scanner, const char *typed, const Map *names)
{
    return scanner->is_surveying || diagnostics_are_full(scanner->diagnostics)
               ? ""
               : suggest_name(scanner->arena, text_of(typed), names);
}
