/* Runs, agents, letters, receipts and traces. */
#include "schema/store/agents.h"
#include "schema/store/runs.h"
#include "schema/store/traces.h"
#include "tests/unit/schema/test_db.h"

static RunRow new_run(const char *id, int64_t finished_at)
{
    return (RunRow){
        .id = id,
        .document = "shop",
        .revision = 1,
        .generation = 1,
        .status = finished_at == 0 ? "waiting" : "completed",
        .finished_at = finished_at,
        .view = text_of("{}"),
        .state = finished_at == 0 ? text_of("state") : (Text){0},
    };
}

static AgentRow new_agent(const char *id)
{
    return (AgentRow){.id = id,
                      .document = "shop",
                      .revision = 1,
                      .generation = 1,
                      .version = 1,
                      .created_at = 10,
                      .state = text_of("first")};
}

static bool add_shop(Transaction *transaction, void *context)
{
    (void)context;
    test_db_add_revision(transaction, "shop", "source", NULL);
    return true;
}

static bool delete_shop(Transaction *transaction, void *context)
{
    (void)context;
    store_delete_document(transaction, "shop");
    return true;
}

static bool put_run(Transaction *transaction, void *run)
{
    return store_put_run(transaction, run);
}

static bool create_agent(Transaction *transaction, void *agent)
{
    return store_put_agent(transaction, agent, &(AgentRow){0});
}

static bool replace_agent(Transaction *transaction, void *old)
{
    AgentRow agent = *(AgentRow *)old;
    agent.created_at++;
    return store_put_agent(transaction, &agent, old);
}

static bool update_agent(Transaction *transaction, void *agent)
{
    return store_update_agent(transaction, agent, true);
}

static bool add_receipt(Transaction *transaction, void *receipt)
{
    return store_add_receipt(transaction, receipt);
}

START_TEST(a_run_moves_on_only_from_its_latest_version)
{
    Db *db = test_db_create();
    RunRow run = new_run("a1", 0);
    test_db_write(db, add_shop, NULL);
    ck_assert_int_eq(test_db_write(db, put_run, &run), DB_COMMITTED);
    ck_assert_str_eq(test_db_failure(db, delete_shop, NULL), "store_conflict");
    run = new_run("a1", 5);
    run.version = 1;
    ck_assert_int_eq(test_db_write(db, put_run, &run), DB_COMMITTED);
    ck_assert_int_eq(test_db_write(db, put_run, &run), DB_DECLINED);
    ck_assert_int_eq(test_db_write(db, delete_shop, NULL), DB_COMMITTED);
    ck_assert_int_eq(test_db_integer(db, "SELECT version FROM runs"), 2);
}
END_TEST

START_TEST(an_agent_changes_only_from_how_it_was_read)
{
    Db *db = test_db_create();
    AgentRow agent = new_agent("ada");
    test_db_write(db, add_shop, NULL);
    ck_assert_int_eq(test_db_write(db, create_agent, &agent), DB_COMMITTED);
    ck_assert_int_eq(test_db_write(db, create_agent, &agent), DB_DECLINED);
    ck_assert_int_eq(test_db_write(db, update_agent, &agent), DB_COMMITTED);
    ck_assert_int_eq(test_db_write(db, update_agent, &agent), DB_DECLINED);
    ck_assert_int_eq(test_db_write(db, replace_agent, &agent), DB_DECLINED);
    agent.version = 2;
    ck_assert_int_eq(test_db_write(db, replace_agent, &agent), DB_COMMITTED);
    agent.version = test_db_integer(db, "SELECT version FROM agents");
    ck_assert_int_eq(test_db_write(db, update_agent, &agent), DB_DECLINED);
    ck_assert_str_eq(test_db_failure(db, delete_shop, NULL), "store_conflict");
}
END_TEST

START_TEST(nothing_starts_on_a_deleted_documents_namesake)
{
    Db *db = test_db_create();
    RunRow run = new_run("a1", 0);
    AgentRow agent = new_agent("ada");
    test_db_write(db, add_shop, NULL);
    test_db_write(db, delete_shop, NULL);
    test_db_write(db, add_shop, NULL);
    ck_assert_str_eq(test_db_failure(db, put_run, &run), "store_conflict");
    ck_assert_str_eq(test_db_failure(db, create_agent, &agent), "store_conflict");
}
END_TEST

START_TEST(a_key_gets_one_receipt)
{
    Db *db = test_db_create();
    Receipt receipt = {"key", "print", false, 1, text_of("{}")};
    ck_assert_int_eq(test_db_write(db, add_receipt, &receipt), DB_COMMITTED);
    ck_assert_int_eq(test_db_write(db, add_receipt, &receipt), DB_DECLINED);
}
END_TEST

STORE_TEST(a_final_receipt_stands)
{
    store_add_receipt(transaction, &(Receipt){"key", "print", false, 1, text_of("first")});
    store_update_receipt(transaction, &(Receipt){"key", "print", true, 1, text_of("final")});
    store_update_receipt(transaction, &(Receipt){"key", "print", true, 1, text_of("late")});
    ck_assert_str_eq(store_find_receipt(transaction, "key").body.data, "final");
}

