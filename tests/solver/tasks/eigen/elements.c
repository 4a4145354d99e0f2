/* Weights and matrix elements, against closed forms. */
#include "tests/solver/tasks/eigen/expect.h"

#include <string.h>

#define BOX "`equation`: `-y'' = E*y`, " UNIT_STRING
#define OSCILLATOR \
    "`equation`: `-y'' + x^2*y = E*y`, `domain`: [-50, 50], `conditions`: [`y(-50) = 0`, `y(50) = 0`]"

/* Its one level is exp(-|x|). */
#define DELTA_WELL "`equation`: `-y'' - 2*delta(x)*y = E*y`, `domain`: [-1, 1], `conditions`: `decaying`"

#define ONE_ELEMENT "`count`: 1, `elements`: {`f`: `%s`}"

/* Within `allowed` of the largest entry and within 10 times the estimate, with no warning. */
static void expect_matrix(const json_t *reply, const char *path, double allowed, const cplx *expected,
                          size_t count)
{
    expect_only_warning(reply, NULL);
    cr_assert_eq(entry_count(reply, path), count);
    const double distance = distance_from(reply, path, expected, count),
                 estimate = real_at(reply, "error_estimate");
    cr_assert_leq(distance, smaller(allowed, 10 * estimate), "%s: %g is off by %g, with the estimate %g",
                  path, creal(expected[0]), distance, estimate);
}

static void expect_element(json_t *reply, double allowed, cplx expected)
{
    expect_matrix(reply, "elements.f", allowed, &expected, 1);
    json_decref(reply);
}

/* Between sqrt(2) sin(m pi x) and sqrt(2) sin(n pi x). */
static double box_dipole(double m, double n)
{
    return m == n ? 0.5 : fmod(m + n, 2) == 0 ? 0 : -8 * m * n / pow(M_PI * (m - n) * (m + n), 2);
}

static double box_square(double m, double n)
{
    return m == n ? 1.0 / 3 - 0.5 / pow(M_PI * n, 2)
                  : pow(-1, m + n) * 8 * m * n / pow(M_PI * (m - n) * (m + n), 2);
}

Test(elements, of_a_box_at_any_index)
{
    for (int first = 0; first <= 1000; first = first ? 10 * first : 10) {
        cplx dipole[16], square[16];
        for (int i = 0; i < 4; i++)
            for (int j = 0; j < 4; j++) {
                dipole[4 * i + j] = box_dipole(first + i + 1, first + j + 1);
                square[4 * i + j] = box_square(first + i + 1, first + j + 1);
            }
        json_t *reply =
            solved(EIGEN(BOX, "`first`: %d, `count`: 4, `elements`: {`x`: `x`, `xx`: `x^2`}"), first);
        expect_matrix(reply, "elements.x", 1e-14 * (first + 1), dipole, 16);
        expect_matrix(reply, "elements.xx", 1e-14 * (first + 1), square, 16);
        json_decref(reply);
    }
}

/* A billion oscillations could not be followed within the time limit. */
Test(elements, cost_does_not_follow_the_index)
{
    json_t *reply = solved(EIGEN(BOX ", `timeout`: 10", "`first`: 1e9, `count`: 2, `elements`: {`f`: `x`}"));
    const double error = cabs(entry(reply, "elements.f", 1) - box_dipole(1e9 + 1, 1e9 + 2));
    cr_assert_leq(error, smaller(1e-5, 10 * real_at(reply, "error_estimate")));
    json_decref(reply);
}

Test(elements, that_vanish_by_symmetry_raise_no_warning)
{
    json_t *reply = solved(EIGEN(OSCILLATOR, "`count`: 1, `elements`: {`odd`: `x`, `none`: 0}"));
    expect_only_warning(reply, NULL);
    cr_assert_leq(cabs(entry(reply, "elements.odd", 0)), 1e-14);
    cr_assert_eq(entry(reply, "elements.none", 0), 0);
    json_decref(reply);
}

/* Each function is positive on the far left, so neighbours have the opposite of the usual sign. */
Test(elements, the_ladder_of_the_oscillator)
{
    cplx ladder[36] = {0};
    for (int n = 1; n < 6; n++)
        ladder[6 * n + n - 1] = ladder[6 * (n - 1) + n] = -sqrt(n / 2.0);
    json_t *reply = solved(EIGEN(OSCILLATOR, "`count`: 6, `elements`: {`f`: `x`}"));
    expect_matrix(reply, "elements.f", 1e-13, ladder, 36);
    json_decref(reply);
}

Test(elements, that_live_deep_in_a_wall)
{
    expect_element(solved(EIGEN(OSCILLATOR, ONE_ELEMENT), "x > 12"), 1e-11, erfc(12) / 2);
    expect_element(solved(EIGEN(OSCILLATOR, ONE_ELEMENT), "exp(0.9*x^2)"), 1e-12, sqrt(10));
}

