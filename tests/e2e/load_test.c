/* Everything at once: revisions never mix, and nothing is lost. ThreadSanitizer watches this one.
 */
#include "tests/support/mixed_load.h"

#define REQUESTS_EACH 150

START_TEST(uploads_plans_and_resumes_share_a_server)
{
    MixedLoad *load = mixed_load_create(daemon_start("--threads 4"));
    mixed_load_start(load, REQUESTS_EACH);
    mixed_load_join(load);
    mixed_load_verify(load);
    for (LoadKind kind = LOAD_UPLOADS; kind < LOAD_KINDS; kind++) {
        ck_assert_int_eq(load->clients[kind].acknowledged, REQUESTS_EACH + 1);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, uploads_plans_and_resumes_share_a_server);
}
