#include "abml/document/document.h"

const Flow *document_flow(const Document *document, Text name)
{
    size_t place = map_find(&document->flow_names, name_of_text(name));
    return place == NOT_FOUND ? NULL : document->flows.items[place];
}

const Goal *document_goal(const Document *document, Text name)
{
    size_t place = map_find(&document->goal_names, name_of_text(name));
    return place == NOT_FOUND ? NULL : &document->goals.items[place];
}

const Key *document_key(const Document *document, Text name)
{
    size_t place = map_find(&document->key_names, name_of_text(name));
    return place == NOT_FOUND ? NULL : document->keys.items[place];
}

const Block *document_block(const Document *document, Text address)
{
    size_t place = map_find(&document->block_addresses, name_of_text(address));
    return place == NOT_FOUND ? NULL : document->blocks.items[place];
}

const Flow *document_resolve(Arena *arena, const Document *document, const char *prefix, Text name,
                             bool prefers_channel)
{
    if (prefix[0] != '\0') {
        name = text_of(string_format(arena, "%s%.*s", prefix, (int)name.length, name.data));
    }
    const Flow *flow = document_flow(document, name);
    size_t place = map_find(&document->channel_names, name_of_text(name));
    return place != NOT_FOUND && (prefers_channel || !flow) ? document->channels.items[place]
                                                            : flow;
}

bool expr_reads(const Expr *expr, Text path)
{
    for (size_t i = 0; expr && i < expr->read_count; i++) {
        if (paths_overlap(name_text(expr->reads[i].whole), path)) {
            return true;
        }
    }
    return false;
}

bool event_matches(const char *pattern, Text type)
{
    Text rest = text_of(pattern);
    size_t offset = 0;
    bool is_first = true;
    for (Text piece; text_next_field(&rest, '*', &piece); is_first = false) {
        bool is_last = !rest.data;
        if (piece.length > type.length - offset) {
            return false;
        }
        size_t found = text_find(type, piece, is_last ? type.length - piece.length : offset);
        if (found == NOT_FOUND || (is_first && found != 0)) {
            return false;
        }
        offset = found + piece.length;
    }
    return true;
}
