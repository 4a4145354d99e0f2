/* The evaluators against each other and against closed forms. */
#include "solver/formula/evaluate/interval.h"
#include "tests/solver/bound.h"

#include <stdio.h>
#include <stdlib.h>

static const char *const FORMULAS[] = {"1 - x^2*cos(3*x)",
                                       "sqrt(x)",
                                       "sqrt(x - 2)",
                                       "log(x - 2)",
                                       "exp(i*x)/(x + 3)",
                                       "tan(x) + sin(x)",
                                       "sinh(x) - 2cosh(x)",
                                       "tanh(x)*sech(x)",
                                       "asin(x) + 2acos(x)",
                                       "asin(x + 2)",
                                       "atan(x) + asinh(x)",
                                       "acosh(x + 1) + atanh(x)",
                                       "erf(2x)",
                                       "sinc(9x) + sinc(x)",
                                       "x^x + x^-2.5",
                                       "(x - 2)^17 + (x - 2)^(1/3)",
                                       "(1 + 2i)*cos(x) + 2^(i*x)",
                                       "erfc(2x)",
                                       "expm1(x) + log1p(x)",
                                       "log1p(x - 3)",
                                       "gamma(x + 1)",
                                       "gamma(x/4 - 1.6)'",
                                       "besselj(0, 9x)",
                                       "besselj(-3, 2 - x)",
                                       "bessely(1, x + 2)",
                                       "bessely(2, x - 4)"};
static const char *const DOMAINS[] = {"0.1, 0.9", "0.9, 0.1", "`0.2+0.1i`, `0.8+0.5i`"};

Test(evaluate, every_vector_width_agrees_with_the_scalar_values_within_their_noise)
{
    for (size_t i = 0; i < COUNT(FORMULAS) * COUNT(DOMAINS); i++) {
        const char *formula = FORMULAS[i / COUNT(DOMAINS)];
        const bound b = bind_formula(formula, DOMAINS[i % COUNT(DOMAINS)]);
        const panel_nodes nodes = nodes_of(b, b.eq->from, b.eq->to);
        cr_assert_eq(b.eq->piece_count, 1, "%s", formula);
        for (int level = b.work->simd; level >= 0; level--) {
            nodal out[2];
            double noise[2][NODES], errors[2];
            b.work->simd = level;
            const sampled kind = equation_sample(b.eq, b.eq->pieces, nodes.along, out);
            equation_noise(b.eq, b.eq->pieces, nodes.along, noise);
            for (int k = 0; k < NODES; k++) {
                cplx want[2];
                cr_assert(equation_at(b.eq, b.eq->pieces, nodes.along[k], want, errors));
                cr_expect_eq(kind, cimag(want[0]) == 0 ? SAMPLED_REAL : SAMPLED_COMPLEX, "%s", formula);
                EXPECT_NEAR(CMPLX(out->re[k], kind == SAMPLED_REAL ? 0 : out->im[k]), want[0], 3 * errors[0],
                            formula);
                /* They differ only where the rounding of x matters, which one place does not count. */
                const bool plain = noise[0][k] < 15 * DBL_EPSILON * norm1(want[0]);
                cr_expect(errors[0] <= 1.01 * noise[0][k] && (!plain || errors[0] >= 0.99 * noise[0][k]),
                          "%s: noise %g and %g", formula, noise[0][k], errors[0]);
                cr_expect_leq(errors[0], 100 * DBL_EPSILON * (1 + cabs(want[0])), "%s", formula);
            }
        }
        unbind(b);
    }
}

Test(evaluate, taylor_series_agree_with_symbolic_derivatives_and_sum_to_the_function)
{
    enum { TERMS = MAX_ORDER + 2 };
    for (size_t i = 0; i < COUNT(FORMULAS) * COUNT(DOMAINS); i++) {
        const char *formula = FORMULAS[i / COUNT(DOMAINS)], *domain = DOMAINS[i % COUNT(DOMAINS)];
        char third[128];
        (void)snprintf(third, sizeof third, "(%s)'''/6", formula);
        const bound b = bind_formula(formula, domain), derivative = bind_formula(third, domain);
        const double middle = (b.eq->from + b.eq->to) / 2, step = 0.03;
        cplx series[3 * TERMS], sum = 0;
        cr_assert(equation_taylor(b.eq, b.eq->pieces, middle, TERMS, series), "%s", formula);
        for (int d = TERMS; d-- > 0;)
            sum = sum * step * b.eq->pieces->direction + series[d];
        EXPECT_NEAR(sum, coefficient_at(b, 0, middle + step), 1e-14 * (1 + cabs(sum)), formula);
        EXPECT_NEAR(coefficient_at(derivative, 0, middle), series[3], 1e-13 * (1 + cabs(series[3])), third);
        cr_expect(series[TERMS] == 0 && series[2 * TERMS] == 1 && series[2 * TERMS + 1] == 0);
        unbind(b);
        unbind(derivative);
    }
}

