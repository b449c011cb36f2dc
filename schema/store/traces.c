#include "schema/store/traces.h"

/* One row holds what a usual request adds, and reading a page never loads much more than the page.
 */
#define ENTRIES_PER_ROW 128

const char *trace_owner(Arena *arena, OwnerKind kind, const char *id)
{
    Buffer owner = {.arena = arena};
    buffer_add_string(&owner, kind == OWNER_RUN ? "runs/" : "agents/");
    buffer_add_string(&owner, id);
    return buffer_text(&owner).data;
}

void store_append_trace(Transaction *transaction, const char *owner, TraceStretch stretch,
                        int64_t written_at)
{
    int64_t before = stretch.last_seq - (int64_t)stretch.count;
    Buffer lines = {.arena = arena_create_child(transaction->arena, 0)};
    for (size_t first = 0, end; first < stretch.count; first = end) {
        end = stretch.count - first > ENTRIES_PER_ROW ? first + ENTRIES_PER_ROW : stretch.count;
        lines.length = 0;
        for (size_t i = first; i < end; i++) {
            buffer_add_string(&lines, i > first ? "\n" : "");
            buffer_add(&lines, stretch.entries[i]);
        }
        db_send(transaction,
                "INSERT INTO traces (owner, last_seq, first_seq, written_at, entries) VALUES ($1, "
                "$2, $3, $4, $5)",
                cell_string(owner), cell_integer(before + (int64_t)end),
                cell_integer(before + (int64_t)first + 1), cell_optional(written_at),
                cell_text(buffer_text(&lines)));
    }
    arena_destroy(lines.arena);
}

TraceStretch store_read_trace(Transaction *transaction, const char *owner, int64_t after,
                              size_t limit)
{
    Texts entries = {0};
    while (entries.count < limit) {
        Rows rows =
            db_query(transaction,
                     "SELECT first_seq, entries FROM traces WHERE owner = $1 AND last_seq > $2 "
                     "ORDER BY last_seq LIMIT 8",
                     cell_string(owner), cell_integer(after));
        size_t count = entries.count;
        for (size_t i = 0; i < rows.count; i++) {
            int64_t seq = rows_at(&rows, i)[0].integer;
            for (Text rest = rows_at(&rows, i)[1].text, entry;
                 entries.count < limit && text_next_field(&rest, '\n', &entry); seq++) {
                if (seq > after) {
                    vec_push(transaction->arena, &entries, entry);
                    after = seq;
                }
            }
        }
        if (entries.count == count) {
            break;
        }
    }
    return (TraceStretch){entries.items, entries.count, after};
}

void store_delete_trace(Transaction *transaction, const char *owner)
{
    db_send(transaction, "DELETE FROM traces WHERE owner = $1", cell_string(owner));
}
