/* The special functions: their values against identities, and jobs that hold them against closed forms. */
#include "solver/formula/functions/elementary.h"
#include "tests/solver/bound.h"

#include <stdio.h>
#include <stdlib.h>

/* In any direction, and one time in three on the real axis. */
static cplx random_place(unsigned short rng[3], double nearest, double furthest)
{
    const double radius = nearest * pow(furthest / nearest, erand48(rng)), angle = 2 * M_PI * erand48(rng);
    return erand48(rng) < 1.0 / 3 ? copysign(radius, cos(angle)) : radius * cexp(I * angle);
}

static cplx constant(const char *formula)
{
    const bound b = bind_formula(formula, "0, 1");
    const cplx z = coefficient_at(b, 0, 0.5);
    unbind(b);
    return z;
}

Test(special, what_is_whole_on_paper_is_exact)
{
    const struct {
        const char *text;
        cplx want;
    } cases[] = {{"0! + 3!", 7},
                 {"factorial(20)", 2432902008176640000.0},
                 {"gamma(5)", 24},
                 {"cbrt(-27) + cbrt(1000)", 7},
                 {"log(243, 3)", 5},
                 {"log10(1000) + log2(8)", 6},
                 {"pow(2, 10)", 1024},
                 {"radians(180)", M_PI},
                 {"re(2 + 3i) + im(2 + 3i)", 5},
                 {"conj(2 + 3i)", 2 - 3 * I},
                 {"arg(-2) + arg(0)", M_PI},
                 {"besselj(0, 0) + besselj(0.1*30, 0)", 1}};
    for (size_t i = 0; i < COUNT(cases); i++)
        EXPECT_NEAR(constant(cases[i].text), cases[i].want, 0, cases[i].text);
}

/* The trapezoidal rule is exact to rounding for Bessel's integral, whose integrand is periodic. */
Test(special, besselj_is_its_integral)
{
    enum { STEPS = 400 };
    unsigned short rng[3] = {1824, 0, 0};
    for (int trial = 0; trial < 200; trial++) {
        const cplx z = random_place(rng, 0.1, 150);
        const int order = (int)(nrand48(rng) % 61) - 30;
        long_cplx sum = 0;
        for (int k = 0; k < STEPS; k++) {
            const long double angle = 2 * M_PIl * k / STEPS;
            sum += cexpl(I * (z * sinl(angle) - order * angle));
        }
        const cplx got = elementary(OP_BESSEL_J, z, order);
        cr_expect_leq(cabs(got - (cplx)(sum / STEPS)), 2 * DBL_EPSILON * exp(fabs(cimag(z))),
                      "order %d at %a%+ai", order, creal(z), cimag(z));
    }
}

Test(special, bessel_functions_have_their_wronskian)
{
    unsigned short rng[3] = {1867, 0, 0};
    for (int trial = 0; trial < 3000; trial++) {
        const cplx z = random_place(rng, 1e-3, 2e3);
        const int order = (int)(nrand48(rng) % (trial % 4 ? 12 : HIGHEST_BESSEL_ORDER)) - 3;
        const long_cplx first = bessel(FIRST_KIND, order + 1, z) * bessel(SECOND_KIND, order, z);
        const long_cplx second = bessel(FIRST_KIND, order, z) * bessel(SECOND_KIND, order + 1, z);
        if (cabs(z) > 0.1 || order < 12) /* else Y overflows */
            cr_expect_leq(cabsl(first - second - M_2_PIl / z),
                          8 * DBL_EPSILON * (cabsl(first) + cabsl(second)), "order %d at %a%+ai", order,
                          creal(z), cimag(z));
    }
}

/* The Wronskian would not notice a multiple of J in Y, but libm's values on the axis do. */
Test(special, bessely_meets_the_real_axis_and_jumps_across_its_cut)
{
    for (int order = -2; order <= 5; order++)
        for (int k = 0; k < 12; k++) {
            const double x = 0.3 * pow(1.7, k), sign = order % 2 ? -1 : 1, y = yn(order, x), j = jn(order, x);
            const double tolerance = 16 * DBL_EPSILON * hypot(j, y);
            EXPECT_NEAR(elementary(OP_BESSEL_Y, CMPLX(x, 1e-30), order), y, tolerance, "beside the axis");
            EXPECT_NEAR(elementary(OP_BESSEL_Y, -x, order), sign * CMPLX(y, 2 * j), tolerance, "on the cut");
            EXPECT_NEAR(elementary(OP_BESSEL_Y, CMPLX(-x, -1e-30), order), sign * CMPLX(y, -2 * j), tolerance,
                        "below the cut");
        }
}