Test(evaluate, taylor_series_cancel_a_removable_singularity)
{
    const struct {
        const char *text, *domain;
        double at, want[3];
    } cases[] = {
        {"(exp(x) - 1)/x", "-1, 1", 0, {1, 1.0 / 2, 1.0 / 6}},
        {"exp((1 - cos(x))/x^2 - 0.5)", "0, 1", 0, {1, 0, -1.0 / 24}},
        {"sin(pi*x)/(x - 1)/pi", "0, 1", 1, {-1, 0, M_PI * M_PI / 6}},
        {"(1 - cos(x))/x^2", "0, 1", 1e-5, {0.5 - 1e-10 / 24, -1e-5 / 12, -1.0 / 24 + 1e-10 / 120}},
        {"sinc(x)", "0, 1", 0, {1, 0, -1.0 / 6}},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const bound b = bind_formula(cases[i].text, cases[i].domain);
        cplx series[9];
        cr_assert(equation_taylor(b.eq, equation_piece_at(b.eq, cases[i].at), cases[i].at, 3, series), "%s",
                  cases[i].text);
        for (int d = 0; d < 3; d++)
            EXPECT_NEAR(series[d], cases[i].want[d], 1e-14, cases[i].text);
        unbind(b);
    }
}

Test(evaluate, complex_erf_is_the_integral_of_the_gaussian)
{
    const cplx points[] = {1 + I,         0.3 - 4 * I, 1.8 + 0.2 * I, -2.5 + 2 * I,
                           0.5 + 8.5 * I, 6 + 5 * I,   1.7 + 6 * I,   1.76 + 3 * I};
    for (size_t i = 0; i < COUNT(points); i++) {
        enum { STEPS = 20000 };
        long double complex sum = 0; /* Boole's rule along the ray */
        for (int k = 0; k <= STEPS; k++) {
            const long double complex z = (long double complex)points[i] * k / STEPS;
            sum += (k % STEPS == 0 ? 7 : k % 2 ? 32 : k % 4 ? 12 : 14) * cexpl(-z * z);
        }
        const cplx want = (cplx)(sum * 2 / 45 / STEPS) * points[i] * M_2_SQRTPI;
        EXPECT_NEAR(elementary(OP_ERF, points[i], 0), want, 1e-13 * cabs(want), "erf");
    }
}

static bool inside(box b, cplx z, double margin)
{
    return creal(z) >= b.re.low - margin && creal(z) <= b.re.high + margin && cimag(z) >= b.im.low - margin &&
           cimag(z) <= b.im.high + margin;
}

