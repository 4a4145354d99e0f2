/* Jobs with singular and infinite ends that have no answer. Each is refused with its code and its reason, in
 * any frame. */
#include "tests/solver/tasks/trials.h"

#include <string.h>

#define LEVELS "`task`: `eigen`, `eigen`: {`parameter`: `E`, `count`: 2}, "
#define BESSEL(order) "`equation`: `t(x)^2*L^2*y'' + t(x)*L*y' + (t(x)^2 - " #order "^2)*y = 0`"

/* The members are for t from `low` to `high`. The frame is neither mirrored nor backward, so that they can
 * name the ends and give initial values. */
static void expect_refused(const char *code, const char *word, double low, double high, const char *members)
{
    unsigned short rng[3] = {2701, 0, 0};
    for (int trial = 0; trial < draw_count(8); trial++) {
        frame f = random_frame(rng);
        f.backward = false;
        f.length = fabs(f.length);
        const phrase text = phrase_of("{%s, %s}", members, frame_members(f, low, high).text);
        json_t *reply = refused(code, "%s", text.text);
        const char *detail = text_at(reply, "detail");
        cr_expect(strstr(detail, word), "no \"%s\" in: %s\n%s", word, detail, text.text);
        json_decref(reply);
    }
}

Test(end_refusals, a_pole_inside_the_domain)
{
    expect_refused("singular_coefficient", "at x", -1, INFINITY,
                   LEVELS "`equation`: `-L^2*y'' - y/t(x) = E*y`, "
                          "`conditions`: [`y(a - L) = 0`]");
}

Test(end_refusals, an_attraction_with_no_natural_solution)
{
    expect_refused("invalid_job", "oscillate", 0, 1,
                   LEVELS "`equation`: `-L^2*y'' - 0.26/t(x)^2*y = E*y`, `conditions`: [`y(a + L) = 0`]");
    expect_refused("invalid_job", "oscillate", 0, INFINITY,
                   LEVELS "`equation`: `-L^2*y'' + (t(x)^2 - 3/t(x)^2)*y = E*y`");
    expect_refused(
        "invalid_job", "oscillate", 0, 1,
        "`equation`: `L^2*y'' + y/t(x)^3 = 0`, `conditions`: [`y(a + L) = 1`, `bounded at a`], `samples`: 3");
}

Test(end_refusals, a_natural_condition_where_the_barrier_vanishes)
{
    expect_refused("invalid_job", ") = 0", 0, INFINITY,
                   LEVELS "`equation`: `-L^2*y'' + (t(x)^2 + 0*(0 + 1)/t(x)^2)*y = E*y`");
    expect_refused("invalid_job", "ordinary", 0, INFINITY,
                   LEVELS
                   "`equation`: `-L^2*y'' + (t(x)^2 + 0*(0 + 1)/t(x)^2)*y = E*y`, `conditions`: `decaying`");
    expect_refused("invalid_job", "ordinary", 0, 1,
                   LEVELS "`equation`: `-L^2*y'' = E*y`, `conditions`: [`bounded at a`, `y(a + L) = 0`]");
}

Test(end_refusals, limits_that_no_solution_has)
{
    expect_refused("no_unique_solution", "No solution", 0, 3, BESSEL(1) ", `initial`: [1, 0], `samples`: 3");
    expect_refused("no_unique_solution", "No solution", 0, 3,
                   BESSEL(0) ", `initial`: [1, `1/L`], `samples`: 3");
    expect_refused("no_unique_solution", "solution", 0, INFINITY,
                   "`equation`: `L^2*y'' + y = 0`, `conditions`: [`y(a) = 1`, `y(inf) = 0`], `samples`: 3");
    expect_refused("no_unique_solution", "solution", 0, INFINITY,
                   "`equation`: `L^2*y'' - y = 0`, `conditions`: [`y(a) = 1`, `y(inf) = 2`], `samples`: 3");
}

Test(end_refusals, limits_that_leave_many_solutions)
{
    expect_refused("no_unique_solution", "solution", 0, 3, BESSEL(2) ", `initial`: [0, 0], `samples`: 3");
    expect_refused(
        "no_unique_solution", "solution", 0, INFINITY,
        "`equation`: `L^2*y'' + 3*L*y' + 2*y = 0`, `conditions`: [`y(a) = 1`, `y(inf) = 0`], `samples`: 3");
}

Test(end_refusals, a_matrix_that_has_no_limit)
{
    expect_refused("singular_coefficient", "limit", 0, 1, BESSEL(0) ", `outputs`: [`state_matrix`]");
    expect_refused("singular_coefficient", "limit", 0, INFINITY,
                   "`equation`: `L^2*y'' - y = 0`, `outputs`: [`state_matrix`]");
}

Test(end_refusals, words_that_do_not_fit_the_ends)
{
    expect_refused("invalid_job", "periodic", 0, INFINITY,
                   LEVELS "`equation`: `-L^2*y'' = E*y`, `conditions`: `periodic`");
    expect_refused("invalid_job", "Each end", 0, INFINITY,
                   LEVELS
                   "`equation`: `-L^2*y'' + t(x)*y = E*y`, `conditions`: [`y(a) = 0`, `decaying at a + L`]");
}

Test(end_refusals, a_range_that_reaches_an_accumulation_of_levels)
{
    expect_refused("limit_exceeded", "accumulate", 0, INFINITY,
                   "`task`: `eigen`, `eigen`: {`parameter`: `E`, `range`: [-2, 0]}, "
                   "`equation`: `-L^2*y'' - 2*y/t(x) = E*y`");
}
