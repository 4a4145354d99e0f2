/* No eigenvalue goes missing, however the problem depends on the eigenvalue: seeded draws of faint, narrow
 * and singular dependences, against closed forms. */
#include "tests/solver/tasks/eigen/expect.h"

#include <stdio.h>
#include <string.h>

static const double PI2 = M_PI * M_PI;

Test(dependence, a_weight_keeps_its_digits_in_any_units)
{
    unsigned short rng[3] = {1201, 0, 0};
    for (int trial = 0; trial < 40; trial++) {
        const double u = uniform(rng, 0, 1), w = (trial % 2 ? -1 : 1) * decades(rng, -150, 150);
        expect_eigenvalues(
            solved(EIGEN("`equation`: `y'' + (%.17g + %.17g*E)*y = 0`, " UNIT_STRING, "`count`: 2"), u, w),
            NULL, VALUES((PI2 - u) / w, (4 * PI2 - u) / w));
        /* In a delta at the middle, and in a condition. */
        expect_eigenvalues(
            solved(EIGEN("`equation`: `y'' + (%.17g + %.17g*E)*delta(x - 0.5)*y = 0`, " UNIT_STRING,
                         "`count`: 1"),
                   u, w),
            NULL, VALUES((4 - u) / w));
        expect_eigenvalues(solved(EIGEN("`equation`: `y'' = 0`, `domain`: [0, 1], "
                                        "`conditions`: [`y(0) = 0`, `y'(1) = (%.17g*E - %.17g)*y(1)`]",
                                        "`count`: 1"),
                                  w, u),
                           NULL, VALUES((1 + u) / w));
    }
}

Test(dependence, an_offset_of_the_eigenvalue_leaves_it_an_index)
{
    unsigned short rng[3] = {1202, 0, 0};
    for (int trial = 0; trial < 10; trial++) {
        const double offset = decades(rng, 0, 4);
        expect_eigenvalues(solved(EIGEN("`equation`: `-y'' + (%.17g - 12*sech(x)^2)*y = (E + %.17g)*y`, "
                                        "`domain`: [-30, 30], `conditions`: `decaying`",
                                        "`count`: 2"),
                                  offset, offset),
                           NULL, VALUES(-9, -4));
    }
}

/* For E < 0 this is a harmonic well, with levels at -((2 k + 1) / depth)^2. */
Test(dependence, a_weight_that_is_negative_between_the_nodes)
{
    unsigned short rng[3] = {1203, 0, 0};
    for (int trial = 0; trial < 6; trial++) {
        const double depth = decades(rng, -4, -2), centre = uniform(rng, -0.2, 0.2),
                     first = -1 / (depth * depth);
        const char *const format =
            EIGEN("`equation`: `y'' + E*((x - %.17g)^2 - %.17g)*y = 0`, `domain`: [-2, 2], "
                  "`conditions`: [`y(-2) = 0`, `y(2) = 0`]",
                  "%s");
        char range[64];
        snprintf(range, sizeof range, "`range`: [%g, -1]", 20 * first);
        expect_eigenvalues(solved(format, centre, depth, range), NULL, VALUES(9 * first, first));
        json_t *reply = refused("invalid_job", format, centre, depth, "`count`: 1");
        cr_assert_not_null(strstr(text_at(reply, "detail"), "changes sign"));
        json_decref(reply);
    }
}

Test(dependence, a_weight_that_only_touches_zero_is_definite)
{
    const char *const format = EIGEN("`equation`: `y'' + %s*y = 0`, " UNIT_STRING, "`count`: 3");
    const char *const forms[] = {"E*(x^2 - 2*x/3 + 1/9)", "(E*x^2 - 2*E*x/3 + E/9)",
                                 "E*(3*x - 1)*(x/3 - 1/9)"};
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++)
        expect_same_eigenvalues(solved(format, forms[i]), solved(format, "E*(x - 1/3)^2"), 0);
}

/* Each shape is 1 at t = 0 and falls to 1/2 at the t given. So the string has its lowest level on both
 * flanks. */
