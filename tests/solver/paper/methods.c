/* The paper's methods, against `auto` and against their known rates of convergence. */
#include "solver/base/matrix.h"
#include "tests/solver/paper/expect.h"
#include "tests/support/random.h"

#include <stdio.h>

#define EVERY_OUTPUT                                                                           \
    "`outputs`: [`transfer_matrix`, `determinant`, `state_matrix`, `wronskian`, `samples.y`, " \
    "`samples.basis`,"                                                                         \
    "`samples.wronskian`, `samples.envelopes`]"

static const char *const FIELDS[] = {
    "transfer_matrix", "determinant.computed", "state_matrix",      "wronskian.computed",
    "samples.y",       "samples.basis",        "samples.wronskian", "samples.envelopes"};

/* The largest distance of any output from the answer by `auto`, which the error estimate must cover. */
static double distance_from_auto(const char *request, const char *how)
{
    json_t *exact = solved("{%s, " EVERY_OUTPUT "}", request),
           *r = solved("{%s, %s, " EVERY_OUTPUT "}", request, how);
    double distance = 0;
    for (size_t i = 0; i < sizeof FIELDS / sizeof *FIELDS; i++)
        distance = larger(distance, distance_between(r, exact, FIELDS[i]));
    const double estimate = real_at(r, "error_estimate");
    cr_assert(estimate >= 0.99 * distance &&
                  estimate <= 1.01 * distance + real_at(exact, "error_estimate") + 1e-13,
              "%s, %s: distance %g, estimate %g", request, how, distance, estimate);
    json_decref(exact);
    json_decref(r);
    return distance;
}

typedef struct {
    char text[1024];
} job_text;

/* Orders 1 to 5, with roots near a circle of radius 2 that the other terms move about. */
static job_text random_job(unsigned short *rng, int trial)
{
    const int n = 1 + trial % 5;
    const double start = uniform(rng, -1, 1), length = uniform(rng, 0.5, 1.5) * (trial % 2 ? 1 : -1);
    job_text request;
    char *end =
        request.text + sprintf(request.text, "`domain`: [%g, `%g + %g i`], `samples`: 4, `coefficients`: [",
                               start, start + length, trial % 4 == 3 ? 0.3 : 0);
    for (int m = 0; m < n; m++) {
        const double size = 0.15 * pow(2, n - m), rate = uniform(rng, 0.5, 3), shift = uniform(rng, 0, 6);
        end += sprintf(end, "`%g + %g%s sin(%g x + %g)`, ", m == 0 ? pow(2, n) : 0, size,
                       trial % 3 ? "" : "i", rate, shift);
    }
    end += sprintf(end, "1], `initial`: [1");
    for (int m = 1; m < n; m++)
        end += sprintf(end, ", %g", uniform(rng, -1, 1));
    (void)sprintf(end, "]");
    return request;
}

Test(methods, kernel_and_the_dyson_series_agree_with_auto)
{
    unsigned short rng[3] = {3004};
    for (int trial = 0; trial < 30; trial++) {
        const job_text request = random_job(rng, trial);
        cr_assert_leq(distance_from_auto(request.text, "`method`: `kernel`"), 1e-12, "%s", request.text);
        cr_assert_leq(distance_from_auto(request.text, "`method`: `dyson`, `terms`: 1000"), 1e-11, "%s",
                      request.text);
    }
}

Test(methods, jump_converges_at_second_order)
{
    unsigned short rng[3] = {3005};
    for (int trial = 0; trial < 20; trial++) {
        const job_text request = random_job(rng, trial);
        const double ratio = distance_from_auto(request.text, "`method`: `jump`, `steps`: 60") /
                             distance_from_auto(request.text, "`method`: `jump`, `steps`: 120");
        cr_assert(fabs(ratio - 4) < 0.05, "%s: %g", request.text, ratio);
    }
}

Test(methods, exp_of_m_has_the_determinant_of_q_but_is_not_q)
{
    unsigned short rng[3] = {3006};
    for (int trial = 0; trial < 30; trial++) {
        const job_text request = random_job(rng, trial);
        json_t *r = solved("{%s, `method`: `exponent`}", request.text), *exact = solved("{%s}", request.text);
        const int n = (int)real_at(r, "order");
        cplx q[MAX_ENTRIES];
        scaled determinant;
        for (int e = 0; e < n * n; e++)
            q[e] = entry(r, "transfer_matrix", e);
        cr_assert(matrix_invert(n, q, NULL, &determinant));
        EXPECT_ENTRIES(exact, "determinant.closed_form", 1e-11, scaled_value(determinant));
        expect_same(r, exact, "determinant.computed", 1e-12);
        cr_assert_eq(distance_from_auto(request.text, "`method`: `exponent`") > 1e-7, n > 1, "%s",
                     request.text);
        json_decref(r);
        json_decref(exact);
    }
}