Test(evaluate, intervals_enclose_values_and_slopes)
{
    unsigned short rng[3] = {2718, 0, 0};
    for (int trial = 0; trial < 60000; trial++) {
        const operation op = OP_ADD + trial / 3 % (OP_BESSEL_Y - OP_ADD + 1);
        const bool real = erand48(rng) < 0.5;
        cplx z[2], corner[2], size[2];
        for (int k = 0; k < 2; k++) {
            corner[k] = CMPLX(8 * erand48(rng) - 4, real ? 0 : 6 * erand48(rng) - 3);
            size[k] = pow(10, 1 - 3 * erand48(rng)) * CMPLX(erand48(rng), real ? 0 : erand48(rng));
            if (k == 1 && trial % 3 == 0)
                corner[k] = rint(2 * creal(corner[k])) / 2 + (size[k] = 0);
            if (k == 0 && is_bessel(op) && trial % 3 == 0)
                corner[k] = CMPLX(12 * creal(corner[k]), cimag(corner[k]));
            if (k == 1 && has_order(op))
                corner[k] =
                    floor(is_bessel(op) ? 2 * creal(corner[k]) : fabs(creal(corner[k]))) + (size[k] = 0);
            z[k] = corner[k] + CMPLX(erand48(rng) * creal(size[k]), erand48(rng) * cimag(size[k]));
        }
        const box a = box_between(corner[0], corner[0] + size[0]),
                  b = box_between(corner[1], corner[1] + size[1]);
        const box range = box_apply(op, a, b, false);
        const cplx v = elementary(op, z[0], z[1]);
        if (!is_finite(v))
            continue;
        cr_assert(inside(range, v, 1e-12 * cabs(v)), "trial %d, operation %d at %g%+gi", trial, op,
                  creal(z[0]), cimag(z[0]));
        const double h = 1e-3 * creal(size[0]); /* a difference quotient is a mean of the slope */
        const cplx quotient = (elementary(op, z[0] + h, z[1]) - v) / h;
        if (op != OP_MODULUS && inside(a, z[0] + h, 0))
            cr_assert(
                inside(box_slope(op, a, b, range, box_at(1), box_at(0)), quotient, 1e-12 * (1 + cabs(v)) / h),
                "trial %d, slope of operation %d at %g%+gi", trial, op, creal(z[0]), cimag(z[0]));
    }
}

Test(evaluate, overflow_on_the_way_does_not_reach_the_result)
{
    const struct {
        const char *text;
        cplx want;
    } cases[] = {
        {"1/cosh(x)^2", 0},           {"1/(1 + exp(x/0.001))", 0},       {"1/(i + exp((1 + i)*x))", 0},
        {"exp(x)/(1 + exp(x))", 1},   {"sinh(x)/cosh(x + i)", cexp(-I)}, {"exp(x - 3)/exp(x)", exp(-3)},
        {"log(cosh(x)) - x", -M_LN2}, {"cosh(x)*exp(-x)", 0.5},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const bound b = bind_formula(cases[i].text, "700, 2000");
        const panel_nodes nodes = nodes_of(b, 700, 720);
        nodal out[2];
        const sampled kind = equation_sample(b.eq, b.eq->pieces, nodes.along, out);
        cr_assert_neq(kind, SAMPLED_NOT_FINITE, "%s", cases[i].text);
        for (int k = 0; k < NODES; k++)
            EXPECT_NEAR(CMPLX(out->re[k], kind == SAMPLED_REAL ? 0 : out->im[k]), cases[i].want, 1e-12,
                        cases[i].text);
        EXPECT_NEAR(coefficient_at(b, 0, 2000), cases[i].want, 1e-12, cases[i].text);
        unbind(b);
    }
}

Test(evaluate, noise_covers_cancellation_and_no_more)
{
    const bound b = bind_formula("(exp(x) - 1)/x", "1e-10, 1");
    const panel_nodes nodes = nodes_of(b, 1e-10, 1e-6);
    nodal out[2];
    double noise[2][NODES];
    cr_assert_eq(equation_sample(b.eq, b.eq->pieces, nodes.along, out), SAMPLED_REAL);
    equation_noise(b.eq, b.eq->pieces, nodes.along, noise);
    for (int k = 0; k < NODES; k++) {
        EXPECT_NEAR(out->re[k], expm1(nodes.along[k]) / nodes.along[k], noise[0][k], "value");
        cr_expect_leq(noise[0][k], 2 * DBL_EPSILON / nodes.along[k]);
    }
    unbind(b);
}

Test(evaluate, one_place_is_exact_unless_its_rounding_could_make_the_value_zero)
{
    const bound far = bind_formula("2 + sin(x)", "3e5, 4e5"), zero = bind_formula("sin(x)", "0, `pi`");
    cplx a[2];
    double noise[2];
    cr_assert(equation_at(far.eq, far.eq->pieces, 3e5, a, noise));
    cr_expect_leq(noise[0], 4 * DBL_EPSILON);
    cr_assert(equation_at(zero.eq, zero.eq->pieces, M_PI, a, noise));
    cr_expect_geq(noise[0], cabs(a[0]));
    unbind(far);
    unbind(zero);
}

