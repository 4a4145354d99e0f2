/* Splines through rows that lie close together. */
#include "tests/solver/honesty.h"

#include <stdio.h>

enum { MOST_ROWS = 9 };

static double cubic(double x)
{
    return 1 + x * (1 - x * (2 - 3 * x));
}

static json_t *integral_of(const double *x, const double *values, int rows)
{
    char lists[2][32 * MOST_ROWS];
    for (int list = 0; list < 2; list++)
        for (int i = 0, used = 0; i < rows; i++)
            used += sprintf(lists[list] + used, "%s%.17g", i ? "," : "", list ? values[i] : x[i]);
    return solved("{`equation`:`y' = q(x)`,`domain`:[0,1],`initial`:[0]," Y_AT(
                      "1") ","
                           "`functions`:{`q`:{`x`:[%s],`values`:[%s],`interpolation`:`cubic`}}}",
                  lists[0], lists[1]);
}

/* Rows on a grid of 2^-16 give a cubic's values exactly, and then the spline is that cubic. */
Test(splines, uneven_rows_give_back_a_cubic)
{
    unsigned short rng[3] = {1211};
    for (int trial = 0; trial < 200; trial++) {
        const int rows = 4 + trial % (MOST_ROWS - 3);
        double x[MOST_ROWS] = {0}, values[MOST_ROWS];
        for (int i = 1; i < rows; i++)
            x[i] = i == rows - 1 ? 1 : x[i - 1] + ldexp(floor(log_uniform(rng, 1, 9000)), -16);
        for (int i = 0; i < rows; i++)
            values[i] = cubic(x[i]);
        expect_honest(integral_of(x, values, rows), "samples.y", scaled_from(19.0 / 12), 1e-4, trial);
    }
}

/* The one cubic through four rows is well determined by their doubles, however close the middle two are. */
Test(splines, two_close_rows_cost_no_digits)
{
    unsigned short rng[3] = {1212};
    for (int trial = 0; trial < 100; trial++) {
        const double c = uniform(rng, 0.2, 0.8), x[] = {0, c, c + log_uniform(rng, 1e-12, 0.1), 1};
        double values[4];
        long double differences[4];
        for (int i = 0; i < 4; i++)
            differences[i] = values[i] = cubic(x[i]);
        for (int order = 1; order < 4; order++)
            for (int i = 3; i >= order; i--)
                differences[i] = (differences[i] - differences[i - 1]) / ((long double)x[i] - x[i - order]);
        const long double middle =
            differences[0] +
            0.5L * (differences[1] + (0.5L - x[1]) * (differences[2] + (0.5L - x[2]) * differences[3]));
        const double simpson = (double)((values[0] + 4 * middle + values[3]) / 6); /* exact for a cubic */
        expect_honest(integral_of(x, values, 4), "samples.y", scaled_from(simpson), 1e-13, trial);
    }
}

/* Three close rows leave the curvature to the last digits of two slopes. Here all the doubles are exact. */
Test(splines, three_close_rows_show_in_the_estimate)
{
    for (int bits = 8; bits <= 24; bits += 2) {
        const double h = ldexp(1, -bits), x[] = {0, 0.5, 0.5 + 3 * h, 0.5 + 10 * h, 1};
        double values[5];
        for (int i = 0; i < 5; i++)
            values[i] = 1 + x[i] * x[i];
        json_t *reply = integral_of(x, values, 5);
        cr_expect_geq(real_at(reply, "error_estimate"), 1e-19 / h, "%d bits", bits);
        expect_honest(reply, "samples.y", scaled_from(4.0 / 3), 1e-14 / h, bits);
    }
}
