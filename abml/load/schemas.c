/* Types from the schemas of an OpenAPI file. Keywords that are not read here allow any value. */
#include "abml/load/loader.h"

static const struct {
    const char *name;
    TypeKind kind;
} KINDS[] = {
    {"null", TYPE_NULL},     {"boolean", TYPE_BOOL},  {"integer", TYPE_INT},
    {"number", TYPE_FLOAT},  {"string", TYPE_STRING}, {"array", TYPE_LIST},
    {"object", TYPE_OBJECT},
};

/* A schema that is referred to. They are read from a list, so a chain of them needs no recursion.
 */
typedef struct {
    Type *type;
    const Node *node;
} Referred;

typedef struct {
    Loader *loader;
    VEC(Referred) pending;
} SchemaReader;

static const Node *follow_pointer(const Node *node, const char *pointer, Arena *arena)
{
    for (Text rest = text_of(pointer), part; text_next_field(&rest, '/', &part);) {
        node = part.length == 0 ? node : node_get(node, text_copy(arena, part).data);
    }
    return node;
}

/* The type at a JSON pointer of a file, which is filled in later; NULL if nothing is there. */
static const Type *refer(SchemaReader *reader, SourceFile file, const char *pointer)
{
    Loader *loader = reader->loader;
    const Node *node = follow_pointer(file.root, pointer, loader->scratch);
    if (!node) {
        return NULL;
    }
    Name name = name_of(string_format(loader->scratch, "%s#%s", file.path, pointer));
    size_t place = map_add(loader->scratch, &loader->schema_types, name);
    if (place == loader->schemas.count) {
        Type *type = arena_new(loader->arena, Type);
        const char *last = strrchr(pointer, '/');
        type->name = string_copy(loader->arena, last ? last + 1 : file.path);
        vec_push(loader->scratch, &loader->schemas, type);
        vec_push(loader->scratch, &reader->pending, ((Referred){type, node}));
    }
    return loader->schemas.items[place];
}

static const Type *follow_reference(SchemaReader *reader, const Node *reference)
{
    Loader *loader = reader->loader;
    const char *text = reference->text.data;
    size_t hash = strcspn(text, "#");
    const char *here = reference->at.file;
    SourceFile file =
        hash == 0 ? load_file(loader, "", here)
                  : load_file(loader, here, text_copy(loader->scratch, (Text){text, hash}).data);
    const Type *type = refer(reader, file, text[hash] ? text + hash + 1 : "");
    if (!type) {
        report_warning(loader->diagnostics, reference->at, "unknown_type",
                       "there is nothing at '%s', so any value will do", text);
    }
    return type;
}

static void fill(SchemaReader *reader, Type *type, const Node *node);

static const Type *read_schema(SchemaReader *reader, const Node *node)
{
    if (!node_is(node, NODE_MAP)) {
        return NULL;
    }
    if (node_is(node_get(node, "$ref"), NODE_SCALAR)) {
        return follow_reference(reader, node_get(node, "$ref"));
    }
    Type *type = arena_new(reader->loader->arena, Type);
    fill(reader, type, node);
    return type;
}

static void fill_object(SchemaReader *reader, Type *type, const Node *node)
{
    Arena *arena = reader->loader->arena;
    const Node *properties = node_get(node, "properties");
    const Node *required = node_get(node, "required");
    const Node *others = node_get(node, "additionalProperties");
    for (size_t i = 0; node_is(properties, NODE_MAP) && i < properties->count; i++) {
        const Type *property = read_schema(reader, properties->items[i]);
        map_add(arena, &type->property_names,
                name_of_text(text_copy(arena, properties->keys[i]->text)));
        vec_push(arena, &type->properties, property);
    }
    for (size_t i = 0; node_is(required, NODE_LIST) && i < required->count; i++) {
        const char *name = text_copy(arena, required->items[i]->text).data;
        vec_push(arena, &type->required, name);
    }
    type->item = read_schema(reader, others);
    type->is_closed = others && text_is(others->text, "false");
}

static void fill_as_kind(SchemaReader *reader, Type *type, const Node *node, Text kind)
{
    Arena *arena = reader->loader->arena;
    for (size_t i = 0; i < COUNT_OF(KINDS); i++) {
        if (text_is(kind, KINDS[i].name)) {
            type->kind = KINDS[i].kind;
            type->name = type->name ? type->name : KINDS[i].name;
        }
    }
    if (type->kind == TYPE_OBJECT) {
        fill_object(reader, type, node);
    } else if (type->kind == TYPE_LIST) {
        type->item = read_schema(reader, node_get(node, "items"));
    }
    const Node *minimum = node_get(node, "minimum");
    const Node *maximum = node_get(node, "maximum");
    type->minimum = minimum ? node_to_value(arena, minimum) : value_null();
    type->maximum = maximum ? node_to_value(arena, maximum) : value_null();
}

