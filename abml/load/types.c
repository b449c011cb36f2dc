/* Types as a document writes them: `int`, `list<Recipe>`, `map<string, int>`, `enum(a, b)`. */
#include "abml/base/limits.h"
#include "abml/base/suggest.h"
#include "abml/load/loader.h"

static const struct {
    const char *names;
    TypeKind kind;
} BUILT_IN[] = {
    {"any", TYPE_ANY},
    {"null", TYPE_NULL},
    {"bool boolean", TYPE_BOOL},
    {"int integer", TYPE_INT},
    {"float number double", TYPE_FLOAT},
    {"string text", TYPE_STRING},
    {"duration", TYPE_DURATION},
    {"enum", TYPE_ENUM},
    {"list array", TYPE_LIST},
    {"object map ExtensionData", TYPE_OBJECT},
};

typedef struct {
    Loader *loader;
    const Node *node;
    Text rest;
    bool failed;
} TypeParser;

static bool take(TypeParser *parser, const char *symbol)
{
    parser->rest = text_trim(parser->rest);
    bool found = text_starts_with(parser->rest, symbol);
    parser->rest = text_from(parser->rest, found ? strlen(symbol) : 0);
    return found;
}

static Text take_word(TypeParser *parser)
{
    size_t length = 0;
    while (length < parser->rest.length && !char_in(parser->rest.data[length], "<>()[],?")) {
        length++;
    }
    Text word = text_trim(text_slice(parser->rest, 0, length));
    parser->rest = text_from(parser->rest, length);
    parser->failed |= word.length == 0;
    return word;
}

static Type named_type(TypeParser *parser, Text name)
{
    Loader *loader = parser->loader;
    size_t place = map_find(&loader->type_names, name_of_text(name));
    if (place != NOT_FOUND) {
        return *loader->types.items[place];
    }
    Suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < COUNT_OF(BUILT_IN); i++) {
        if (word_is_among(name, BUILT_IN[i].names)) {
            return (Type){.kind = BUILT_IN[i].kind};
        }
        for (Text rest = text_of(BUILT_IN[i].names), known; text_next_field(&rest, ' ', &known);) {
            suggestion_offer(&suggestion, known);
        }
    }
    for (size_t i = 0; i < loader->type_names.count; i++) {
        suggestion_offer(&suggestion, name_text(loader->type_names.names[i]));
    }
    if (!parser->failed) {
        report_warning(loader->diagnostics, parser->node->at, "unknown_type",
                       "there is no type '%s', so any value will do%s",
                       text_excerpt(loader->scratch, name),
                       suggestion_hint(loader->scratch, &suggestion));
    }
    return (Type){.kind = TYPE_ANY};
}

static void parse_choices(TypeParser *parser, Type *type)
{
    Arena *arena = parser->loader->arena;
    do {
        Text word = take_word(parser);
        if (word.length >= 2 && char_in(word.data[0], "'\"")) {
            word = text_slice(word, 1, word.length - 1);
        }
        Value choice = value_text(text_copy(arena, word));
        vec_push(arena, &type->choices, choice);
    } while (take(parser, ","));
    parser->failed |= !take(parser, ")");
}

static Type *keep(TypeParser *parser, Type type, const char *start)
{
    Arena *arena = parser->loader->arena;
    type.name =
        text_copy(arena, text_trim((Text){start, (size_t)(parser->rest.data - start)})).data;
    return arena_copy(arena, &type, 1, sizeof type);
}

/* The length of the text bounds the depth of this recursion. */
static Type *parse_type(TypeParser *parser)
{
    const char *start = parser->rest.data;
    Type type = named_type(parser, take_word(parser));
    if (type.kind == TYPE_ENUM && take(parser, "(")) {
        parse_choices(parser, &type);
    } else if (!parser->failed && take(parser, "<")) {
        type.item = parse_type(parser);
        if (type.kind == TYPE_OBJECT && take(parser, ",")) {
            type.key = type.item;
            type.item = parse_type(parser);
        }
        parser->failed |= !take(parser, ">");
    }
    Type *parsed = keep(parser, type, start);
    while (take(parser, "[]")) {
        parsed = keep(parser, (Type){.kind = TYPE_LIST, .item = parsed}, start);
    }
    take(parser, "?");
    return parsed;
}

static Type *load_type_name(Loader *loader, const Node *node)
{
    TypeParser parser = {.loader = loader, .node = node, .rest = node->text};
    bool is_enum = text_starts_with(node->text, "enum(");
    Type *type = is_enum || node->text.length <= LIMIT_NAME_BYTES ? parse_type(&parser) : NULL;
    if (!type || parser.failed || text_trim(parser.rest).length > 0) {
        report_error(loader->diagnostics, node->at, "invalid_type",
                     "%s is no type; inside { }, put one that has a comma in quotes",
                     node_describe(loader->scratch, node));
        return NULL;
    }
    return type;
}

static void load_properties(Loader *loader, Type *type, const Node *properties)
{
    type->property_names = (Map){0};
    type->properties.count = type->properties.capacity = 0;
    type->properties.items = NULL;
    for (size_t i = 0; i < properties->count; i++) {
        const Type *property = load_type(loader, properties->items[i]);
        Name name = name_of_text(text_copy(loader->arena, properties->keys[i]->text));
        map_add(loader->arena, &type->property_names, name);
        vec_push(loader->arena, &type->properties, property);
    }
}

const Type *load_type(Loader *loader, const Node *node)
{
    const Node *name = node_is(node, NODE_MAP) ? node_get(node, "type") : node;
    const Node *properties = node_get(node, "properties");
    const Node *values = node_get_any(node, "values enum");
    Type *type = NULL;
    if (name && name->text.length > 0) {
        type = load_type_name(loader, name);
    } else if (!load_expect(loader, name, NODE_SCALAR, "a type") && (properties || values)) {
        type = arena_new(loader->arena, Type);
        *type = (Type){.kind = TYPE_OBJECT, .name = "object"};
    }
    if (!type) {
        return NULL;
    }
    if (type->kind == TYPE_OBJECT && properties &&
        load_expect(loader, properties, NODE_MAP, "'properties'")) {
        load_properties(loader, type, properties);
    }
    if (type->kind == TYPE_LIST && node_get(node, "items")) {
        type->item = load_type(loader, node_get(node, "items"));
    }
    if (load_expect(loader, values, NODE_LIST, "'values'")) {
        *type = (Type){.kind = TYPE_ENUM, .name = "enum"};
        for (size_t i = 0; i < values->count; i++) {
            Value choice = node_to_value(loader->arena, values->items[i]);
            vec_push(loader->arena, &type->choices, choice);
        }
    }
    return type->kind == TYPE_ENUM && type->choices.count == 0 ? NULL : type;
}
