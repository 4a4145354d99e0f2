/* Self-adjoint equations of higher order, by index. */
#include "tests/solver/tasks/eigen/expect.h"

#include <stdio.h>

#define ON_UNIT(equation, conditions) \
    "`equation`: `" equation "`, `domain`: [0, 1], `conditions`: [" conditions "]"
#define PINNED "`y(0) = 0`, `y''(0) = 0`, `y(1) = 0`, `y''(1) = 0`"
#define CLAMPED_AT_0 "`y(0) = 0`, `y'(0) = 0`, "
#define CANTILEVER CLAMPED_AT_0 "`y''(1) = 0`, `y'''(1) = 0`"

/* cos(k) cosh(k) = context[0] */
static double product_rule(double k, const double *context)
{
    return cos(k) - context[0] / cosh(k);
}

/* tan(k) = context[0] tanh(k) */
static double tangent_rule(double k, const double *context)
{
    return sin(k) - context[0] * tanh(k) * cos(k);
}

enum { CLAMPED, HINGED, SLIDING, FREE };

/* The two derivatives that vanish at each kind of end. */
static const int VANISHING[][2] = {{0, 1}, {0, 2}, {1, 3}, {2, 3}};

/* After the rigid motions, wavenumber j lies near (j + offset) pi. Without a rule it lies exactly there. */
static const struct beam {
    int ends[2], rigid;
    double offset;
    double (*rule)(double, const double *);
    double sign;
} BEAMS[] = {{{CLAMPED, CLAMPED}, 0, 1.5, product_rule, 1},
             {{CLAMPED, HINGED}, 0, 1.25, tangent_rule, 1},
             {{CLAMPED, SLIDING}, 0, 0.75, tangent_rule, -1},
             {{CLAMPED, FREE}, 0, 0.5, product_rule, -1},
             {{HINGED, HINGED}, 0, 1, NULL, 0},
             {{HINGED, SLIDING}, 0, 0.5, NULL, 0},
             {{HINGED, FREE}, 1, 1.25, tangent_rule, 1},
             {{SLIDING, SLIDING}, 1, 1, NULL, 0},
             {{SLIDING, FREE}, 1, 0.75, tangent_rule, -1},
             {{FREE, FREE}, 2, 1.5, product_rule, 1}};

static double beam_wavenumber(const struct beam *b, int index)
{
    const double guess = (index - b->rigid + b->offset) * M_PI;
    return index < b->rigid ? 0 : b->rule ? root_between(b->rule, &b->sign, guess - 1, guess + 1) : guess;
}

Test(beams, every_pair_of_ends_in_any_units_at_any_index)
{
    unsigned short rng[3] = {1401, 0, 0};
    for (const struct beam *b = BEAMS; b < BEAMS + sizeof BEAMS / sizeof *BEAMS; b++)
        for (int first = 0; first <= 1000000; first = first ? 1000 * first : 1000) {
            const double length = decades(rng, -6, 3), stiffness = decades(rng, -12, 9),
                         mass = decades(rng, -9, 4);
            const int swap = uniform(rng, 0, 1) < 0.5;
            const int *start = VANISHING[b->ends[swap]], *end = VANISHING[b->ends[!swap]];
            cplx expected[4];
            for (int j = 0; j < 4; j++)
                expected[j] = stiffness / mass * pow(beam_wavenumber(b, first + j) / length, 4);
            expect_eigenvalues(
                solved(EIGEN("`equation`: `%.17g*y'''' = E*%.17g*y`, `parameters`: {`L`: %.17g}, `domain`: "
                             "[0, `L`], "
                             "`conditions`: [`y%.*s(0) = 0`, `y%.*s(0) = 0`, `y%.*s(L) = 0`, `y%.*s(L) = 0`]",
                             "`first`: %d, `count`: 4"),
                       stiffness, mass, length, start[0], "'''", start[1], "'''", end[0], "'''", end[1],
                       "'''", first),
                NULL, expected, 4);
        }
}

