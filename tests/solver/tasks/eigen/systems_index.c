/* Self-adjoint systems, by index. */
#include "tests/solver/tasks/eigen/channels.h"

#define WALLS(domain) "`domain`: " domain ", `conditions`: `dirichlet`"

enum { LISTED = 4096 };

/* The sorted values of two sequences a (j + b)^power + c, for j from 0. */
static void merge(const double (*sequences)[3], int power, cplx *out)
{
    int taken[2] = {0, 0};
    for (int k = 0; k < LISTED; k++) {
        double next[2];
        for (int i = 0; i < 2; i++)
            next[i] = sequences[i][0] * pow(taken[i] + sequences[i][1], power) + sequences[i][2];
        const int lower = next[1] < next[0];
        out[k] = next[lower];
        taken[lower]++;
    }
}

static cplx levels[LISTED];

Test(systems_index, rotated_oscillators_keep_their_double_levels)
{
    unsigned short rng[3] = {1411, 0, 0};
    char equations[CHANNELS_TEXT];
    merge((const double[][3]){{2, 0.5, 0}, {6, 0.5, 0}}, 1, levels);
    for (int first = 1; first <= 1001; first += 1000) {
        const int wall = first > 1 ? 42 : 7;
        rotated_channels(equations, uniform(rng, 0, M_PI), "x^2", "9*x^2");
        expect_eigenvalues(
            solved(EIGEN("%s, " WALLS("[-%d, %d]"), "`first`: %d, `count`: 2"), equations, wall, wall, first),
            NULL, levels + first, 2);
    }
}

/* All these are the channels -y'' - 3 y and -y'' on [0, pi], which share the level 1. */
Test(systems_index, one_spectrum_in_many_disguises)
{
    const char *const disguises[] = {
        "`-u'' - 1.5*u + 1.5*v = E*u`, `-v'' - 1.5*v + 1.5*u = E*v`",
        "`-u'' - 1.5*u + 1.5i*v = E*u`, `-v'' - 1.5*v - 1.5i*u = E*v`",
        "`1e9*(u'' + 1.5*u + E*u) = 1.5e3*v`, `exp(x)*(-v'' - 1.5*v + 1.5e6*u - E*v) = 0`",
        "`-u'' - 14i*u' + 47.5*u + 1.5*v = E*u`, `-v'' - 14i*v' + 47.5*v + 1.5*u = E*v`",
        "`-u'' - 4*u' - 5.5*u + 1.5*exp(-3*x)*v = E*u`, `-v'' + 2*v' - 2.5*v + 1.5*exp(3*x)*u = E*v`",
        ("`-u'' - 4*v' + (2.5 + 1.5*cos(4*x))*u + 1.5*sin(4*x)*v = E*u`, "
         "`-v'' + 4*u' + (2.5 - 1.5*cos(4*x))*v + 1.5*sin(4*x)*u = E*v`"),
        "`-u'' - v'' - 3*u - 3*v = E*(u + v)`, `-u'' - 2*v'' - 3*u - 3*v = E*(u + 2*v)`",
        "`0*u' - v'' - 1.5*v + 1.5*u = E*v`, `-u'' - 1.5*u + 1.5*v = E*u`",
        "`-u'' - 1.5*u + s = E*u`, `-v'' - 1.5*v + 1.5*u = E*v`, `2*s = 3*v`], `unknowns`: [`u`, `s`, `v`"};
    merge((const double[][3]){{1, 1, -3}, {1, 1, 0}}, 2, levels);
    for (size_t k = 0; k < sizeof disguises / sizeof *disguises; k++)
        for (int first = 0; first <= 2001; first += 2001)
            expect_eigenvalues(
                solved(EIGEN("`equations`: [%s], " WALLS("[0, `pi`]"), "`first`: %d, `count`: 4"),
                       disguises[k], first),
                NULL, levels + first, 4);
}

