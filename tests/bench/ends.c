/* E1 to E3, eigenvalues with singular and infinite ends; and the cost of a high index there.
 * The peer, Matslise on a domain cut by hand, is not built here. GSL's rk8pd on B2 stands in for it: both
 * were timed on one machine, so the yardstick's time in this run says what the peer would take. */
#include "tests/support/timing.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <stdio.h>
#include <stdlib.h>

/* In microseconds, on the machine where they were measured side by side. */
static const double YARDSTICK_US = 3000, MATSLISE_E1_US = 2110, MATSLISE_E2_US = 2280;
static const double E3_TARGET_US = 20000, E3_GOAL_US = 2000;

/* A time counts only if the eigenvalues are right to this share of each. */
static const double LARGEST_ERROR = 1e-10;

#define HYDROGEN "`equation`: `-y'' - 2*y/x = E*y`, `domain`: [0, `inf`]"
#define OSCILLATOR "`equation`: `-y'' + x^2*y = E*y`, `domain`: [`-inf`, `inf`]"
#define QUARTIC "`equation`: `-y'' + x^4*y = E*y`, `domain`: [`-inf`, `inf`]"
#define BLACK_HOLE                                                                        \
    "`equation`: `(1 - 2/x)*((1 - 2/x)*y')' + (E^2 - (1 - 2/x)*(6/x^2 - 6/x^3))*y = 0`, " \
    "`domain`: [2, `inf`], `conditions`: `outgoing`"

static cplx hydrogen_level(int index)
{
    return -1.0 / ((index + 1) * (index + 1));
}

static cplx oscillator_level(int index)
{
    return 2 * index + 1;
}

/* In the oscillator's states of one parity, p^2 + x^4 has two bands on each side of its diagonal. The
 * negative pivots of that matrix less `level` count the levels below that one. */
static int quartic_levels_below(long double level, int parity)
{
    const long double w = 4; /* the frequency of the basis, chosen so that 100 states are plenty */
    long double from_diagonal[2] = {0, 0}, from_band = 0; /* what elimination takes off the coming rows */
    int below = 0;
    for (int state = parity; state < 200; state += 2) {
        const long double n = state, quarter = 1 / (4 * w * w), rise = sqrtl((n + 1) * (n + 2));
        const long double pivot =
            w * (n + 0.5L) + quarter * (6 * n * n + 6 * n + 3) - level - from_diagonal[0];
        const long double first = rise * (quarter * (4 * n + 6) - w / 2) - from_band;
        const long double second = rise * sqrtl((n + 3) * (n + 4)) * quarter;
        from_diagonal[0] = from_diagonal[1] + first * first / pivot;
        from_diagonal[1] = second * second / pivot;
        from_band = first * second / pivot;
        below += pivot < 0;
    }
    return below;
}

static cplx quartic_level(int index)
{
    long double low = 0, high = 200;
    for (int halving = 0; halving < 70; halving++) {
        const long double middle = (low + high) / 2;
        *(quartic_levels_below(middle, index % 2) > index / 2 ? &high : &low) = middle;
    }
    return (double)low;
}

/* Schwarzschild's modes of l = 2 at unit mass, by their distance from 0.35 - 0.27i. */
static cplx black_hole_mode(int index)
{
    static const double modes[][2] = {{0.34671099687916346, -0.2739148752912348},
                                      {0.3736716844180418, -0.0889623156889357},
                                      {0.3010534546123664, -0.4782769832230718}};
    return CMPLX(modes[index][0], modes[index][1]);
}

static int b2(double x, const double *y, double *slope, void *context)
{
    (void)context;
    slope[0] = y[1];
    slope[1] = 1e6 * (x * x * cos(3 * x) - 1) * y[0];
    return GSL_SUCCESS;
}

static void solve_b2(void *driver)
{
    double x = -1, y[2] = {0, 1e3};
    gsl_odeiv2_driver_reset_hstart(driver, 1e-3);
    if (gsl_odeiv2_driver_apply(driver, &x, 1, y) != GSL_SUCCESS)
        exit(EXIT_FAILURE);
}

/* The seconds in this run that stand for one microsecond of the times above. */
static double time_yardstick(void)
{
    const gsl_odeiv2_system system = {b2, NULL, 2, NULL};
    gsl_odeiv2_driver *driver =
        gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, 1e-3, 1e-12, 1e-12);
    const double seconds = seconds_per_call(solve_b2, driver);
    gsl_odeiv2_driver_free(driver);
    printf("%-40s %10.1f us\n", "The yardstick: B2 by GSL rk8pd", 1e6 * seconds);
    return seconds / YARDSTICK_US;
}

static timed_job time_levels(const char *members, int first, int count)
{
    return time_job("{`task`: `eigen`, %s, `eigen`: {`parameter`: `E`, `first`: %d, `count`: %d}}", members,
                    first, count);
}

/* Returns the time of the solve. It is not a number if an eigenvalue is missing or wrong, which misses every
 * target. */
static double print_row(const char *name, timed_job timed, cplx (*reference)(int), int first, int count)
{
    const quantity *found = timed.result.fields[OUT_EIGENVALUES];
    double error = found->shape[0] == (size_t)count ? 0 : INFINITY;
    for (int k = 0; k < count && isfinite(error); k++)
        error = larger(error, cabs(scaled_value(quantity_get(found, (size_t)k)) / reference(first + k) - 1));
    const double seconds = timed.solve_seconds;
    printf("%-40s %10.1f us   error %.1e   estimate %.1e   compile %.1f us\n", name, 1e6 * seconds, error,
           timed.result.error_estimate, 1e6 * timed.compile_seconds);
    timed_job_free(&timed);
    return error <= LARGEST_ERROR ? seconds : NAN;
}

static void report_speed(double peer_seconds, double seconds)
{
    report_at_least("  speed over Matslise's, by the yardstick", peer_seconds / seconds, 2);
    report_at_least("  the goal", peer_seconds / seconds, 10);
}

static void compare_indices(const char *name, const char *members, cplx (*reference)(int))
{
    const double low = print_row(name, time_levels(members, 10, 1), reference, 10, 1);
    const double high = print_row("  of index 1000", time_levels(members, 1000, 1), reference, 1000, 1);
    report_at_most("  index 1000 over index 10", high / low, 2);
}

int main(void)
{
    const double microsecond = time_yardstick();
    report_speed(MATSLISE_E1_US * microsecond,
                 print_row("E1 10 levels of hydrogen", time_levels(HYDROGEN, 0, 10), hydrogen_level, 0, 10));
    report_speed(MATSLISE_E2_US * microsecond,
                 print_row("E2 20 levels of x^4", time_levels(QUARTIC, 0, 20), quartic_level, 0, 20));

    const timed_job modes = time_job("{`task`: `eigen`, " BLACK_HOLE
                                     ", `eigen`: {`parameter`: `E`, `near`: `0.35 - 0.27i`, `count`: 3}}");
    const double ringing =
        print_row("E3 3 modes of a black hole", modes, black_hole_mode, 0, 3) / microsecond;
    report_at_most("  time in ms, where the yardstick takes 3", ringing / 1e3, E3_TARGET_US / 1e3);
    report_at_most("  the goal", ringing / 1e3, E3_GOAL_US / 1e3);

    compare_indices("Hydrogen's level of index 10", HYDROGEN, hydrogen_level);
    compare_indices("The oscillator's level of index 10", OSCILLATOR, oscillator_level);
    return 0;
}
