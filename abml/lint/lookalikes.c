#include "abml/lint/lookalikes.h"

#include "abml/base/suggest.h"

/* These bound the memory, and the comparisons that one search makes. */
#define LONGEST_NAME 64
#define MOST_FORMS 1000000
#define MOST_UNDER_ONE_FORM 8

#define SHORTEST_WORD 3
#define SEPARATORS "._-"

/* The name without the byte at `dropped`, or all of it if that is its length. */
static Name shorten(char *room, Name name, size_t dropped)
{
    size_t length = 0;
    for (size_t i = 0; i < name.length; i++) {
        if (i != dropped) {
            room[length++] = name.data[i];
        }
    }
    return name_of_text((Text){room, length});
}

static bool may_drop(Name name, size_t index)
{
    return name.length <= LONGEST_NAME && !char_is_digit(text_at(name_text(name), index));
}

void lookalikes_add(Lookalikes *lookalikes, Name name)
{
    Arena *arena = lookalikes->arena;
    for (size_t i = 0; i <= name.length && lookalikes->forms.count < MOST_FORMS; i++) {
        if (!may_drop(name, i)) {
            continue;
        }
        Name form = shorten(arena_array(arena, char, name.length + 1), name, i);
        size_t place = map_add(arena, &lookalikes->forms, form);
        if (place == lookalikes->filed.count) {
            vec_push(arena, &lookalikes->filed, (Names){0});
        }
        if (lookalikes->filed.items[place].count < MOST_UNDER_ONE_FORM) {
            vec_push(arena, &lookalikes->filed.items[place], name);
        }
    }
}

static bool is_slip(Text a, Text b)
{
    Text longer = a.length >= b.length ? a : b;
    size_t first = 0;
    if (text_equal(a, b) || edit_distance(a, b) != 1) {
        return false;
    }
    while (text_at(a, first) == text_at(b, first)) {
        first++;
    }
    size_t start = first;
    size_t end = first + 1;
    while (start > 0 && !char_in(longer.data[start - 1], SEPARATORS)) {
        start--;
    }
    while (end < longer.length && !char_in(longer.data[end], SEPARATORS)) {
        end++;
    }
    char x = text_at(a, first);
    char y = text_at(b, first);
    bool is_other_initial = first == start && a.length == b.length && (x ^ y) != ('a' ^ 'A') &&
                            text_at(a, first + 1) == text_at(b, first + 1);
    return end - start >= SHORTEST_WORD && !is_other_initial && !char_is_digit(longer.data[first]);
}

Names lookalikes_find(const Lookalikes *lookalikes, Name name)
{
    char room[LONGEST_NAME];
    Names found = {0};
    for (size_t i = 0; i <= name.length; i++) {
        size_t place =
            may_drop(name, i) ? map_find(&lookalikes->forms, shorten(room, name, i)) : NOT_FOUND;
        for (size_t j = 0; place != NOT_FOUND && j < lookalikes->filed.items[place].count; j++) {
            Name other = lookalikes->filed.items[place].items[j];
            if (is_slip(name_text(name), name_text(other))) {
                vec_push(lookalikes->arena, &found, other);
            }
        }
    }
    return found;
}
