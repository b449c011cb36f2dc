/* A service in the test's own process, with its store in memory. */
#ifndef TESTS_SUPPORT_IN_PROCESS_H
#define TESTS_SUPPORT_IN_PROCESS_H

#include "service/service.h"
#include "tests/support/test.h"

/* It is closed when the test ends. */
Service *test_service(void);

/* Handles a request, and gives its reply or its problem. `id` may be NULL. */
Value test_handle(Service *service, UseCase *use_case, const char *id, Text body);

#endif
