/* Outlooks: all that an expression might give, if all that each key might hold is known. */
#ifndef PLANNER_EXPLAIN_OUTLOOK_H
#define PLANNER_EXPLAIN_OUTLOOK_H

#include "planner/model/shape.h"

typedef enum {
    OUTLOOK_ANYTHING,
    OUTLOOK_NUMBERS, /* From `low` to `high`, which may be infinite. */
    OUTLOOK_VALUES,  /* One of `values`, of which there may be none. */
} OutlookKind;

typedef struct {
    OutlookKind kind;
    double low;
    double high;
    const Value *values;
    size_t count;
    bool may_fail;
} Outlook;

/* Borrows the value. */
Outlook outlook_of_value(const Value *value);

/* `keys` is by the index of each key. */
Outlook outlook_of_shape(const Shape *shape, const Outlook *keys);

bool outlook_may_be(Outlook outlook, bool truth);

bool outlook_may_compare(Outlook left, Comparison comparison, Outlook right);

#endif