/* Rotation leaves the eigenvalues of two single equations, whose own search counts them independently. */
Test(systems_index, random_potentials_against_single_equations)
{
    unsigned short rng[3] = {1412, 0, 0};
    const char *const shapes[] = {"(x - 0.4)^2",          "cos(9*x)",           "x", "(x > 0.7)",
                                  "exp(-40*(x - 0.5)^2)", "-delta(x - 0.6)/100"};
    const char *const conditions[] = {"dirichlet", "periodic"};
    for (int trial = 0; trial < 6; trial++) {
        char potentials[2][64], equations[CHANNELS_TEXT];
        const int first = (int)decades(rng, -0.5, 2);
        double both[2 * 104];
        size_t count = 0;
        for (int i = 0; i < 2; i++) {
            (void)snprintf(potentials[i], sizeof *potentials, "%.17g*%s", decades(rng, 0, 3.5),
                           shapes[(trial + 2 * i) % 6]);
            json_t *single = solved(EIGEN("`equation`: `-y'' + %s*y = E*y`, `domain`: [0, 1], `conditions`: "
                                          "`%s`, `tolerance`: 1e-14",
                                          "`count`: %d"),
                                    potentials[i], conditions[trial % 2], first + 3);
            for (int k = 0; k < first + 3; k++)
                both[count++] = creal(entry(single, "eigenvalues", k));
            json_decref(single);
        }
        qsort(both, count, sizeof *both, compare_doubles);
        rotated_channels(equations, uniform(rng, 0, M_PI), potentials[0], potentials[1]);
        expect_eigenvalues(
            solved(EIGEN("%s, `domain`: [0, 1], `conditions`: `%s`", "`first`: %d, `count`: 3"), equations,
                   conditions[trial % 2], first),
            NULL, VALUES(both[first], both[first + 1], both[first + 2]));
    }
}

Test(systems_index, many_identical_channels)
{
    char equations[CHANNELS_TEXT];
    identical_channels(equations, 32);
    expect_eigenvalues(solved(EIGEN("%s, " WALLS("[0, `pi`]"), "`range`: [1000001, 1002000]"), equations),
                       NULL, NULL, 0);
    identical_channels(equations, 9);
    expect_eigenvalues(solved(EIGEN("%s, " WALLS("[0, `pi`]"), "`first`: 8999, `count`: 2"), equations), NULL,
                       VALUES(1000 * 1000, 1001 * 1001));
    identical_channels(equations, 3);
    expect_eigenvalues(
        solved(EIGEN("%s, `domain`: [0, `2*pi`], `conditions`: `periodic`", "`range`: [0, 1]"), equations),
        NULL, VALUES(0, 0, 0, 1, 1, 1, 1, 1, 1));
}

/* The well -l (l + 1) / cosh(x)^2 binds at -1, -4, ... -l^2, and Coulomb's -2 Z / x at -(Z / n)^2. */
Test(systems_index, open_ends_and_continua)
{
    const char *const line = "`domain`: [`-inf`, `inf`]";
    char equations[CHANNELS_TEXT];
    rotated_channels(equations, 0.9, "-6/cosh(x)^2", "5 - 12/cosh(x)^2");
    expect_eigenvalues(solved(EIGEN("%s, %s", "`count`: 5"), equations, line), "fewer_eigenvalues",
                       VALUES(-4, -4, -1));
    expect_eigenvalues(solved(EIGEN("%s, %s", "`range`: [-2, 3]"), equations, line), "fewer_eigenvalues",
                       VALUES(-1));
    rotated_channels(equations, 2.1, "-2/x", "-4/x");
    expect_eigenvalues(solved(EIGEN("%s, `domain`: [0, `inf`]", "`near`: -0.8, `count`: 2"), equations), NULL,
                       VALUES(-1, -1));
    /* This coupling lowers the continuum, and the level under it, by 1. */
    expect_eigenvalues(
        solved(EIGEN("`equations`: [`-u'' - 2*v' - 2*delta(x)*u = E*u`, `-v'' + 2*u' - 2*delta(x)*v = E*v`], "
                     "`domain`: [-1, 1], `conditions`: `decaying`",
                     "`count`: 3")),
        "fewer_eigenvalues", VALUES(-2, -2));
}