/* The square of -y'' + q y has the squares of its eigenvalues. */
Test(beams, the_square_of_a_schroedinger_operator)
{
    unsigned short rng[3] = {1402, 0, 0};
    for (int first = 0; first < 2000; first = 6 * first + 3) {
        char q[128];
        (void)snprintf(q, sizeof q, "`functions`: {`q`: `%.17g*(2 + cos(%.17g*x))`}", decades(rng, 0, 3.5),
                       uniform(rng, 1, 7));
        json_t *root = solved(EIGEN("%s, `equation`: `-y'' + q(x)*y = E*y`, `tolerance`: 1e-14, " UNIT_STRING,
                                    "`first`: %d, `count`: 2"),
                              q, first);
        const cplx low = entry(root, "eigenvalues", 0), high = entry(root, "eigenvalues", 1);
        json_decref(root);
        expect_eigenvalues(
            solved(EIGEN("%s, " ON_UNIT("y'''' - (q(x)*y)'' - q(x)*y'' + q(x)^2*y = E*y", PINNED),
                         "`first`: %d, `count`: 2"),
                   q, first),
            NULL, VALUES(low * low, high * high));
    }
}

Test(beams, buckling_loads)
{
    const double load = M_PI * M_PI;
    expect_eigenvalues(
        solved(EIGEN(ON_UNIT("y'''' + E*y'' = 0", CLAMPED_AT_0 "`y''(1) = 0`, `y'''(1) + E*y'(1) = 0`"),
                     "`count`: 3")),
        NULL, VALUES(load / 4, 9 * load / 4, 25 * load / 4));
    /* On this foundation j half waves buckle at (j^2 + 36 / j^2) pi^2, which is the same for 2 and 3. */
    expect_eigenvalues(solved(EIGEN(ON_UNIT("y'''' + E*y'' + 36*pi^4*y = 0", PINNED), "`count`: 4")), NULL,
                       VALUES(13 * load, 13 * load, 18.25 * load, 26.44 * load));
}

Test(beams, a_ring_has_double_eigenvalues)
{
    expect_eigenvalues(
        solved(EIGEN("`equation`: `y'''' = E*y`, `domain`: [0, `2*pi`], `conditions`: `periodic`",
                     "`range`: [`-inf`, 81]")),
        NULL, VALUES(0, 1, 1, 16, 16, 81, 81));
}

Test(beams, higher_orders_and_either_sign)
{
    expect_eigenvalues(
        solved(EIGEN(
            "`equation`: `diff(y, 6) = E*y`, `domain`: [`pi`, 0], `conditions`: [`y(0) = 0`, `y''(0) = 0`, "
            "`y''''(0) = 0`, `y(pi) = 0`, `y''(pi) = 0`, `y''''(pi) = 0`]",
            "`first`: 1, `count`: 3")),
        NULL, VALUES(-64, -729, -4096));
}

Test(beams, point_masses_on_a_beam_without_mass)
{
    expect_eigenvalues(solved(EIGEN(ON_UNIT("2e6*y'''' = 30*E*delta(x - 0.5)*y", PINNED), "`count`: 2")),
                       "fewer_eigenvalues", VALUES(48 * 2e6 / 30));
    expect_eigenvalues(
        solved(
            EIGEN(ON_UNIT("y'''' = 0", CLAMPED_AT_0 "`y''(1) = 0`, `y'''(1) = -5e-9*E*y(1)`"), "`count`: 1")),
        NULL, VALUES(3 / 5e-9));
}