Test(dependence, a_narrow_line_in_the_eigenvalue)
{
    const struct {
        const char *shape;
        double half;
    } lines[] = {{"1/(1 + t^2)", 1},          {"exp(-t^2)", sqrt(M_LN2)}, {"sech(t)", acosh(2)},
                 {"max(0, 1 - abs(t))", 0.5}, {"tent(E)", 0.5},           {"(1 + t^4)^-0.5", pow(3, 0.25)}};
    const char *const places[] = {"`y'' + (pi^2 - 1 + 2*f)*y = 0`", "`y'' + n(x)*y = 0`"};
    unsigned short rng[3] = {1204, 0, 0};
    for (int trial = 0; trial < 36; trial++) {
        const double centre = uniform(rng, 10, 90), width = decades(rng, -6, 0),
                     half = lines[trial % 6].half * width;
        expect_eigenvalues(
            solved(EIGEN("`equation`: %s, " UNIT_STRING
                         ", `parameters`: {`c`: %.17g, `w`: %.17g, `t`: `(E - c)/w`, `f`: `%s`}, "
                         "`functions`: {`tent`: {`x`: [-1, `c - w`, `c`, `c + w`, 101], `values`: [0, 0, 1, "
                         "0, 0]}, "
                         "`n`: {`layers`: [{`thickness`: 1, `value`: `pi^2 - 1 + 2*f`}]}}",
                         "`range`: [0, 100]"),
                   places[trial / 6 % 2], centre, width, lines[trial % 6].shape),
            NULL, VALUES(centre - half, centre + half));
    }
}

Test(dependence, a_faint_ripple_in_the_eigenvalue)
{
    unsigned short rng[3] = {1205, 0, 0};
    for (int trial = 0; trial < 10; trial++) {
        const double size = decades(rng, -2, 0), share = uniform(rng, -0.95, 0.95);
        const int periods = (int)uniform(rng, 5, 60);
        cplx expected[120];
        for (int k = 0; k < periods; k++) {
            expected[2 * k] = 2 * M_PI * k + acos(share);
            expected[2 * k + 1] = 2 * M_PI * (k + 1) - acos(share);
        }
        expect_eigenvalues(
            solved(EIGEN("`equation`: `y'' + (pi^2 + %.17g*(cos(E) - %.17g))*y = 0`, " UNIT_STRING,
                         "`range`: [0, `2*pi*%d`]"),
                   size, share, periods),
            NULL, expected, 2 * (size_t)periods);
    }
}

/* With y'' = 0, an end or a delta in the middle has an eigenvalue where its strength is 1 or 4. */
Test(dependence, a_root_beside_a_pole)
{
    const char *const problems[] = {
        "`equation`: `y'' = 0`, `domain`: [0, 1], `conditions`: [`y(0) = 0`, `y'(1) = g*y(1)`]",
        "`equation`: `y'' + 4*g*delta(x - 0.5)*y = 0`, " UNIT_STRING,
        "`equation`: `y'' + 4*(E/10*delta(x - 0.5)*y + r*delta(x - 0.5)*y/(p - E)) = 0`, " UNIT_STRING};
    const char *const format =
        EIGEN("%s, `parameters`: {`r`: %.17g, `p`: %.17g, `g`: `E/10 + r/(p - E)`}", "%s");
    unsigned short rng[3] = {1206, 0, 0};
    for (int trial = 0; trial < 24; trial++) {
        /* Every third pole is where a search begins. */
        const double residue = decades(rng, -9, -1), pole = trial % 3 ? uniform(rng, 2, 6) : 6;
        const double shift = 20 * residue / (10 - pole + sqrt((10 - pole) * (10 - pole) + 40 * residue));
        const char *text = problems[trial / 8];
        expect_eigenvalues(solved(format, text, residue, pole, "`range`: [0, 12]"), NULL,
                           VALUES(pole - shift, 10 + shift));
        expect_eigenvalues(solved(format, text, residue, pole, "`near`: 6, `count`: 1"), NULL,
                           VALUES(pole - shift));
    }
}

Test(dependence, a_root_that_rounding_cannot_tell_from_a_pole_is_warned_of)
{
    const char *const conditions[] = {"y'(1) = (E/10 + 1e-22/(4.1 - E))*y(1)",
                                      "(4.1 - E)*(y'(1) - E/10*y(1)) = 1e-22*y(1)"};
    const char *const format =
        EIGEN("`equation`: `y'' = 0`, `domain`: [0, 1], `conditions`: [`y(0) = 0`, `%s`]", "%s");
    for (int i = 0; i < 2; i++)
        expect_eigenvalues(solved(format, conditions[i], "`range`: [0, 12]"), "maybe_incomplete", VALUES(10));
    expect_eigenvalues(solved(format, conditions[0], "`near`: 5, `count`: 1"), "maybe_incomplete",
                       VALUES(10));
}

