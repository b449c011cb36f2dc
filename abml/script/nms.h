/*
 * NM Script. A scene is a flow, a variable or flag is a member of the world state, and whatever
 * the player is to see or hear is a domain action. docs/nm-script.md has the table.
 */
#ifndef ABML_SCRIPT_NMS_H
#define ABML_SCRIPT_NMS_H

#include "abml/script/operand.h"
#include "abml/script/tree.h"

typedef struct {
    Position at;
    Map property_names;
    Operands properties;
    bool is_used;
} NmsCharacter;

typedef struct {
    Position at;
    VEC(size_t) targets; /* The scenes that it goes to. */
    bool is_target;      /* Of another scene. */
    bool is_reached;
} NmsScene;

typedef struct {
    Position at;    /* Of its first `set`. */
    ValueType type; /* Of the first value whose type is known; it reads as that zero until set. */
    bool is_flag;
    bool is_read;
} NmsVariable;

/* Each list is in the order of the map before it. */
typedef struct {
    Scanner scanner;
    OperandReader reader;

    /* From the survey. */
    Map scene_names;
    VEC(NmsScene) scenes;
    Map variable_names;
    VEC(NmsVariable) variables;

    /* So far in this reading. */
    Map character_names;
    VEC(NmsCharacter) characters;
    Map defined_scenes;
    size_t scene; /* The one being read. */
} Nms;

/* nms.c: declarations, and what can be judged only of the whole script. */

/* Adds the scenes to a document that has its header. */
void nms_translate(const ScriptRequest *request, Tree *document, Diagnostics *diagnostics);

/* Reads a character's id into the `character` of an action. NULL if it has not been declared. */
const NmsCharacter *nms_read_character(Nms *nms, Tree *parameters);

/* Reads `name=value`, and checks the value if it is a `color`. Returns the name. */
const char *nms_read_setting(Nms *nms, Operand *value);

/* nms_story.c: dialogue, variables and the flow of control. */

/* Reads statements in braces. Returns whether every way through them ends in a `goto`. */
bool nms_read_block(Nms *nms, Tree *actions);

/* For an OperandReader. */
Operand nms_read_term(void *nms);

/* nms_stage.c: pictures, sound and the interface. */

/* Reads one such command, or fails. */
void nms_read_command(Nms *nms, Tree *actions);

#endif
