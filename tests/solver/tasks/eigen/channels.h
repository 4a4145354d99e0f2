/* Systems of Schroedinger's equations whose eigenvalues are those of single ones. The first two functions
 * write the member `equations` of a job. */
#ifndef DTMM_TESTS_SOLVER_TASKS_EIGEN_CHANNELS_H
#define DTMM_TESTS_SOLVER_TASKS_EIGEN_CHANNELS_H

#include "tests/solver/tasks/eigen/expect.h"

#include <stdio.h>

enum { CHANNELS_TEXT = 1024 };

/* The first potential acts along (u, v) = (cos angle, sin angle), and the second at right angles to that. */
static inline void rotated_channels(char *text, double angle, const char *first, const char *second)
{
    (void)snprintf(
        text, CHANNELS_TEXT,
        "`parameters`: {`c`: `cos(%.17g)`, `s`: `sin(%.17g)`}, `functions`: {`V`: `%s`, `W`: `%s`}, "
        "`equations`: [`-u'' + (c^2*V(x) + s^2*W(x))*u + c*s*(V(x) - W(x))*v = E*u`, "
        "`-v'' + (s^2*V(x) + c^2*W(x))*v + c*s*(V(x) - W(x))*u = E*v`]",
        angle, angle, first, second);
}

static inline void identical_channels(char *text, int count)
{
    int used = snprintf(text, CHANNELS_TEXT, "`equations`: [");
    for (int i = 0; i < count; i++)
        used += snprintf(text + used, (size_t)(CHANNELS_TEXT - used), "`-u%d'' = E*u%d`%s", i, i,
                         i + 1 < count ? ", " : "]");
}

/* Makes the eigenvalue no plain factor in the first equation, though it rounds to the same. Such a problem
 * has no index, and is searched in the plane. */
static inline void take_away_index(char *text)
{
    char rest[CHANNELS_TEXT], *factor = strstr(text, "E*");
    (void)snprintf(rest, sizeof rest, "%s", factor + 1);
    cr_assert_lt(snprintf(factor, (size_t)(text + CHANNELS_TEXT - factor), "(E + 1e-200*E^2)%s", rest),
                 text + CHANNELS_TEXT - factor);
}

/* A field is right to within 10 times the estimate, and there is no warning. */
static inline void expect_entries(const json_t *reply, const char *path, const cplx *expected, size_t count)
{
    expect_only_warning(reply, NULL);
    cr_assert_eq(entry_count(reply, path), count);
    const double distance = distance_from(reply, path, expected, count);
    cr_assert_leq(distance, 10 * real_at(reply, "error_estimate"), "%s is off by %g", path, distance);
}

#endif
