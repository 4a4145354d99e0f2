/* The promise that every answer makes: its true error is within 10 times its estimate. */
#ifndef DTMM_TESTS_SOLVER_HONESTY_H
#define DTMM_TESTS_SOLVER_HONESTY_H

#include "tests/support/jobs.h"
#include "tests/support/random.h"

#include <criterion/criterion.h>

#define Y_AT(point) "`samples`:[" point "],`outputs`:[`samples.y`]"

static inline double log_uniform(unsigned short *rng, double low, double high)
{
    return exp(uniform(rng, log(low), log(high)));
}

/* The field's only entry keeps the promise, with an estimate of at most `largest`. The reference is allowed
 * 1e-14. Releases the answer. */
static inline void expect_honest(json_t *reply, const char *path, scaled want, double largest, int trial)
{
    const double error = cabs(scaled_value(scaled_divide(scaled_entry(reply, path, 0), want)) - 1);
    const double estimate = real_at(reply, "error_estimate");
    cr_expect(error <= 10 * estimate + 1e-14 && estimate <= largest,
              "trial %d, %s: error %.1e, estimate %.1e (at most %.1e)", trial, path, error, estimate,
              largest);
    json_decref(reply);
}

#endif