/* Each level k^2 pi^2 gives one root beside the pole, and they pile up above it. Only the lowest lies below.
 */
Test(dependence, a_pole_of_a_coefficient)
{
    const char *const format = EIGEN("`equation`: `y'' + (E + %.17g/(E - %.17g))*y = 0`, " UNIT_STRING, "%s");
    unsigned short rng[3] = {1207, 0, 0};
    for (int trial = 0; trial < 10; trial++) {
        const double residue = decades(rng, -7, -1), pole = uniform(rng, 19.5, 25), gap = pole - PI2;
        const double shift = 2 * residue / (gap + sqrt(gap * gap - 4 * residue));
        expect_eigenvalues(solved(format, residue, pole, "`near`: 19, `count`: 1"), NULL,
                           VALUES(pole - shift));
        json_t *reply = solved(format, residue, pole, "`range`: [0, 30]");
        expect_only_warning(reply, "maybe_incomplete");
        cr_assert_leq(cabs(entry(reply, "eigenvalues", 1) - (pole - shift)), 1e-12, "trial %d", trial);
        json_decref(reply);
        reply = solved(format, residue, pole, "`near`: 19, `count`: 2");
        expect_only_warning(reply, "maybe_incomplete");
        json_decref(reply);
    }
}

Test(dependence, the_eigenvalue_may_multiply_the_highest_derivative)
{
    unsigned short rng[3] = {1208, 0, 0};
    for (int trial = 0; trial < 10; trial++) {
        const double unit = decades(rng, -20, 20), near = unit * decades(rng, 0, 2);
        expect_eigenvalues(
            solved(EIGEN("`equation`: `E*y'' + %.17g*pi^2*y = 0`, " UNIT_STRING, "`near`: %.17g, `count`: 3"),
                   unit, near),
            NULL, VALUES(unit, unit / 4, unit / 9));
        expect_eigenvalues(
            solved(EIGEN("`equation`: `E*y'' + %.17g*pi^2*y = 0`, " UNIT_STRING, "`range`: [%.17g, %.17g]"),
                   unit, unit / 10, near),
            NULL, VALUES(unit / 9, unit / 4, unit));
        expect_eigenvalues(solved(EIGEN("`equation`: `E*y'''' = %.17g*pi^4*y`, `domain`: [0, 1], "
                                        "`conditions`: [`y(0) = 0`, `y(1) = 0`, `y''(0) = 0`, `y''(1) = 0`]",
                                        "`near`: %.17g, `count`: 2"),
                                  unit, near),
                           NULL, VALUES(unit, unit / 16));
    }
}

Test(dependence, what_only_looks_singular_is_not_warned_of)
{
    const char *const format = EIGEN("`equation`: `%s = 0`, " UNIT_STRING, "%s");
    const char *const forms[] = {"y'' + sqrt(E)^2*y", "(E - 15)*y'' + (E^2 - 15*E)*y", "y'' + E^2*(1/E)*y",
                                 "y'' + (E + cos(sqrt(E/99))^2 + sin(sqrt(E/99))^2 - 1)*y"};
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        expect_eigenvalues(solved(format, forms[i], "`range`: [-20, 50]"), NULL, VALUES(PI2, 4 * PI2));
        expect_eigenvalues(solved(format, forms[i], "`near`: 15, `count`: 2"), NULL, VALUES(PI2, 4 * PI2));
    }
}

/* tan(k) = -i / 2, with k = sqrt(E). The cut is the negative axis. */
Test(dependence, a_branch_cut_is_warned_of_only_within_reach)
{
    const char *const format = EIGEN("`equation`: `y'' + E*y = 0`, `domain`: [0, 1], "
                                     "`conditions`: [`y(0) = 0`, `y'(1) = 2i*sqrt(E)*y(1)`]",
                                     "`near`: 10, `count`: %d");
    const cplx first = cpow(M_PI - I * atanh(0.5), 2), second = cpow(2 * M_PI - I * atanh(0.5), 2);
    expect_eigenvalues(solved(format, 1), NULL, VALUES(first));
    expect_eigenvalues(solved(format, 2), "maybe_incomplete", VALUES(first, second));
}