/* On a ring with a twist the levels are exp(i (n + 1/4) x), for n = 0, -1, 1. So exp(i x) raises n. */
Test(elements, the_row_is_conjugated)
{
    json_t *reply = solved(EIGEN("`equation`: `-y'' = E*y`, `domain`: [0, `2*pi`], "
                                 "`conditions`: [`y(2*pi) = i*y(0)`, `y'(2*pi) = i*y'(0)`]",
                                 "`count`: 3, `elements`: {`up`: `exp(i*x)`, `sine`: `sin(x)`}"));
    expect_matrix(reply, "elements.up", 1e-13, VALUES(0, 1, 0, 0, 0, 0, 1, 0, 0));
    expect_matrix(reply, "elements.sine", 1e-13, VALUES(0, -I / 2, I / 2, I / 2, 0, 0, -I / 2, 0, 0));
    json_decref(reply);
}

/* The ground state is cos(k x) inside, and falls as exp(-kappa distance) outside. */
Test(elements, of_a_finite_well_on_any_domain)
{
    static const double ENDS[][2] = {{-1, 1}, {3, -1.5}, {-1e6, 1e6}};
    for (size_t i = 0; i < sizeof ENDS / sizeof *ENDS; i++) {
        json_t *reply = solved(
            EIGEN("`equation`: `-y'' - 4*(abs(x) < 1)*y = E*y`, `domain`: [%g, %g], `conditions`: `decaying`",
                  "`count`: 2, `elements`: {`inside`: `abs(x) < 1`, `xx`: `x^2`}"),
            ENDS[i][0], ENDS[i][1]);
        const double kappa = sqrt(-creal(entry(reply, "eigenvalues", 0))), k = sqrt(4 - kappa * kappa);
        const double edge = pow(cos(k), 2), inside = 1 + sin(2 * k) / (2 * k), norm = inside + edge / kappa;
        const double square = 1.0 / 3 + sin(2 * k) * (0.5 / k - 0.25 / pow(k, 3)) + cos(2 * k) / (2 * k * k) +
                              edge * (1 / kappa + 1 / pow(kappa, 2) + 0.5 / pow(kappa, 3));
        expect_only_warning(reply, NULL);
        cr_assert_leq(cabs(entry(reply, "elements.inside", 0) - inside / norm), 1e-13);
        cr_assert_leq(cabs(entry(reply, "elements.xx", 0) - square / norm), 1e-13);
        json_decref(reply);
    }
}

/* At some of these widths the matching system is singular to the last bit. */
Test(elements, an_exact_eigenvalue_keeps_its_function)
{
    for (int end = 20; end < 1500; end += 20) {
        json_t *reply = solved(EIGEN("`equation`: `-y'' - 4*(abs(x) < 1)*y = E*y`, `domain`: [-%d, %d], "
                                     "`conditions`: `decaying`, `samples`: [-%d, 0, %d]",
                                     "`count`: 2"),
                               end, end, end, end);
        const double kappa = sqrt(-creal(entry(reply, "eigenvalues", 0)));
        cr_assert_leq(cabs(entry(reply, "samples.eigenfunctions", 1) - 1 / sqrt(1 + 1 / kappa)), 1e-12);
        json_decref(reply);
    }
}

Test(elements, the_formula_goes_on_outside)
{
    expect_element(solved(EIGEN(DELTA_WELL, ONE_ELEMENT), "abs(x) < 3"), 1e-13, -expm1(-6));
    expect_element(solved(EIGEN(DELTA_WELL, ONE_ELEMENT), "floor(abs(x))"), 1e-13, 1 / expm1(2));
    expect_element(solved(EIGEN(DELTA_WELL, ONE_ELEMENT), "exp(1.5*x)"), 1e-12, 1 / 0.5 + 1 / 3.5);
    expect_element(solved(EIGEN(DELTA_WELL, ONE_ELEMENT), "exp(5i*x)"), 1e-13, 4.0 / 29);
    /* The table is x up to 2, and 2 beyond. */
    expect_element(
        solved(EIGEN(DELTA_WELL ", `functions`: {`t`: {`x`: [0, 2], `values`: [0, 2]}}", ONE_ELEMENT),
               "t(abs(x))"),
        1e-13, -expm1(-4) / 2);
}

Test(elements, narrow_peaks_and_integrable_singularities)
{
    expect_element(solved(EIGEN(BOX, ONE_ELEMENT), "exp(-((x - 0.3)/1e-5)^2)"), 1e-10,
                   1e-5 * sqrt(M_PI) * (1 - cos(0.6 * M_PI) * exp(-pow(1e-5 * M_PI, 2))));
    expect_element(solved(EIGEN(OSCILLATOR, ONE_ELEMENT), "abs(x)^-0.5"), 1e-11, tgamma(0.25) / sqrt(M_PI));
    expect_element(solved(EIGEN(OSCILLATOR, ONE_ELEMENT), "sin(x)/x"), 1e-13, sqrt(M_PI) * erf(0.5));
    expect_element(solved(EIGEN(BOX, ONE_ELEMENT), "1/sin(pi*x)^2"), 1e-12, 2);
}