Test(methods, dyson_begins_with_the_identity_and_m)
{
    const char *request = "`equation`: `y'' + x y = 0`, `domain`: [1, 5], `method`: `dyson`,"
                          "`outputs`: [`transfer_matrix`, `exponent_matrix`]";
    json_t *none = solved("{%s, `terms`: 0}", request), *one = solved("{%s, `terms`: 1}", request);
    EXPECT_ENTRIES(none, "transfer_matrix", 1e-14, 1, 0, 0, 1);
    cplx expected[4];
    for (size_t e = 0; e < 4; e++)
        expected[e] = (e % 3 == 0) + entry(one, "exponent_matrix", e);
    expect_entries(one, "transfer_matrix", 1e-13, expected, 4);
    json_decref(none);
    json_decref(one);
}

Test(methods, kernel_is_exact_through_every_kind_of_place)
{
    static const char *const jobs[] = {
        "`equation`: `y'' + x y = 0`, `domain`: [-2, 3]",
        "`equation`: `y'' + 400 x y = 0`, `domain`: [3, -0.1]",
        "`equation`: `y'' + (x - 1)^2 y = 0`, `domain`: [-2, 3]",
        "`equation`: `y'' + (x^2 - 1e-10) y = 0`, `domain`: [-2, 3]",
        "`equation`: `y'' + 9 sin(7 x) y = 0`, `domain`: [0.1, 3]",
        "`equation`: `y'' - (4 + i x) y = 0`, `domain`: [-1, 1]",
        "`equation`: `y'' + (4 + 50 exp(-1e8 (x - 0.3)^2)) y = 0`, `domain`: [0, 1]",
        "`equation`: `y'' + (4 + abs(x) + 3 step(x - 0.5)) y = 0`, `domain`: [-1, 1]",
        "`equation`: `y'' + piecewise(x < 0.2, 4, x < 0.7, 0, -1 - x) y = 0`, `domain`: [0, 1]",
        "`equation`: `(piecewise(x < 1, 1, 3 + x) y')' + 4 y = 0`, `domain`: [0, 2]",
        "`equation`: `y'' + (4 + x + 2 delta(x - 1)) y = 0`, `domain`: [0, 2]",
        "`equation`: `y'' + x y' + x y = 0`, `domain`: [-1, 2], `substitute`: `normal`",
        "`equation`: `y'' + (1 + step(x - 1)) y' + 9 y = 0`, `domain`: [0, 2], `substitute`: `normal`",
        "`equation`: `y'' + 4 y = 0`, `domain`: [0, 2], `substitute`: `2 + sin(x)`",
        "`equation`: `y'' + x y = 0`, `domain`: [`-1`, `1`, `1 + i`]",
        "`equation`: `y'' + x y = 0`, `domain`: [2, 2]",
        ("`equation`: `y'' + a(x) y = 0`, `functions`: {`a`: {`layers`: [{`repeat`: 7, `layers`: ["
         "{`thickness`: 0.5, `value`: 9}, {`thickness`: 0.25, `value`: -1}]}, {`thickness`: 1, `value`: "
         "`x`}]}}"),
    };
    for (size_t i = 0; i < sizeof jobs / sizeof *jobs; i++) {
        job_text request;
        (void)sprintf(request.text, "%s, `initial`: [1, 0.5], `samples`: 2", jobs[i]);
        const double distance = distance_from_auto(request.text, "`method`: `kernel`");
        cr_expect_leq(distance, 1e-11, "%s: %g", jobs[i], distance);
        json_t *exact = solved("{%s, `samples`: 301}", jobs[i]);
        json_t *r = solved("{%s, `samples`: 301, `method`: `kernel`}", jobs[i]);
        expect_same(r, exact, "samples.basis", 1e-11);
        json_decref(exact);
        json_decref(r);
    }
}