/* Hermite's equation has the eigenvalues 2 j. Its factor exp(-x^2) underflows at these ends. */
Test(systems_index, a_common_factor_may_pass_the_range_of_a_double)
{
    expect_eigenvalues(
        solved(
            EIGEN("`equations`: [`-u'' + 2*x*u' + v = E*u`, `-v'' + 2*x*v' + u = E*v`], " WALLS("[-30, 30]"),
                  "`count`: 1")),
        NULL, VALUES(-1));
}

/* At the second point of the sweep the levels j^2 - g and j^2 + g cross. */
Test(systems_index, a_sweep_through_a_crossing_keeps_the_eigenfunctions_orthonormal)
{
    const double couplings[] = {0.5, 1.5, -7},
                 expected[][3] = {{0.5, 1.5, 3.5}, {-0.5, 2.5, 2.5}, {-6, -3, 2}};
    json_t *reply = solved(EIGEN("`equations`: [`-u'' + g*v = E*u`, `-v'' + g*u = E*v`], " WALLS(
                                     "[0, `pi`]") ", `sweep`: [{`parameter`: `g`, `values`: [%g, %g, %g]}]",
                                 "`count`: 3, `elements`: {`one`: `1`}"),
                           couplings[0], couplings[1], couplings[2]);
    for (size_t k = 0; k < 3; k++) {
        const json_t *point = json_array_get(field(reply, "results"), k);
        const double allowed = 10 * real_at(point, "error_estimate");
        expect_only_warning(point, NULL);
        cr_assert_leq(
            distance_from(point, "eigenvalues", VALUES(expected[k][0], expected[k][1], expected[k][2])),
            allowed);
        cr_assert_leq(distance_from(point, "elements.one", VALUES(1, 0, 0, 0, 1, 0, 0, 0, 1)), allowed);
    }
    json_decref(reply);
}

/* Between hinges each wavenumber has a bending and a shear wave, and at 0 there is pure shear. */
Test(systems_index, timoshenko_beams_from_stocky_to_slender)
{
    for (int slenderness = 4; slenderness < 200; slenderness *= 5) {
        const double gyration = 1.0 / (12 * slenderness * slenderness), shear = 0.32;
        double all[41] = {shear / gyration};
        for (int j = 1; j <= 20; j++) {
            const double k2 = pow(j * M_PI, 2), sum = shear / gyration + (1 + shear) * k2,
                         product = shear * k2 * k2;
            all[2 * j] = (sum + sqrt(sum * sum - 4 * product)) / 2;
            all[2 * j - 1] = product / all[2 * j];
        }
        qsort(all, 41, sizeof *all, compare_doubles);
        cplx expected[12];
        for (int k = 0; k < 12; k++)
            expected[k] = all[k];
        expect_eigenvalues(
            solved(
                EIGEN("`equations`: [`(S*(w' - psi))' + E*w = 0`, `(J*psi')' + S*(w' - psi) + E*J*psi = 0`], "
                      "`parameters`: {`S`: %.17g, `J`: %.17g}, `domain`: [0, 1], "
                      "`conditions`: [`w(0) = 0`, `w(1) = 0`, `psi'(0) = 0`, `psi'(1) = 0`]",
                      "`count`: 12"),
                shear, gyration),
            NULL, expected, 12);
    }
}

/* In most of these only a delta, a condition or a jump tells by what to multiply each equation. The
 * square of the eigenvalue, however faint, keeps `near` from using the index. */