Test(elements, of_a_beam)
{
    json_t *reply = solved(EIGEN("`equation`: `y'''' = E*y`, `domain`: [0, 1], "
                                 "`conditions`: [`y(0) = 0`, `y''(0) = 0`, `y(1) = 0`, `y''(1) = 0`]",
                                 "`near`: 0, `count`: 2, `elements`: {`f`: `x`}"));
    expect_matrix(reply, "elements.f", 1e-12, VALUES(0.5, box_dipole(1, 2), box_dipole(1, 2), 0.5));
    json_decref(reply);
}

/* The modes are sqrt(2 (1 + x) / ln 2) sin(n pi t), with t = log2(1 + x). In t they are those of the box. */
Test(elements, of_a_weighted_string)
{
    for (int first = 0; first <= 100; first += 100) {
        json_t *reply =
            solved(EIGEN("`equation`: `-y'' = E*y/(1 + x)^2`, `samples`: [0.3], " UNIT_STRING,
                         "`first`: %d, `count`: 2, `weight`: `(1 + x)^-2`, "
                         "`elements`: {`mass`: `(1 + x)^-2`, `t`: `log(1 + x)/log(2)/(1 + x)^2`}"),
                   first);
        const double dipole = box_dipole(first + 1, first + 2), size = sqrt(2.6 / M_LN2),
                     phase = M_PI * log2(1.3);
        expect_matrix(reply, "elements.mass", 1e-12, VALUES(1, 0, 0, 1));
        expect_matrix(reply, "elements.t", 1e-12, VALUES(0.5, dipole, dipole, 0.5));
        expect_matrix(reply, "samples.eigenfunctions", 1e-12,
                      VALUES(size * sin((first + 1) * phase), size * sin((first + 2) * phase)));
        json_decref(reply);
    }
}

Test(elements, a_weight_counts_outside_and_may_change_sign)
{
    json_t *reply = solved(EIGEN(DELTA_WELL ", `samples`: [0]", "`count`: 1, `weight`: `x^2 - 0.25`"));
    expect_matrix(reply, "samples.eigenfunctions", 1e-12, VALUES(2));
    json_decref(reply);
}

/* Any basis of a pair will do, but it must be the one that the samples show. The trapezoidal rule is exact
 * for these. */
Test(elements, a_degenerate_pair_is_orthonormal_and_matches_its_samples)
{
    enum { STEPS = 16 };
    json_t *reply = solved(
        EIGEN("`equation`: `-y'' = E*y`, `domain`: [0, `2*pi`], `conditions`: `periodic`, `samples`: %d",
              "`first`: 1, `count`: 2, `weight`: `2 + sin(2*x)`, "
              "`elements`: {`w`: `2 + sin(2*x)`, `f`: `exp(2i*x)`}"),
        STEPS + 1);
    cplx expected[4] = {0};
    for (size_t k = 0; k < 4; k++)
        for (size_t i = 0; i < STEPS; i++)
            expected[k] += conj(entry(reply, "samples.eigenfunctions", k / 2 * (STEPS + 1) + i)) *
                           entry(reply, "samples.eigenfunctions", k % 2 * (STEPS + 1) + i) *
                           cexp(2 * I * entry(reply, "samples.x", i)) * 2 * M_PI / STEPS;
    expect_matrix(reply, "elements.w", 1e-12, VALUES(1, 0, 0, 1));
    expect_matrix(reply, "elements.f", 1e-12, expected, 4);
    json_decref(reply);
}

/* The integral of exp(z t) 2 sin(m pi t) sin(n pi t) over [0, cut]. */
static cplx box_exponential(int m, int n, cplx z, double cut)
{
    const int waves[4] = {m - n, n - m, m + n, -m - n};
    long double complex sum = 0;
    for (int k = 0; k < 4; k++) {
        const long double complex rate = z + I * acosl(-1) * waves[k];
        sum += (k < 2 ? 0.5 : -0.5) * (cexpl(rate * cut) - 1) / rate;
    }
    return (cplx)sum;
}

/* A string of density (1 + a x)^-2 is the box in t = ln(1 + a x) / ln(1 + a), on panels of its own for each
 * level. The estimate is relative to an integral of |f| |y|^2, which is about that of |exp(z t)|. */
