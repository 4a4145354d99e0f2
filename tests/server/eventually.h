/* Tests poll for what another thread or process brings about, with a bound that only a failure reaches. */
#ifndef DTMM_TESTS_SERVER_EVENTUALLY_H
#define DTMM_TESTS_SERVER_EVENTUALLY_H

#include "server/base/threads.h"
#include "solver/base/workspace.h"

#include <criterion/criterion.h>

#define EVENTUALLY(condition)                                                            \
    for (const double deadline = seconds_now() + 60; !(condition); sleep_seconds(0.002)) \
    cr_assert_lt(seconds_now(), deadline, "waited in vain for %s", #condition)

#endif
