/* The actions of flows and channels, with each of their accepted spellings reduced to one form. */
#ifndef ABML_DOCUMENT_ACTION_H
#define ABML_DOCUMENT_ACTION_H

#include "abml/template/formula.h"

typedef struct Action Action;
typedef struct Flow Flow;

/*
 * A list of actions. Its address says where it is in the source, such as
 * "flows/trade/actions/2/then0", and is how a stored run refers to it: never change their form.
 */
typedef struct {
    const Action *actions;
    size_t count;
    const Flow *flow;
    const char *address;
} Block;

typedef enum {
    ACTION_DOMAIN,
    ACTION_CHOICE,
    ACTION_LOG,
    ACTION_PUBLISH,
    ACTION_SET,
    ACTION_INCREMENT,
    ACTION_DECREMENT,
    ACTION_CLEAR,
    ACTION_COND,
    ACTION_SWITCH,
    ACTION_FOR_EACH,
    ACTION_REPEAT,
    ACTION_GOTO,
    ACTION_CALL,
    ACTION_RETURN,
    ACTION_BRANCH,
    ACTION_EMIT,
    ACTION_WAIT,
    ACTION_SYNC,
    ACTION_PARALLEL,
    ACTION_WHILE,
} ActionKind;

typedef enum {
    WRITE_NEAREST, /* `set` */
    WRITE_LOCAL,
    WRITE_GLOBAL,
} WriteMode;

/* An arm of `cond`, `switch` or `parallel`, an option of `choice`, or the whole of a `while`. */
typedef struct {
    const Expr *condition;
    const Formula *value; /* What a case matches, or what choosing an option gives. */
    const Formula *label;
    const Block *body;
} Clause;

typedef struct {
    const char *channel; /* NULL if any source will do. */
    const char *name;
} SignalName;

/* What `wait` and `wait_for` wait for. The first of these to come about ends the wait. */
typedef struct {
    VEC(SignalName) signals;
    bool needs_all_signals;
    const Expr *until;
    const Formula *duration;
    bool is_timeout; /* Running out of time is a failure, unless there is an `on_timeout`. */
    const Block *on_timeout;
} WaitSpec;

struct Action {
    ActionKind kind;
    const char *name; /* As it was written. */
    Position at;
    const Block *on_error;

    /*
     * The main operand: a domain action's parameters, a log's message, the value that is set,
     * added, switched on, returned or sent with a signal, a loop's collection or count, or the
     * arguments of a jump.
     */
    const Formula *value;

    /* A flow, channel, signal or sync point by name, or a log's level. */
    const Formula *subject;

    /* The flow or channel that `subject` names, if that is a literal and it exists. */
    const Flow *target;
    bool is_within_call; /* A `goto` that replaces only its own flow, and keeps the callers. */

    /* What is set or cleared, a loop's variable, or where a result goes. No parts if nothing. */
    Path variable;
    WriteMode write_mode;

    VEC(Clause) clauses;
    const Block *body; /* Of a loop. */
    const WaitSpec *wait;

    bool is_awaited;
    const char *event;   /* Of `wait_event`: the pattern of the events that answer it. */
    const char *service; /* `answered_by`: it answers if the operator has mapped it. */
    const Block *on_success;
    const Block *on_failure;
};

/* Calls `visit` for each action of the block, and for those within them, in source order. */
void block_walk(const Block *block, void (*visit)(const Action *action, void *context),
                void *context);

/* "camera.ready", or just "ready". */
const char *signal_name_text(Arena *arena, SignalName signal);

/* The action's `subject` if it is literal text; otherwise NULL. */
const char *action_fixed_subject(const Action *action);

#endif
