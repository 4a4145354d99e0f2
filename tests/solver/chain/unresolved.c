/* Features that are too faint for a panel to resolve must still enter its estimate. */
#include "tests/solver/honesty.h"

enum { TRIALS = 60 };

static const double TOLERANCES[] = {1e-3, 1e-6, 1e-9, 1e-12};

Test(unresolved, a_faint_pulse)
{
    unsigned short rng[3] = {1221};
    for (int trial = 0; trial < TRIALS; trial++) {
        const double size = log_uniform(rng, 1e-13, 1e-4), k = log_uniform(rng, 100, 1e4),
                     tolerance = TOLERANCES[trial % 4];
        expect_honest(
            solved(
                "{`equation`:`y' = (1 + %.17g*exp(-(%.17g*(x - %.17g))^2))*y`,`domain`:[0,1],`initial`:[1],"
                "`tolerance`:%g," Y_AT("1") "}",
                size, k, uniform(rng, 0.1, 0.9), tolerance),
            "samples.y", scaled_from(exp(1 + size * sqrt(M_PI) / k)), tolerance, trial);
    }
}

Test(unresolved, a_ripple_in_the_forcing_that_resonates)
{
    unsigned short rng[3] = {1222};
    for (int trial = 0; trial < TRIALS; trial++) {
        const double size = log_uniform(rng, 1e-15, 1e-6), end = log_uniform(rng, 100, 3000),
                     tolerance = TOLERANCES[trial % 4];
        expect_honest(
            solved("{`equation`:`y'' + y = 1 + "
                   "%.17g*sin(x)`,`domain`:[0,%.17g],`initial`:[1,0],`tolerance`:%g," Y_AT("%.17g") "}",
                   size, end, tolerance, end),
            "samples.y", scaled_from(1 + size * (sin(end) - end * cos(end)) / 2), 100 * tolerance, trial);
    }
}

/* To first order in its depth, a grating of half the wavelength gives |r| = depth length / 4. */
Test(unresolved, a_ripple_in_a_coefficient_that_reflects)
{
    unsigned short rng[3] = {1223};
    for (int trial = 0; trial < TRIALS; trial++) {
        const double depth = log_uniform(rng, 1e-14, 1e-9), end = M_PI * floor(log_uniform(rng, 20, 300));
        const double tolerance = TOLERANCES[trial % 4];
        json_t *reply =
            solved("{`task`:`scatter`,`equation`:`y'' + (1 + %.17g*sin(2*x))*y = 0`,`domain`:[0,%.17g],"
                   "`tolerance`:%g,`outputs`:[`reflection`]}",
                   depth, end, tolerance);
        const double error = fabs(cabs(entry(reply, "reflection", 0)) - depth * end / 4),
                     estimate = real_at(reply, "error_estimate");
        cr_expect(error <= 10 * estimate && estimate <= 100 * tolerance,
                  "trial %d: error %.1e, estimate %.1e", trial, error, estimate);
        json_decref(reply);
    }
}
