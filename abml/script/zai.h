/*
 * zai. A skill is a flow, its variables are that flow's locals, and the context is the member of
 * the world state that has the agent's name. docs/zai.md has the table.
 *
 * A persona has no flow of its own. Its source is read again wherever it is used, so it sees the
 * variables of that place, and what it is filled with is never taken for a template.
 */
#ifndef ABML_SCRIPT_ZAI_H
#define ABML_SCRIPT_ZAI_H

#include "abml/script/operand.h"
#include "abml/script/tree.h"

/* The flow that gives the context's fields their defaults. No skill can have this name. */
#define ZAI_CONTEXT_FLOW "context-defaults"

typedef struct {
    const char *name;
    Cursor definition; /* At its `:` or `{`. */
    bool is_being_read;
} ZaiItem;

typedef struct {
    Map item_names;
    VEC(ZaiItem) items;
} ZaiPersona;

/* `KEY = value` or `context.key = value`, in an `invoke` or after a template. */
typedef struct {
    const char *name;
    Operand value;
    Position at;
} ZaiArgument;

typedef VEC(ZaiArgument) ZaiArguments;

/* The arguments of a template while it is being rendered. */
typedef struct ZaiRendering {
    Map names;
    Operands values;
    const struct ZaiRendering *outer;
} ZaiRendering;

/* Each list is in the order of the map before it. */
typedef struct {
    const ScriptRequest *request;
    Scanner scanner;
    OperandReader reader;
    const char *agent;
    Text system_prompt; /* As written. */

    /* From the survey. */
    Map declared_fields;
    Map fields; /* Those, and the ones that are written without having been declared. */
    Map persona_names;
    VEC(ZaiPersona) personas;
    Map skill_names;
    VEC(Map) parameters;
    Map templates; /* "Skill.variable" and "context.field", for each that is rendered somewhere. */

    /* So far in this reading. */
    Map defined; /* Such as "skill Main". */
    const char *skill;
    Map locals;
    Strings inner_locals;          /* Those that were declared in an `if` or `while`. */
    const ZaiRendering *rendering; /* The innermost, or NULL. */
    bool keeps_holes;              /* What is being read is a template, to be filled later. */
} Zai;

/* zai.c: the agent, its headers and its declarations. */

/* Adds the skills to a document that has its header. */
void zai_translate(const ScriptRequest *request, Tree *document, Diagnostics *diagnostics);

/* zai_skill.c: statements. */

/* Reads a skill's block, and adds what begins and ends every skill. */
void zai_read_body(Zai *zai, Tree *actions);

/* zai_bridges.c: the statements that talk to the outside. Each is read from after its keyword. */

void zai_read_reply(Zai *zai, Tree *actions, Position at);
void zai_read_ask(Zai *zai, Tree *actions, Position at);
void zai_read_process(Zai *zai, Tree *actions, Position at);
void zai_read_exec(Zai *zai, Tree *actions, Position at);
void zai_read_notify(Zai *zai, Tree *actions, Position at);
void zai_read_wait(Zai *zai, Tree *actions, Position at);

/* zai_names.c: variables and fields, and the holes in text that name them. */

/* The field, if `name` is spelled "context.field"; otherwise NULL. */
const char *zai_spelled_field(const char *name);

/* Reads `name` or `context.name`, and gives it in that spelling. */
const char *zai_read_name(Zai *zai, const char *what);

/* Looks among a template's arguments, the skill's variables and the fields, in that order. */
bool zai_look_up(Zai *zai, const char *name, Position at, Operand *value);

/* As zai_look_up(), but reports a name that means nothing. */
Operand zai_value_of(Zai *zai, const char *name, Position at);

Operand zai_field(Zai *zai, const char *field, Position at);

/* The name by which `templates` would know what `name` means here. */
const char *zai_template_key(const Zai *zai, const char *name);

/* Reads the value for whatever has this key, and so may be a template. `key` may be NULL. */
Operand zai_read_value_for(Zai *zai, const char *key);

/* Each adds an action. The variable need not be new, nor the field declared. */
void zai_write_local(Zai *zai, Tree *actions, const char *name, Operand value, Position at);
void zai_write_field(Zai *zai, Tree *actions, const char *field, Operand value, Position at);

/* Text as written, with each {hole} filled whose name means something here. */
Operand zai_interpolate(Zai *zai, Text written, Position at);

/* Text as written without its {field=} holes, whose fields are added to `asked`. */
Text zai_take_asked_fields(Arena *arena, Text written, Map *asked);

/* zai_personas.c: personas and templates. */

/* Reads a persona's item from its `:` or `{` on. */
Operand zai_read_item(Zai *zai);

/* Reads arguments up to `closer`. They are for this skill, or for a template if it is NULL. */
ZaiArguments zai_read_arguments(Zai *zai, const char *skill, const char *closer);

/* The agent's prompt and then every persona, as they are at this place. */
Operand zai_system_prompt(Zai *zai, Position at);

/* For an OperandReader. */
Operand zai_read_term(void *front_end);

#endif