static void add_part(SchemaReader *reader, Type *type, TypeKind kind, const Type *part)
{
    type->kind = kind;
    type->name = type->name ? type->name : "one of the forms that its schema allows";
    vec_push(reader->loader->arena, &type->parts, part);
}

/* What the schema says itself, apart from the schemas that it combines. */
static void fill_own(SchemaReader *reader, Type *type, const Node *node)
{
    Arena *arena = reader->loader->arena;
    const Node *choices = node_get(node, "enum");
    const Node *kinds = node_get(node, "type");
    if (node_is(choices, NODE_LIST)) {
        type->kind = TYPE_ENUM;
        for (size_t i = 0; i < choices->count; i++) {
            Value choice = node_to_value(arena, choices->items[i]);
            vec_push(arena, &type->choices, choice);
        }
    } else if (node_is(kinds, NODE_LIST) && kinds->count <= COUNT_OF(KINDS)) {
        unsigned filled = 0;
        for (size_t i = 0; i < kinds->count; i++) {
            /* A kind that has schemas within is read once, or nesting would multiply the work. */
            Text kind = kinds->items[i]->text;
            unsigned bit = (text_is(kind, "object") ? 1U : 0U) | (text_is(kind, "array") ? 2U : 0U);
            if ((filled & bit) == 0) {
                Type *part = arena_new(arena, Type);
                fill_as_kind(reader, part, node, kind);
                add_part(reader, type, TYPE_ANY_OF, part);
            }
            filled |= bit;
        }
    } else if (kinds || node_get_any(node, "properties required")) {
        fill_as_kind(reader, type, node, kinds ? kinds->text : text_of("object"));
    }
}

static void fill(SchemaReader *reader, Type *type, const Node *node)
{
    Arena *arena = reader->loader->arena;
    const Node *all = node_get(node, "allOf");
    const Node *any = node_get_any(node, "oneOf anyOf");
    if (node_is(node_get(node, "$ref"), NODE_SCALAR)) {
        add_part(reader, type, TYPE_ALL_OF, read_schema(reader, node));
        return;
    }
    if (!node_is(all, NODE_LIST) && !node_is(any, NODE_LIST)) {
        fill_own(reader, type, node);
        return;
    }
    Type *own = arena_new(arena, Type);
    Type *alternatives = arena_new(arena, Type);
    own->name = alternatives->name = type->name;
    fill_own(reader, own, node);
    add_part(reader, type, TYPE_ALL_OF, own);
    add_part(reader, type, TYPE_ALL_OF, alternatives);
    for (size_t i = 0; node_is(all, NODE_LIST) && i < all->count; i++) {
        add_part(reader, type, TYPE_ALL_OF, read_schema(reader, all->items[i]));
    }
    for (size_t i = 0; node_is(any, NODE_LIST) && i < any->count; i++) {
        add_part(reader, alternatives, TYPE_ANY_OF, read_schema(reader, any->items[i]));
    }
}

static void import_type(SchemaReader *reader, SourceFile file, const Node *name)
{
    static const char *const folders[] = {"/components/schemas", "/definitions", "/$defs"};
    static const Type anything = {.kind = TYPE_ANY};
    Loader *loader = reader->loader;
    const Type *type = NULL;
    for (size_t i = 0; i < COUNT_OF(folders) && !type; i++) {
        type = refer(reader, file,
                     string_format(loader->scratch, "%s/%s", folders[i], name->text.data));
    }
    if (!type && file.root) {
        report_warning(loader->diagnostics, name->at, "unknown_type",
                       "%s has no schema '%s', so any value will do", file.path, name->text.data);
    }
    if (map_add_new(loader->scratch, &loader->type_names, name_of_text(name->text))) {
        vec_push(loader->scratch, &loader->types, type ? type : &anything);
    }
}

void load_schema_import(Loader *loader, const Node *import)
{
    const Node *path = node_get(import, "schema");
    if (!load_expect(loader, path, NODE_SCALAR, "'schema'")) {
        return;
    }
    SchemaReader reader = {.loader = loader};
    SourceFile file = load_file(loader, loader->document->path, path->text.data);
    if (!file.exists) {
        report_warning(loader->diagnostics, path->at, "missing_schema",
                       "there is no file '%s', so its types are not checked", file.path);
    }
    Nodes names = load_items(loader, node_get(import, "types"));
    const Node *all = follow_pointer(file.root, "/components/schemas", loader->scratch);
    for (size_t i = 0; !node_get(import, "types") && node_is(all, NODE_MAP) && i < all->count;
         i++) {
        vec_push(loader->scratch, &names, all->keys[i]);
    }
    for (size_t i = 0; i < names.count; i++) {
        if (load_expect(loader, names.items[i], NODE_SCALAR, "a type's name")) {
            import_type(&reader, file, names.items[i]);
        }
    }
    for (size_t i = 0; i < reader.pending.count; i++) {
        Referred referred = reader.pending.items[i];
        fill(&reader, referred.type, referred.node);
    }
}
