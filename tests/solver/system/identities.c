/* What must hold of a system's state matrix whatever its solutions are. */
#include "solver/base/matrix.h"
#include "tests/solver/system/writing.h"

static void read_matrix(const json_t *reply, int n, cplx *t)
{
    for (int k = 0; k < n * n; k++)
        t[k] = entry(reply, "state_matrix", k);
}

/* A Hermitian matrix of formulas, of which both triangles draw the same numbers. */
static void append_hermitian(job_text *draft, unsigned short seed, int i, int j, bool real)
{
    unsigned short rng[3] = {seed, (unsigned short)(i < j ? i : j), (unsigned short)(i < j ? j : i)};
    erand48(rng);
    const double level = uniform(rng, -1, 1), height = uniform(rng, -0.3, 0.3),
                 twist = real || i == j ? 0 : uniform(rng, -1, 1);
    append(draft, "(%.17g%+.17gi*x%+.17g*cos(2*x))", level, i < j ? twist : -twist, height);
}

/* The largest entry of T^H J T - J, where J is the identity or, with `pairs`, the symplectic form in which
 * each derivative counts over `unit`. T is by rows. */
static double defect_of(int n, const cplx *t, bool pairs, double unit)
{
    double worst = 0;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            cplx sum = !pairs ? -(i == j) : (j == (i ^ 1)) * (i % 2 ? 1 : -1);
            for (int k = 0; k < n; k++)
                sum += conj(t[k * n + i]) * (!pairs ? t[k * n + j] : t[(k ^ 1) * n + j] * (k % 2 ? -1 : 1));
            worst = larger(worst, cabs(sum) * pow(unit, pairs * (i % 2 + j % 2 - 1)));
        }
    return worst;
}

Test(system_identities, a_hermitian_hamiltonian_gives_a_unitary_matrix)
{
    static const int SIZES[] = {2, 3, 4, 5, 7, 12, 20};
    for (int number = 0; number < trial_count(21); number++) {
        const int n = SIZES[number % 7];
        const double frequency = pow(10, n > 7 ? number % 3 : number % 8);
        job_text draft = {0};
        append(&draft, "{`matrix`:[");
        for (int k = 0; k < n * n; k++) {
            append(&draft, "%s`-%gi*", k % n ? "," : k ? "],[" : "[", frequency);
            append_hermitian(&draft, (unsigned short)number, k / n, k % n, false);
            append(&draft, "`");
        }
        json_t *reply = solved("%s]],`domain`:[0,1],`outputs`:[`state_matrix`]}", draft.text);
        cplx t[20 * 20];
        read_matrix(reply, n, t);
        const double defect = defect_of(n, t, false, 1), estimate = real_at(reply, "error_estimate");
        cr_expect(defect <= 10 * estimate && estimate <= 1e-11 + 1e-13 * frequency,
                  "trial %d: defect %.1e, estimate %.1e", number, defect, estimate);
        json_decref(reply);
        free(draft.text);
    }
}

Test(system_identities, coupled_springs_give_a_symplectic_matrix)
{
    for (int number = 0; number < trial_count(24); number++) {
        const int count = 1 + number % 5, n = 2 * count;
        const double frequency = pow(10, number % 8);
        job_text draft = {0};
        append(&draft, "{`equations`:[");
        for (int i = 0; i < count; i++) {
            append(&draft, "%s`q%d'' = -%g^2*(%d*q%d", i ? "," : "", i, frequency, count + 1, i);
            for (int j = 0; j < count; j++) {
                append(&draft, "+q%d*", j);
                append_hermitian(&draft, (unsigned short)number, i, j, true);
            }
            append(&draft, ")`");
        }
        json_t *reply = solved("%s],`domain`:[0,1],`outputs`:[`state_matrix`]}", draft.text);
        cplx t[10 * 10];
        read_matrix(reply, n, t);
        const double defect = defect_of(n, t, true, frequency), estimate = real_at(reply, "error_estimate");
        cr_expect(defect <= 10 * estimate && estimate <= 1e-11 + 1e-13 * frequency,
                  "trial %d: defect %.1e, estimate %.1e", number, defect, estimate);
        json_decref(reply);
        free(draft.text);
    }
}