Test(beams, the_index_agrees_with_the_complex_plane)
{
    const char *const problems[] = {
        ON_UNIT("y'''' = E*y", CLAMPED_AT_0 "`y''(1) = (0.1*E - 3)*y'(1)`, `y'''(1) = (50 - 2*E)*y(1)`"),
        ON_UNIT("y'''' + 1e6*delta(x - 0.3)*y = E*(1 + 3*delta(x - 0.5))*y", PINNED),
        ON_UNIT("((1 + 7*(x < 0.4))*y'')'' = E*(1 + (x < 0.4))*y", CANTILEVER),
        ON_UNIT("y'''' - (50*(1 - x^2)*y')' = E*y", CANTILEVER),
        ON_UNIT("y'''' + (E*(1 - x)*y')' = 0", CANTILEVER),
        ON_UNIT("y'''' = E*(y - 0.01*y'')", PINNED),
        ON_UNIT("((1 - x)^3*y'')'' = E*(1 - x)*y", "`y(0) = 0`, `y'(0) = 0`"),
        ON_UNIT("y'''' + 2*y'''/x - y''/x^2 + y'/x^3 = E*y", "`y(1) = 0`, `y'(1) = 0`"),
        ON_UNIT("y'''' + 2*y'''/x - 3*y''/x^2 + 3*y'/x^3 - 3*y/x^4 = E*y", "`y(1) = 0`, `y'(1) = 0`"),
        "`equation`: `y'''' + x^4*y = E*y`, `domain`: [`-inf`, `inf`]"};
    for (size_t k = 0; k < sizeof problems / sizeof *problems; k++)
        expect_same_eigenvalues(solved(EIGEN("%s", "`count`: 3"), problems[k]),
                                solved(EIGEN("%s", "`near`: 0, `count`: 3"), problems[k]), 0);
}

/* Under an attractive delta of strength s the one bound state is at -(s / sqrt(8))^(4/3). */
Test(beams, the_count_ends_at_the_continuum)
{
    const char *const domains[] = {"[`-inf`, `inf`]", "[-1, 2], `conditions`: `decaying`"};
    for (int k = 0; k < 2; k++)
        expect_eigenvalues(
            solved(EIGEN("`equation`: `y'''' - 8*sqrt(8)*delta(x)*y = E*y`, `domain`: %s", "`count`: 3"),
                   domains[k]),
            "fewer_eigenvalues", VALUES(-16));
}

Test(beams, what_has_no_index_is_refused_with_the_cause)
{
    const char *const cases[][2] = {
        {ON_UNIT("y'''' + 5*y'' = E*y", CANTILEVER), "under these conditions"},
        {ON_UNIT("y'''' + x*y'' = E*y", PINNED), "no factor"},
        {ON_UNIT("y'''' + 1e-6*i*y = E*y", PINNED), "no factor"},
        {ON_UNIT("y'''' + delta(x - 0.5)*y' = E*y", PINNED), "at a delta"},
        {ON_UNIT("y'''' = E^2*y", PINNED), "plain factor"},
        {ON_UNIT("y'''' = E*((x - 0.3)^2 - 1e-7)*y", PINNED), "changes sign"},
        {ON_UNIT("y'''' = E*(x - 1e-6)*y", PINNED), "changes sign"},
        {ON_UNIT("y'''' = E*(1 - delta(x - 0.5))*y", PINNED), "changes sign"},
        {ON_UNIT("y'''' = E*y", CLAMPED_AT_0 "`y''(1) = 0`, `y'''(1) = E*y(1)`"), "changes sign"},
        {ON_UNIT("y'''' = E*y", CLAMPED_AT_0 "`y(0.5) = 0`, `y(1) = 0`"), "inside the domain"},
        {ON_UNIT("y'''' = E*y", CLAMPED_AT_0 "`y''(0) = 0`, `y(1) = 0`"), "under these conditions"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
        expect_cause(refused("invalid_job", EIGEN("%s", "`count`: 2"), cases[k][0]), "/eigen", cases[k][1]);
    json_decref(
        refused("no_unique_solution",
                EIGEN(ON_UNIT("y'''' + E*y'' = 0", "`y'(0) = 0`, `y'''(0) = 0`, `y'(1) = 0`, `y'''(1) = 0`"),
                      "`count`: 2")));
}

Test(beams, a_range_needs_no_index)
{
    expect_eigenvalues(solved(EIGEN(ON_UNIT("y'''' = E^2*y", PINNED), "`range`: [-12, 50]")), NULL,
                       VALUES(-M_PI * M_PI, M_PI * M_PI, 4 * M_PI * M_PI));
}