Test(elements, the_error_is_within_ten_times_the_estimate)
{
    unsigned short rng[3] = {2718, 0, 0};
    for (int trial = 0; trial < 100; trial++) {
        const double a = decades(rng, -1, 2), cut = uniform(rng, 0.1, 1.2);
        const cplx z = CMPLX(uniform(rng, -3, 0), uniform(rng, -1, 1) * decades(rng, 0, 2));
        const int first = (int)decades(rng, -0.5, 4);
        json_t *reply = solved(
            EIGEN(
                "`equation`: `-y'' = E*w(x)*y`, `parameters`: {`a`: %.17g, `z`: {`re`: %.17g, `im`: %.17g}}, "
                "`functions`: {`w`: `(1 + a*x)^-2`, `t`: `log(1 + a*x)/log(1 + a)`}, " UNIT_STRING,
                "`first`: %d, `count`: 3, `weight`: `w(x)`, `elements`: {`f`: `w(x)*exp(z*t(x))*(t(x) < "
                "%.17g)`}"),
            a, creal(z), cimag(z), first, cut);
        const double estimate = real_at(reply, "error_estimate"),
                     scale = expm1(creal(z) * smaller(cut, 1)) / creal(z);
        /* A relative error in an eigenvalue moves the phase of its function in proportion to the index. */
        const double largest = 1e-12 * (first + 100);
        for (int k = 0; k < 9; k++) {
            const cplx expected = box_exponential(first + 1 + k / 3, first + 1 + k % 3, z, smaller(cut, 1));
            const double error = cabs(entry(reply, "elements.f", (size_t)k) - expected) / scale;
            cr_assert(error <= 10 * estimate && estimate <= largest,
                      "trial %d, entry %d: error %g, estimate %g", trial, k, error, estimate);
        }
        json_decref(reply);
    }
}

/* `x` is NaN for a refusal without a place. */
static void expect_refusal(json_t *reply, const char *pointer, const char *phrase, double x)
{
    cr_expect_str_eq(text_at(reply, "pointer"), pointer);
    cr_expect(strstr(text_at(reply, "detail"), phrase), "%s", text_at(reply, "detail"));
    cr_expect(isnan(x) || fabs(real_at(reply, "x") - x) < 1e-9, "%s", text_at(reply, "detail"));
    json_decref(reply);
}

Test(elements, what_has_no_integral_is_refused_with_its_place)
{
    static const struct {
        const char *formula;
        double x;
    } POLES[] = {{"1/(x - 0.3)", 0.3},  {"1/abs(x - 0.3)", 0.3}, {"1e6 + 1/(x - 0.5)", 0.5},
                 {"(x - 0.7)^-2", 0.7}, {"tan(3*x)", M_PI / 6},  {"1/x^3", 0},
                 {"1/(1 - x)^3", 1}};
    const char *pointer = "/eigen/elements/f";
    for (size_t i = 0; i < sizeof POLES / sizeof *POLES; i++)
        expect_refusal(refused("invalid_job", EIGEN(BOX, ONE_ELEMENT), POLES[i].formula), pointer,
                       "not integrable", POLES[i].x);
    expect_refusal(refused("invalid_job", EIGEN(OSCILLATOR, ONE_ELEMENT), "1/x"), pointer, "x = 0.", 0);
    expect_refusal(refused("invalid_job", EIGEN(OSCILLATOR, ONE_ELEMENT), "1/(x - 7)"), pointer, "x = 7.", 7);
    expect_refusal(refused("invalid_job", EIGEN(DELTA_WELL, ONE_ELEMENT), "1/(x + 3)"), pointer, "x = -3.",
                   -3);
    expect_refusal(refused("invalid_job", EIGEN(DELTA_WELL, ONE_ELEMENT), "exp(2*x)"), pointer, "grows", 1);
    expect_refusal(refused("invalid_job", EIGEN(BOX, ONE_ELEMENT), "E*x"), pointer, "eigenvalue", NAN);
    expect_refusal(
        refused("invalid_job",
                EIGEN("`equation`: `-y'' = y`, `domain`: [0, `E`], `conditions`: [`y(0) = 0`, `y(E) = 0`]",
                      "`near`: 4, `count`: 2, `elements`: {`f`: `x`}")),
        "/eigen/elements", "moves", NAN);
}

Test(elements, a_weight_must_be_real_with_a_positive_integral)
{
    static const char *const WEIGHTS[][2] = {{"-1", "not positive"},
                                             {"0", "not positive"},
                                             {"x - 0.5", "not positive"},
                                             {"1 + i*x", "must be real"},
                                             {"1/(x - 0.3)", "not integrable"}};
    for (size_t i = 0; i < sizeof WEIGHTS / sizeof *WEIGHTS; i++)
        expect_refusal(
            refused("invalid_job", EIGEN(BOX ", `samples`: 3", "`count`: 2, `weight`: `%s`"), WEIGHTS[i][0]),
            "/eigen/weight", WEIGHTS[i][1], NAN);
}