/* y' + a y = 0 gives y = exp(-integral of a). */
Test(evaluate, narrow_features_are_integrated_and_smooth_ones_cost_few_panels)
{
    const double root_pi = sqrt(M_PI);
    const struct {
        const char *text, *domain;
        cplx integral;
        int panels;
    } cases[] = {
        {"x + 1e-3*exp(-((x - 0.3127)/1e-5)^2)", "0, 1", 0.5 + 1e-8 * root_pi, 80},
        {"1e4*exp(-((x - 0.3127)/1e-6)^4)", "0, 1", 1e-2 * 2 * tgamma(1.25), 120},
        {"1e4i*sech(1e5*(x - 0.77))^2", "0, 1", 0.2 * I, 80},
        {"1e3*(tanh((x - 0.41)/1e-7) - tanh((x - 0.4101)/1e-7))", "0, 1", 0.2, 200},
        {"1e3*(1/(1 + exp((x - 0.4101)/1e-6)) - 1/(1 + exp((x - 0.41)/1e-6)))", "0, 1", 0.1, 200},
        {"1e3*(erf((x - 0.41)/1e-7) - erf((x - 0.4101)/1e-7))", "0, 1", 0.2, 200},
        {"1e-18/((x - 0.3)^2 + 1e-18)", "0, 1", 1e-9 * M_PI, 200},
        {"1e7*exp(-1e7*x)", "0, 1", 1, 60},
        {"1e7*x^9999999", "0, 1", 1, 60},
        {"1e3*cos(x - 0.3)^(1e10)", "0, 1", 1e-2 * sqrt(2 * M_PI), 100},
        {"(((cos(x - 0.3)^16)^16)^16)^16", "-1, 1", root_pi * exp(lgamma(32768.5) - lgamma(32769)), 60},
        {"1e-18/(sin(3*x - 1.5)^2 + 1e-18)", "0, 1", 1e-9 * M_PI / 3, 200},
        {"1e9*(abs(x - 0.3) < 1e-9)", "0, 1", 2, 3},
        {"1 + 1e6*(sqrt((x - 0.3)^2 + 1e-20) - 2*sqrt((x - 0.301)^2 + 1e-20) + sqrt((x - 0.302)^2 + 1e-20))",
         "-1, 1", 4, 300},
        {"log(cosh(x))/1e6", "0, 1000", 0.5 - 1e-3 * M_LN2 + 1e-6 * M_PI * M_PI / 24, 20},
        {"x^x", "0, 1", 0.78343051071213441, 60},
        {"tan(x)*cos(x)", "0, 3", 1 - cos(3), 20},
        {"1e4*exp(-(x^2 - 0.6*x + 0.09)/1e-8)", "0, 1", root_pi, 100},
        {"1e4*exp(-(x/(1 + i) - 0.3)^2/1e-8)", "0, `1+i`", root_pi * (1 + I), 100},
        {"1/(x^2 - 2*x + 1.0001)", "0, 2", 200 * atan(100), 40},
        {"(x + 1)/(x + 2)", "0, 1", 1 - log(1.5), 2},
        {"sin(x)/x", "0, 1", 0.946083070367183, 2},
        {"(x - sin(x))/x^3", "0, 1", 0.16392818052160962, 12},
        {"(sin(x) - x + x^3/6)/x^5", "0, 1", 0.00826774335248169851, 2},
        {"exp(x)/(1 + exp(x))^2", "-1000, 1000", 1, 150},
        {"1/cosh(x)^2", "-1000, 1000", 2, 60},
        {"exp(-1/x^2)/x^3", "0, 1", exp(-1) / 2, 30},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        json_t *document = solved("{`coefficients`: [`%s`, 1], `domain`: [%s], `outputs`: [`state_matrix`]}",
                                  cases[i].text, cases[i].domain);
        const double allowed = 10 * larger(real_at(document, "error_estimate"), 1e-13);
        cr_expect_leq(allowed, 1e-5, "%s", cases[i].text);
        EXPECT_NEAR(entry(document, "state_matrix", 0) * cexp(cases[i].integral), 1, allowed, cases[i].text);
        cr_expect_leq(real_at(document, "stats.panels"), cases[i].panels, "%s: %g panels", cases[i].text,
                      real_at(document, "stats.panels"));
        json_decref(document);
    }
}