/* A delta of strength 2 binds one state, where the outer medium has a_0 = -1. */
Test(dependence, narrow_gaps_in_the_continuum)
{
    unsigned short rng[3] = {1209, 0, 0};
    for (int trial = 0; trial < 20; trial++) {
        const double centres[2] = {uniform(rng, 1, 40), uniform(rng, 60, 99)}, width = decades(rng, -7, -1);
        const cplx expected[4] = {centres[0] - width, centres[0] + width, centres[1] - width,
                                  centres[1] + width};
        expect_eigenvalues(
            solved(
                EIGEN(
                    "`equation`: `y'' + (min((E - %.17g)^2, (E - %.17g)^2)/%.17g^2 - 2 + 2*delta(x))*y = 0`, "
                    "`domain`: [-1, 1], `conditions`: `decaying`",
                    "`range`: [0, %g]"),
                centres[0], centres[1], width, decades(rng, 2, 6)),
            "fewer_eigenvalues", expected, 4);
    }
}

/* The surface plasmon has the squared index a b / (a + b). */
Test(dependence, a_bare_interface_has_eigenvalues)
{
    const char *const format =
        EIGEN("`equation`: `(y'/eps(x))' + (1 - E^2/eps(x))*y = 0`, `conditions`: `decaying`, "
              "`functions`: {`eps`: {`before`: %.17g, `after`: `%.17g + %.17g*i`, `layers`: []}}",
              "%s");
    unsigned short rng[3] = {1210, 0, 0};
    for (int trial = 0; trial < 10; trial++) {
        const double a = uniform(rng, 1, 2), b = uniform(rng, -20, -4), loss = uniform(rng, 0, 1);
        expect_eigenvalues(solved(format, a, b, 0.0, "`range`: [1, 3]"), "fewer_eigenvalues",
                           VALUES(sqrt(a * b / (a + b))));
        expect_eigenvalues(solved(format, a, b, loss, "`near`: 2, `count`: 1"), NULL,
                           VALUES(csqrt(a * CMPLX(b, loss) / (a + CMPLX(b, loss)))));
    }
    json_t *reply = solved(EIGEN("`equation`: `y'' + (E + 6*delta(x))*y = 0`, `domain`: [0, 0], "
                                 "`conditions`: `decaying`, `samples`: [0]",
                                 "`count`: 1"));
    cr_assert_leq(cabs(entry(reply, "samples.eigenfunctions", 0) - sqrt(3)), 1e-13);
    expect_eigenvalues(reply, NULL, VALUES(-9));
}

/* (1 + d) - 1 keeps few digits of d, wherever it stands. */
Test(dependence, noise_reaches_the_estimate)
{
    const char *const problems[] = {
        "`equation`: `y'' + (E - 99)*pi^2*g*y = 0`, " UNIT_STRING,
        "`equation`: `y'' + (E - 99*g)*pi^2*y = 0`, " UNIT_STRING,
        "`equation`: `y'' + (E - 101 + 2*g*delta(x))*y = 0`, `domain`: [-1, 1], `conditions`: `decaying`",
        "`equation`: `y'' + (E - 101 + 2*delta(x) + (1 - g)*(abs(x) > 1))*y = 0`, `domain`: [-1, 1], "
        "`conditions`: `decaying`",
        "`equation`: `y'' + (E - 101)*y = 0`, `domain`: [0, 40], `conditions`: [`y'(0) = -g*y(0)`, `y(40) = "
        "0`]"};
    unsigned short rng[3] = {1211, 0, 0};
    for (int trial = 0; trial < 50; trial++) {
        const double d = decades(rng, -10, -5);
        json_t *reply =
            solved(EIGEN("%s, `parameters`: {`g`: `((1 + %.17g) - 1)/%.17g`}", "%s"), problems[trial % 5], d,
                   d, trial % 2 ? "`count`: 1" : "`range`: [99.5, 100.5]");
        const double error = cabs(entry(reply, "eigenvalues", 0) - 100) / 100,
                     estimate = real_at(reply, "error_estimate");
        cr_assert(error <= 10 * estimate && estimate < 30 * DBL_EPSILON / d,
                  "trial %d: error %g, estimate %g", trial, error, estimate);
        json_decref(reply);
    }
}