Test(methods, every_method_is_exact_on_constant_layers)
{
    static const char *const methods[] = {"`method`: `kernel`", "`method`: `exponent`",
                                          "`method`: `dyson`, `terms`: 1", "`method`: `jump`, `steps`: 3"};
    for (int i = 0; i < 4; i++)
        cr_assert_leq(
            distance_from_auto("`equation`: `(piecewise(x < 1, 1, 3) y')' + piecewise(x < 2, 4, -1) y = 0`,"
                               "`domain`: [0, 3], `initial_envelope`: [1, `2i`], `samples`: 7",
                               methods[i]),
            1e-13, "%s", methods[i]);
}

Test(methods, answers_may_lie_beyond_the_range_of_a_double)
{
    const char *request =
        "`equation`: `y'' = (100 + x) y`, `domain`: [100, 160], `initial`: [1, 0], `samples`: 3";
    cr_assert_leq(distance_from_auto(request, "`method`: `kernel`"), 1e-10);
    const double coarse = distance_from_auto(request, "`method`: `jump`, `steps`: 3000");
    cr_assert(fabs(coarse / distance_from_auto(request, "`method`: `jump`, `steps`: 6000") - 4) < 0.1);
}

Test(methods, the_error_of_the_finite_jump_goes_with_its_width)
{
    const char *request = "`equation`: `y'' + x y = 0`, `domain`: [-2, 3], `initial`: [1, 0], `samples`: 4";
    const double wide = distance_from_auto(request, "`method`: `kernel`, `jump_width`: 1e-3");
    cr_assert(fabs(wide / distance_from_auto(request, "`method`: `kernel`, `jump_width`: 1e-4") - 10) < 0.1);
    const double by_series =
        distance_from_auto(request, "`method`: `dyson`, `terms`: 200, `jump_width`: 1e-3");
    cr_assert(fabs(by_series / wide - 1) < 1e-6);
}

Test(methods, jump_takes_layers_whose_roots_coincide)
{
    json_t *r = solved("{`equation`: `y''' = 0`, `domain`: [0, 2], `method`: `jump`, `steps`: 3}");
    EXPECT_ENTRIES(r, "state_matrix", 1e-15, 1, 2, 2, 0, 1, 2, 0, 0, 1);
    json_decref(r);
    r = solved("{`equation`: `y'' + x y = 0`, `domain`: [-1, 1], `method`: `jump`, `steps`: 1}");
    EXPECT_ENTRIES(r, "state_matrix", 1e-15, 1, 2, 0, 1);
    json_decref(r);
}

Test(methods, a_real_equation_has_a_real_approximation)
{
    json_t *r =
        solved("{`equation`: `y'' + x y = 0`, `domain`: [1, 5], `method`: `exponent`, `initial`: [1, 0]}");
    for (size_t i = 0; i < entry_count(r, "samples.y"); i++)
        cr_assert_eq(cimag(entry(r, "samples.y", i)), 0);
    cr_assert(has_warning(r, "tolerance_not_met"));
    json_decref(r);
}

Test(methods, what_a_method_cannot_do_is_refused)
{
    static const char *const cases[][2] = {
        {"`equation`: `y'' + x y = 0`, `method`: `exponent`", "/method"},
        {"`equation`: `y'' + x y = 0`, `method`: `dyson`, `terms`: 3", "/method"},
        {"`equation`: `y'' + y = x`, `initial`: [0, 0], `method`: `kernel`", "/method"},
        {"`equation`: `y'' + y = 0`, `conditions`: [`y(0) = 0`, `y(1) = 1`], `method`: `jump`, `steps`: 3",
         "/method"},
        {"`equation`: `y'' + x y = 0`, `method`: `kernel`, `jump_width`: -1", "/jump_width"},
        {"`equation`: `y'' + (x - 0.3) y = 0`, `method`: `kernel`, `jump_width`: 1e-30", "/jump_width"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        json_t *r = refused("invalid_job", "{%s, `domain`: [-1, 1]}", cases[i][0]);
        cr_assert_str_eq(text_at(r, "pointer"), cases[i][1], "%s", cases[i][0]);
        json_decref(r);
    }
    json_t *r = solved("{`equation`: `y'' + y = x`, `domain`: [0, 1], `method`: `kernel`}");
    EXPECT_ENTRIES(r, "state_matrix", 1e-14, cos(1), sin(1), -sin(1), cos(1));
    json_decref(r);
}