Test(special, gamma_and_polygamma_obey_the_duplication_formula)
{
    unsigned short rng[3] = {1809, 0, 0};
    for (int trial = 0; trial < 2000; trial++) {
        const cplx drawn = random_place(rng, 1e-3, 60);
        const cplx z = (drawn + 64) - 64; /* so that z + 1/2 is exact */
        const cplx want = elementary(OP_GAMMA, z, 0) * elementary(OP_GAMMA, z + 0.5, 0) *
                          (cplx)cexpl((2 * (long_cplx)z - 1) * M_LN2l) / sqrt(M_PI);
        EXPECT_NEAR(elementary(OP_GAMMA, 2 * z, 0), want, 8 * DBL_EPSILON * cabs(want), "gamma");
        const int order = trial % 4;
        const cplx first = polygamma(order, z), second = polygamma(order, z + 0.5);
        EXPECT_NEAR(ldexp(2, order) * polygamma(order, 2 * z), first + second + (order == 0 ? 2 * M_LN2 : 0),
                    4 * DBL_EPSILON * (1 + cabs(first) + cabs(second)), "polygamma");
    }
}

/* Off the axis these are our own, and a step of i h from it adds i h times the derivative. */
Test(special, erfc_expm1_and_log1p_keep_their_digits_where_they_are_small)
{
    const double h = 1e-12;
    for (int k = -8; k < 100; k++) {
        const double x = k / 4.0, tiny = pow(10, -fabs(x) - 1);
        const cplx want = CMPLX(erfc(x), -h * M_2_SQRTPI * exp(-x * x));
        EXPECT_NEAR(elementary(OP_ERFC, CMPLX(x, h), 0), want, 6 * DBL_EPSILON * cabs(want), "erfc");
        const cplx z = tiny * cexp(I * k);
        EXPECT_NEAR(elementary(OP_EXPM1, z, 0), 2 * cexp(z / 2) * csinh(z / 2), 4 * DBL_EPSILON * tiny,
                    "expm1");
        EXPECT_NEAR(elementary(OP_LOG1P, z, 0), 2 * catanh(z / (2 + z)), 4 * DBL_EPSILON * tiny, "log1p");
    }
}

Test(special, what_has_no_value_is_refused_with_its_reason)
{
    const char *const cases[][3] = {
        {"besselj(0.5, x)", "invalid_job", "whole number"},
        {"bessely(1001, x)", "invalid_job", "whole number"},
        {"besselj(x, 1)", "invalid_job", "order comes first"},
        {"besselj(x)", "invalid_job", "two arguments"},
        {"gamma(-2)", "invalid_job", "pole"},
        {"(-1)!", "invalid_job", "pole"},
        {"bessely(0, 0)", "invalid_job", "infinite"},
        {"cbrt(i)", "invalid_job", "real cube root"},
        {"cbrt(x + i)", "invalid_job", "cbrt"},
        {"re(x)", "invalid_job", "depends on the variable"},
        {"conj(floor(x))", "invalid_job", "depends on the variable"},
        {"gamma(x - 3.5)", "singular_coefficient", "x = 0.5"},
        {"bessely(1, x - 0.25)", "singular_coefficient", "x = 0.25"},
        {"1/besselj(0, 3x)", "singular_coefficient", "x = 0.80160851"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        char text[128];
        (void)snprintf(text, sizeof text, "{`equation`: `y' = %s`, `domain`: [0, 1]}", cases[i][0]);
        expect_refusal(text, cases[i][1], cases[i][2], "/equation", -1);
    }
    expect_refusal("{`equation`: `-y'' = arg(E) y`, `domain`: [0, 1], `conditions`: [`y(0) = 0`, `y(1) = "
                   "0`], `eigen`: {`parameter`: `E`, `count`: 1}}",
                   "invalid_job", "depends on the eigenvalue", "/equation", 7);
}
