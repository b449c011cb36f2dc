#include "abml/base/suggest.h"

#define LONGEST_WORD 64

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

size_t edit_distance(Text a, Text b)
{
    if (a.length > LONGEST_WORD || b.length > LONGEST_WORD) {
        return LONGEST_WORD;
    }
    size_t rows[3][LONGEST_WORD + 1] = {0};
    for (size_t i = 0; i <= a.length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        const size_t *two_above = rows[(i + 1) % 3];
        for (size_t j = 0; j <= b.length; j++) {
            if (i == 0 || j == 0) {
                row[j] = i + j;
                continue;
            }
            row[j] = least(least(above[j], row[j - 1]) + 1,
                           above[j - 1] + (a.data[i - 1] != b.data[j - 1]));
            if (i > 1 && j > 1 && a.data[i - 1] == b.data[j - 2] &&
                a.data[i - 2] == b.data[j - 1]) {
                row[j] = least(row[j], two_above[j - 2] + 1);
            }
        }
    }
    return rows[a.length % 3][b.length];
}

void suggestion_offer(Suggestion *suggestion, Text candidate)
{
    Text typed = suggestion->typed;
    size_t tolerated = least(typed.length / 4 + 1, 3);
    if (candidate.length > typed.length + tolerated ||
        typed.length > candidate.length + tolerated) {
        return;
    }
    size_t distance = edit_distance(typed, candidate);
    if (distance <= tolerated && distance < typed.length &&
        (suggestion->best.length == 0 || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

const char *suggestion_hint(Arena *arena, const Suggestion *suggestion)
{
    Text best = suggestion->best;
    if (best.length == 0) {
        return "";
    }
    return string_format(arena, "; did you mean '%.*s'?", (int)best.length, best.data);
}

const char *suggest_name(Arena *arena, Text typed, const Map *names)
{
    Suggestion suggestion = {.typed = typed};
    for (size_t i = 0; i < names->count; i++) {
        suggestion_offer(&suggestion, name_text(names->names[i]));
    }
    return suggestion_hint(arena, &suggestion);
}

const char *suggest_word(Arena *arena, Text typed, const char *words)
{
    Suggestion suggestion = {.typed = typed};
    for (Text rest = text_of(words), word; text_next_field(&rest, ' ', &word);) {
        suggestion_offer(&suggestion, word);
    }
    return suggestion_hint(arena, &suggestion);
}

bool word_is_among(Text word, const char *words)
{
    for (Text rest = text_of(words), known; text_next_field(&rest, ' ', &known);) {
        if (known.length > 0 && text_equal(word, known)) {
            return true;
        }
    }
    return false;
}