/* The trace is i f - 2 x, whatever stands beside it. */
Test(system_identities, the_determinant_is_that_of_liouville)
{
    for (int decade = 0; decade <= 7; decade++) {
        const double frequency = pow(10, decade);
        json_t *reply = solved("{`matrix`:[[`3i*f - x`,`f*sin(x)`,1],[`-f*sin(x)`,`-2i*f*(1 + "
                               "x)`,`f/3`],[`x`,`-f/3`,`2i*f*x - x`]],"
                               "`parameters`:{`f`:%g},`domain`:[0,1],`samples`:[0.5],`outputs`:[`state_"
                               "matrix`,`wronskian`,`samples.wronskian`]}",
                               frequency);
        const cplx whole = cexp(CMPLX(-1, frequency)), half = cexp(CMPLX(-0.25, frequency / 2));
        const double largest = 1e-12 + 1e-13 * frequency;
        expect_field(reply, "wronskian.computed", &whole, 1, largest, "Liouville");
        expect_field(reply, "wronskian.closed_form", &whole, 1, largest, "Liouville");
        expect_field(reply, "samples.wronskian", &half, 1, largest, "Liouville");
        cplx t[9];
        scaled determinant;
        read_matrix(reply, 3, t);
        cr_assert(matrix_invert(3, t, NULL, &determinant));
        cr_expect_leq(cabs(scaled_value(determinant) - whole), 10 * real_at(reply, "error_estimate"));
        json_decref(reply);
    }
}

/* Both ways may be off by their estimates. */
static void expect_same(const char *equation, const char *rest, const char *path)
{
    json_t *plain = solved("{`equation`:`%s`,%s,`outputs`:[`%s`]}", equation, rest, path);
    json_t *listed = solved("{`equations`:[`%s`],%s,`outputs`:[`%s`]}", equation, rest, path);
    const size_t count = entry_count(plain, path);
    cplx want[64];
    cr_assert_leq(count, 64);
    for (size_t k = 0; k < count; k++)
        want[k] = entry(plain, path, k);
    const double error = distance_from(listed, path, want, count);
    const double first = real_at(plain, "error_estimate"), second = real_at(listed, "error_estimate");
    cr_expect(error <= 10 * (first + second) && second <= 100 * first + 1e-12,
              "%s, %s: apart by %.1e, estimates %.1e and %.1e", equation, rest, error, first, second);
    cr_expect_leq(real_at(listed, "stats.panels"), 3 * real_at(plain, "stats.panels") + 10, "%s, %s",
                  equation, rest);
    json_decref(plain);
    json_decref(listed);
}

Test(system_identities, one_equation_as_a_system_agrees_with_itself)
{
    static const char *const EQUATIONS[] = {
        "y'' + w^2*(1 - x^2*cos(3*x))*y = 0",
        "y'' + w^2*(x + 1 - 0.05/w^0.5)*y = w*cos(x)",
        "y' + i*w*x*y = 1",
        "y''' + w^2*(2 + x)*y' + y = exp(x)",
        "y'''' + w^2*(5 + x)*y'' + w^4*(4 + sin(x))*y = 0",
        "((2 + (x > 0.3))*y')' + w^2*y = delta(x + 0.5)*w*y + delta(x - 0.5)",
        "y'' + w*y' + (1 + sqrt(x + 1))*y = exp(-2500*x^2)",
        "y'' + (w^2 + 1/sqrt(abs(x - 0.25)))*y = 0",
        "((1 + (x > 0))*y'')'' + w^2*y'' = 0",
    };
    static const char *const INITIAL[] = {"1,1", "1,1", "1",   "1,1,1",  "1,1,1,1",
                                          "1,1", "1,1", "1,1", "1,1,1,1"};
    char rest[200];
    for (size_t k = 0; k < sizeof EQUATIONS / sizeof *EQUATIONS; k++)
        for (int decade = 0; decade <= 6; decade += 2) {
            (void)snprintf(rest, sizeof rest,
                           "`parameters`:{`w`:1e%d},`domain`:[-1,1],`initial`:[%s],`samples`:8", decade,
                           INITIAL[k]);
            expect_same(EQUATIONS[k], rest, "samples.y");
            expect_same(EQUATIONS[k], rest, "state_matrix");
        }
    expect_same("diff(y, 6) + 9e15^6*sqrt(1e15*x + 0.01)*y = 0", "`domain`:[0,1e-15]", "state_matrix");
    expect_same("diff(y, 3) + 50*(1 + x)*y' = abs(x - 0.618)^1.1",
                "`domain`:[0,1],`initial`:[0,0,0],`samples`:5", "samples.y");
    expect_same("y'' + 1630^2*y = 1630^2*(1 + 1e-13*sin(1630*x))",
                "`domain`:[0,1],`initial`:[1,0],`samples`:5", "samples.y");
    expect_same("x^2*y'' + x*y' + (x^2 - 0.09)*y = 0", "`domain`:[1,`1i`,-1,`-1i`,1]", "state_matrix");
    expect_same("1e-8*y'' - y' = x",
                "`domain`:[1,0],`conditions`:[`y(0) = 1`,`y(1) = 2`],`samples`:[0.5,0.99999999]",
                "samples.y");
    expect_same("(y'/n(x)^2)' + 40*y = 0",
                "`functions`:{`n`:{`layers`:[{`repeat`:5000,`layers`:[{`thickness`:0.1,`value`:1.5},{`"
                "thickness`:0.05,`value`:2}]}]}}",
                "state_matrix");
}