STORE_TEST(runs_are_listed_newest_first)
{
    RunRow runs[] = {new_run("0a", 0), new_run("f1", 5), new_run("9c", 0)};
    add_shop(transaction, NULL);
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        store_put_run(transaction, &runs[i]);
    }
    ck_assert_str_eq(store_list_runs(transaction, NULL, NULL, NULL, 1).items[0].id, "f1");
    ck_assert_str_eq(store_list_runs(transaction, "shop", "waiting", NULL, 1).items[0].id, "9c");
    ck_assert_str_eq(store_list_runs(transaction, NULL, NULL, "9c", 1).items[0].id, "0a");
    ck_assert_uint_eq(store_list_runs(transaction, "other", NULL, NULL, 9).count, 0);
    ck_assert_str_eq(store_find_run(transaction, "0a").state.data, "state");
    ck_assert_ptr_null(store_find_run(transaction, "f1").state.data);
}

STORE_TEST(agents_are_read_with_their_oldest_letters)
{
    AgentRow agents[] = {new_agent("ada"), new_agent("Bo")};
    add_shop(transaction, NULL);
    create_agent(transaction, &agents[0]);
    create_agent(transaction, &agents[1]);
    for (int id = 3; id > 0; id--) {
        store_add_letter(transaction, &(LetterRow){"ada", TEXT("%d", id), 1, text_of("{}")});
    }
    store_delete_letter(transaction, &(LetterRow){.recipient = "ada", .id = "1"});
    AgentLookup lookups[] = {{.id = "ada", .most_letters = 1}, {0}, {.id = "cy"}, {.id = "Bo"}};
    store_find_agents(transaction, lookups, COUNT_OF(lookups));
    ck_assert_uint_eq(lookups[0].letters.count, 1);
    ck_assert_str_eq(lookups[0].letters.items[0].id, "2");
    ck_assert(!lookups[1].row.id && !lookups[2].row.id);
    ck_assert_str_eq(lookups[3].row.state.data, "first");
    ck_assert_str_eq(store_list_agents(transaction, NULL, "", 1).items[0].id, "Bo");
    ck_assert_str_eq(store_list_agents(transaction, "shop", "Bo", 1).items[0].id, "ada");

    ck_assert(store_delete_agent(transaction, "ada"));
    ck_assert(!store_delete_agent(transaction, "ada"));
    ck_assert_uint_eq(db_execute(transaction, "SELECT id FROM letters", NULL, 0).count, 0);
}

static void append(Transaction *transaction, const char *owner, int first, int last,
                   int64_t written_at)
{
    Texts entries = {0};
    for (int seq = first; seq <= last; seq++) {
        Text entry = text_of(TEXT("%d", seq));
        vec_push(test_arena(), &entries, entry);
    }
    store_append_trace(transaction, owner, (TraceStretch){entries.items, entries.count, last},
                       written_at);
}

STORE_TEST(a_trace_is_paged_from_anywhere)
{
    append(transaction, "runs/a", 1, 3, 0);
    append(transaction, "runs/a", 4, 2000, 0);
    for (int after = 0; after < 2000; after += 127) {
        TraceStretch page = store_read_trace(transaction, "runs/a", after, 1500);
        int last = after + 1500 < 2000 ? after + 1500 : 2000;
        ck_assert_int_eq(page.last_seq, last);
        ck_assert_uint_eq(page.count, (size_t)(last - after));
        ck_assert(text_is(page.entries[0], TEXT("%d", after + 1)));
        ck_assert(text_is(page.entries[page.count - 1], TEXT("%d", last)));
    }
}

STORE_TEST(only_what_is_old_and_finished_expires)
{
    RunRow runs[] = {new_run("01", 0), new_run("02", 5), new_run("03", 50)};
    AgentRow agent = new_agent("ada");
    add_shop(transaction, NULL);
    create_agent(transaction, &agent);
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        store_put_run(transaction, &runs[i]);
        append(transaction, trace_owner(test_arena(), OWNER_RUN, runs[i].id), 1, 1, 0);
    }
    append(transaction, "agents/ada", 1, 2, 5);
    append(transaction, "agents/ada", 3, 3, 50);
    store_add_letter(transaction, &(LetterRow){"ada", "1", 5, text_of("{}")});
    store_add_letter(transaction, &(LetterRow){"nobody", "2", 5, text_of("{}")});
    store_add_receipt(transaction, &(Receipt){"old", "print", true, 1, text_of("{}")});
    store_add_receipt(transaction, &(Receipt){"new", "print", true, 5, text_of("{}")});

    ck_assert(!store_expire(transaction, 10, 3));
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        const char *owner = trace_owner(test_arena(), OWNER_RUN, runs[i].id);
        ck_assert_int_eq(store_find_run(transaction, runs[i].id).id != NULL, i != 1);
        ck_assert_uint_eq(store_read_trace(transaction, owner, 0, 9).count, i != 1);
    }
    ck_assert_uint_eq(store_read_trace(transaction, "agents/ada", 0, 9).count, 1);
    ck_assert(!store_find_receipt(transaction, "old").key &&
              store_find_receipt(transaction, "new").key);
    Rows letters = db_execute(transaction, "SELECT recipient FROM letters", NULL, 0);
    ck_assert_uint_eq(letters.count, 1);
    ck_assert_str_eq(rows_at(&letters, 0)->text.data, "ada");
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_run_moves_on_only_from_its_latest_version);
    tcase_add_test(tests, an_agent_changes_only_from_how_it_was_read);
    tcase_add_test(tests, nothing_starts_on_a_deleted_documents_namesake);
    tcase_add_test(tests, a_key_gets_one_receipt);
    tcase_add_test(tests, a_final_receipt_stands);
    tcase_add_test(tests, runs_are_listed_newest_first);
    tcase_add_test(tests, agents_are_read_with_their_oldest_letters);
    tcase_add_test(tests, a_trace_is_paged_from_anywhere);
    tcase_add_test(tests, only_what_is_old_and_finished_expires);
}