Test(systems_index, the_index_agrees_with_the_complex_plane)
{
    const char *const problems[] = {
        "[`a'' + E*a = 0`, `b'' + E*b = 0`, `c'' + 2*E*c = 0`], `domain`: [0, 1], `conditions`: [`a(0) = "
        "b(0)`, "
        "`a(0) = c(0)`, `a'(0) + 3*b'(0) + 5*c'(0) = -E*a(0)`, `a(1) = 0`, `b(1) = 0`, `c'(1) = 0`]",
        "[`a'' + E*a = 5*delta(x - 0.3)*(a - b)`, `b'' + E*b = 2*delta(x - 0.3)*(b - a)`], " WALLS("[0, 1]"),
        "[`-((1 + (x > 1))*u')' + (x > 1.5)*v = E*u`, `-((3 - 2.5*(x > 1))*v')' + (x > 1.5)*u = "
        "E*v`], " WALLS("[2, 0]"),
        "[`-u'' - 2/x*u' + x*v = E*u`, `-v'' - 2/x*v' + 6/x^2*v + x*u = E*v`], " WALLS("[0.5, 3]"),
        "[`-(2*u' + x*v')' = E*u`, `-(x*u' + 3*v')' = E*v`], " WALLS("[0, 1]"),
        "[`-u'' + v = E*u`, `-v'' - 50*v + u = 0`], " WALLS("[0, 1]"),
        "[`w'''' + 50*(w - u) = E*w`, `-2*u'' + 50*(u - w) = E*u`], " WALLS("[0, 1]"),
        "[`-u'' + (2 + cos(x))*v + 4*u = E*u`, `-v'' + (2 + cos(x))*u + 5*v = E*v`], `domain`: [0, 6], "
        "`conditions`: [`u(6) = i*u(0)`, `v(6) = i*v(0)`, `u'(6) = i*u'(0)`, `v'(6) = i*v'(0)`]"};
    for (size_t k = 0; k < sizeof problems / sizeof *problems; k++)
        expect_same_eigenvalues(
            solved(EIGEN("`equations`: %s", "`count`: 4"), problems[k]),
            solved("{`task`: `eigen`, `equations`: %s, `parameters`: {`E`: `Z + 1e-200*Z^2`}, "
                   "`eigen`: {`parameter`: `Z`, `near`: 0, `count`: 4}}",
                   problems[k]),
            0);
}

Test(systems_index, what_has_no_index_is_refused_with_the_cause)
{
    const char *const cases[][2] = {{"`-u'' + 2*v = E*u`, `-v'' - 2*u = E*v`", "symmetric"},
                                    {"`-u'' + x*v = E*u`, `-v'' + u = E*v`", "symmetric"},
                                    {"`-u'' + v' = E*u`, `-v'' + u' + u = E*v`", "symmetric"},
                                    {"`-u'' + delta(x - 0.5)*v = E*u`, `-v'' = E*v`", "at a delta"},
                                    {"`-u'' - 2*v'' = E*u`, `-2*u'' - v'' = E*v`", "not definite"},
                                    {"`-u'' + v = E*u`, `-v'' + u = -E*v`", "changes sign"},
                                    {"`-u'' = E*(u + 2*v)`, `-v'' = E*(2*u + v)`", "changes sign"},
                                    {"`-u'' + v = E*u`, `-v'' + u = E^2*v`", "plain factor"},
                                    {"`-u'' + integral(u, 0, 1) = E*u`", "integral"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
        expect_cause(
            refused("invalid_job", EIGEN("`equations`: [%s], " WALLS("[0, 1]"), "`count`: 2"), cases[k][0]),
            "/eigen", cases[k][1]);
}

Test(systems_index, near_keeps_a_loss_too_faint_to_spoil_the_symmetry)
{
    json_t *reply = solved(
        EIGEN("`equations`: [`-u'' + v + 1e-12i*u = E*u`, `-v'' + u + 1e-12i*v = E*v`], " WALLS("[0, `pi`]"),
              "`near`: 2, `count`: 1"));
    cr_assert_float_eq(cimag(entry(reply, "eigenvalues", 0)), 1e-12, 1e-14);
    json_decref(reply);
}

Test(systems_index, dirac_equation_has_no_index_but_a_range)
{
    const char *const format = EIGEN("`equations`: [`v' + u = E*u`, `-u' - v = E*v`], `domain`: [0, `pi`], "
                                     "`conditions`: [`u(0) = 0`, `u(pi) = 0`]",
                                     "%s");
    expect_cause(refused("invalid_job", format, "`count`: 2"), "/eigen", "odd order");
    expect_eigenvalues(solved(format, "`range`: [-2, 3]"), NULL, VALUES(-M_SQRT2, -1, M_SQRT2, sqrt(5)));
}
