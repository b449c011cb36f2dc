/* Reading what a request sends. Each function that returns false has set the request's error. */
#ifndef SERVICE_CORE_INPUT_H
#define SERVICE_CORE_INPUT_H

#include "abml/base/unicode.h"
#include "abml/value/time.h"
#include "service/service.h"

#define LIMIT_BATCH 100000

typedef enum {
    IS_BOOL = 1 << VALUE_BOOL,
    IS_NUMBER = 1 << VALUE_NUMBER,
    IS_TEXT = 1 << VALUE_TEXT,
    IS_LIST = 1 << VALUE_LIST,
    IS_OBJECT = 1 << VALUE_OBJECT,
    IS_ANYTHING = (1 << 8) - 1,
    IS_COUNT = 1 << 8, /* A whole number, 0 or more. */
    IS_NAME = 1 << 9,  /* Text that could be an id: short, and without control characters. */
    IS_REQUIRED = 1 << 10,
} MemberRule;

/* A member that an object may have. A table of them ends with a NULL name. Null counts as absent.
 */
typedef struct {
    const char *name;
    unsigned rules;
} Member;

/* Checks that `value` is an object with only these members. Messages call it `what`. */
bool input_check(Request *request, Value value, const Member *members, const char *what);

/* Parses the body and checks it. An empty one is an empty object if no member is required. */
bool input_read_body(Request *request, const Member *members, Value *body);

/* The list that the body's only member holds, of at most LIMIT_BATCH items. */
bool input_read_batch(Request *request, const char *member, List *items);

/* Leaves `*moment` alone if the member is absent. */
bool input_moment(Request *request, Value object, const char *member, Moment *moment);

/* A query parameter, or NULL. */
const char *query_string(const Request *request, const char *name);

/* These leave the result alone if the parameter is absent. */
bool query_count(Request *request, const char *name, int64_t *count);
bool query_flag(Request *request, const char *name, bool *flag);

/* One page of a list. Ask the store for `limit + 1` items: the extra one shows that there are more.
 */
typedef struct {
    size_t limit;
    const char *cursor; /* NULL for the first page. */
} Page;

bool page_read(Request *request, Page *page);

/* Begins the reply, and returns how many of the `found` items belong in it. */
size_t page_begin(Request *request, Page page, size_t found);

/* Ends the reply. The cursor is used only if there are more items. */
void page_end(Request *request, Page page, size_t found, const char *cursor);

#endif
