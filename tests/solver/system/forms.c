/* The ways in which a system can be written, against closed forms. */
#include "tests/solver/bound.h"
#include "tests/solver/system/writing.h"

#define AT_ONE "`domain`:[0,1],`samples`:[1],`outputs`:[`samples.y`]"

/* The job has all but its braces. */
static void expect_values(const char *draft, const char *path, const cplx *expected, int count)
{
    json_t *reply = solved("{%s}", draft);
    expect_field(reply, path, expected, count, 1e-11, draft);
    json_decref(reply);
}

#define EXPECT_Y(draft, ...) \
    expect_values(draft, "samples.y", (cplx[]){__VA_ARGS__}, COUNT(((cplx[]){__VA_ARGS__})))

Test(system_forms, unknowns_are_found_however_they_are_differentiated)
{
    EXPECT_Y("`equations`:[`du/dx = v`,`diff(v) = -u`],`initial`:[0,1]," AT_ONE, sin(1), cos(1));
    EXPECT_Y("`equation`:[`((1 + x)*u)' = v`,`d/dx(2*v) = 0`],`initial`:[1,3]," AT_ONE, 2, 3);
    EXPECT_Y("`equations`:[`i' = -e`,`e' = i`],`initial`:[1,0]," AT_ONE, cos(1), sin(1));
    EXPECT_Y("`equations`:[`u(x)' = delta(x)`,`delta' = -u`],`initial`:[0,1]," AT_ONE, sin(1), cos(1));
    EXPECT_Y("`equations`:[`u^(3) = v`,`v' = 0`],`initial`:[0,0,0,6]," AT_ONE, 1, 6);
    EXPECT_Y("`matrix`:[[0,1],[0,0]],`forcing`:[0,`6*x`],`unknowns`:[`p`,`q`],`conditions`:[`p(0) = 0`,`q(1) "
             "= 3`]," AT_ONE,
             1, 3);
}

/* A rotation has the determinant 1, though each of its entries vanishes on the way. */
Test(system_forms, a_mass_matrix_has_no_poles_but_those_of_its_determinant)
{
    EXPECT_Y("`equations`:[`cos(9*x)*u' - sin(9*x)*v' = 1`,`sin(9*x)*u' + cos(9*x)*v' = "
             "0`],`initial`:[0,0]," AT_ONE,
             sin(9) / 9, (cos(9) - 1) / 9);
    EXPECT_Y("`equations`:[`v' = 1`,`u' + x*v' = 0`],`unknowns`:[`u`,`v`],`initial`:[0,0]," AT_ONE, -0.5, 1);
}

/* Masses in a ring, with a mass matrix that joins neighbours: a uniform motion has the frequency 1. */
Test(system_forms, large_mass_matrices_of_numbers_formulas_and_swept_parameters)
{
    enum { MASSES = 32 };
    static const char *const COUPLINGS[] = {"1", "(1 + x/2)", "m"};
    for (size_t k = 0; k < COUNT(COUPLINGS); k++) {
        const int count = k == 0 ? MASSES : 7;
        job_text draft = {0};
        cplx want[MASSES];
        for (int i = 0; i < count; i++) {
            append(&draft, "%s`4*q%d'' + %s*(q%d'' + q%d'') + (4 + 2*%s)*q%d = 0`",
                   i ? "," : "{`equations`:[", i, COUPLINGS[k], (i + 1) % count, (i + count - 1) % count,
                   COUPLINGS[k], i);
            want[i] = cos(1);
        }
        for (int i = 0; i < count; i++)
            append(&draft, "%s1,0", i ? "," : "],`initial`:[");
        json_t *reply = solved("%s]," AT_ONE "%s}", draft.text,
                               k == 2 ? ",`sweep`:[{`parameter`:`m`,`values`:[0.5]}]" : "");
        const json_t *result = k == 2 ? field(reply, "results.0") : reply;
        cr_expect_leq(distance_from(result, "samples.y", want, count),
                      10 * real_at(result, "error_estimate"));
        cr_expect_leq(real_at(result, "error_estimate"), 1e-11);
        json_decref(reply);
        free(draft.text);
    }
}

Test(system_forms, an_eliminated_unknown_is_sampled_and_takes_conditions)
{
    EXPECT_Y(
        "`equations`:[`u' = w`,`w = 2*x - u + x^2`],`unknowns`:[`u`,`w`],`conditions`:[`w(0.5) = 1`]," AT_ONE,
        1, 2);
    EXPECT_Y("`equations`:[`p = (1 + x)*u''`,`p = 2 + 2*x`],`unknowns`:[`p`,`u`],`initial`:[0,0]," AT_ONE, 4,
             1);
    expect_values("`equations`:[`u' = w - 7`,`w = u + "
                  "7`],`unknowns`:[`u`,`w`],`domain`:[0,1],`samples`:[1],`outputs`:[`samples.basis`]",
                  "samples.basis", (cplx[]){M_E, M_E}, 2);
}

Test(system_forms, deltas_and_jumps_follow_the_equations_as_written)
{
    /* A kick that changes what it multiplies is the limit of narrow pulses: a rotation by its strength. */
    EXPECT_Y("`equations`:[`i*a' = 2*delta(x - 0.5)*b`,`i*b' = 2*delta(x - 0.5)*a`],`initial`:[1,0]," AT_ONE,
             cos(2), -I * sin(2));
    EXPECT_Y("`matrix`:[[0,`40*delta(x - 0.5)`],[`-40*delta(x - 0.5)`,0]],`initial`:[1,0]," AT_ONE, cos(40),
             -sin(40));
    /* An impulse goes through the mass matrix. */
    EXPECT_Y("`equations`:[`2*p'' + q'' = 6*delta(x - 0.5)`,`p'' + 2*q'' = 0`],`initial`:[0,0,0,0]," AT_ONE,
             2, -1);
    /* The fluxes u' + c v' and v' stay 1 and 1 where c jumps to 3. */
    EXPECT_Y("`equations`:[`(u' + 3*(x > 0.5)*v')' = 0`,`v'' = 0`],`initial`:[0,1,0,1]," AT_ONE, -0.5, 1);
    /* v' = u'' makes v jump with u'. */
    EXPECT_Y("`equations`:[`u'' = 2*delta(x - 0.5)`,`v' = u''`],`initial`:[0,0,0]," AT_ONE, 1, 2);
    EXPECT_Y("`equations`:[`u' = delta(x - 0.5)*v`,`v' = "
             "0`],`domain`:[1,0],`initial`:[0,3],`samples`:[0],`outputs`:[`samples.y`]",
             -3, 3);
}

Test(system_forms, periodic_conditions_serve_a_solve)
{
    EXPECT_Y("`equation`:`y'' - y = cos(2*pi*x)`,`conditions`:`periodic`," AT_ONE,
             -1 / (1 + 4 * M_PI * M_PI));
    EXPECT_Y("`equations`:[`u' + u = delta(x)`,`v' + v = "
             "1`],`conditions`:`periodic`,`domain`:[0,1],`samples`:[0.5],`outputs`:[`samples.y`]",
             exp(-0.5) / (1 - exp(-1)), 1);
}

Test(system_forms, integrals_are_hidden_unknowns)
{
    EXPECT_Y("`equation`:`y' + integral(y, 0, x) = 0`,`initial`:[1]," AT_ONE, cos(1));
    EXPECT_Y("`equation`:`y' = integral(y, x, 1)`,`initial`:[1]," AT_ONE, 1 / cos(1));
    EXPECT_Y("`equation`:`y' = integral(x*y, 0, 1)`,`initial`:[1]," AT_ONE, 1.75);
    EXPECT_Y("`equation`:`y' = integral(integral(y, 0, x), 0, x) - x^2/2 + integral(y'^1, 0.5, "
             "0.5)`,`initial`:[1]," AT_ONE,
             1);
    EXPECT_Y("`equations`:[`u' = v`,`v' = 0`],`conditions`:[`integral(u, 0, 1) = 1`,`integral(x*u, 0, 1) = "
             "1`]," AT_ONE,
             4, 6);
    EXPECT_Y("`equation`:`y' = integral(x)`,`functions`:{`integral`:`2*x`},`initial`:[0]," AT_ONE, 1);
    expect_values("`equation`:`y' + integral(y, 0, x) = 5`,`domain`:[0,1]", "state_matrix", (cplx[]){cos(1)},
                  1);
    expect_values("`equation`:`y'' + y = 1`,`conditions`:[`y(0) = 0`,`integral(y, 0, 1) = "
                  "0`],`domain`:[0,1],`outputs`:[`state_matrix`,`samples.y`]",
                  "state_matrix", (cplx[]){cos(1), sin(1), -sin(1), cos(1)}, 4);
}

Test(system_forms, an_integral_of_fast_waves_costs_no_panels)
{
    json_t *reply = solved("{`equation`:`y' = 1e6i*(1 + x)*y`,`conditions`:[`integral(1e6i*(1 + x)*y, 0, 1) "
                           "= exp(1.5e6i) - 1`]," AT_ONE "}");
    expect_field(reply, "samples.y", (cplx[]){cexp(1.5e6 * I)}, 1, 1e-8, "a fast integral");
    cr_expect_leq(real_at(reply, "stats.panels"), 4);
    json_decref(reply);
}

static void expect_riccati(const char *text, const char *initial, double end, cplx want, bool pole)
{
    json_t *reply = solved("{`equation`:`%s`,`domain`:[0,%.17g],`initial`:[%s],`samples`:[%.17g]}", text, end,
                           initial, end);
    expect_field(reply, "samples.y", &want, 1, 1e-8, text);
    cr_expect_eq(has_warning(reply, "passes_pole"), pole, "%s to %g", text, end);
    json_decref(reply);
}

Test(system_forms, riccati_passes_its_poles_and_says_so)
{
    expect_riccati("y' = 1 + y^2", "0", 1.57, tan(1.57), false);
    expect_riccati("y' = 1 + y^2", "0", 1.571, tan(1.571), true);
    expect_riccati("y'/1e5 - 1 = y*y", "0", 1, tan(1e5), true);
    expect_riccati("y' = 3*y*(1 - y)", "0.5", 2, 1 / (1 + exp(-6)), false);
    expect_riccati("(1 + x)*y' = -(y - 1)^2", "2", 3, 1 + 1 / (1 + log(4)), false);
    expect_riccati("y' = 1e9*(4 - y^2)", "0", 5, 2, false);
    expect_riccati("y' = i - i*y^2", "0", 2, I * tan(2), true);
    expect_riccati("y' = y^2", "`1 + 0.001i`", 2, 1 / (1 / CMPLX(1, 0.001) - 2), false);
}

Test(system_forms, a_bad_system_is_refused_with_its_place)
{
    static const struct {
        const char *draft, *code, *words, *pointer;
        int position;
    } CASES[] = {
        {"`equations`:[`u' = v`,`v' = sin(u)`]", "nonlinear_equation", "`u` stands inside", "/equations/1",
         9},
        {"`equations`:[`u' = v`,`v' = k*u`]", "invalid_job", "`k` is not defined", "/equations/1", 5},
        {"`equations`:[`u' = v`,`x' = u`],`variable`:`x`", "invalid_job", "also the variable", "/equations/1",
         0},
        {"`equations`:[`u' = v`,`v' = u`,`u = v`]", "invalid_job", "3 for the 2 unknowns (u, v)",
         "/equations", -1},
        {"`equations`:[`u' + v' = 0`,`u = v`]", "invalid_job", "cannot be solved for", "/equations/1", -1},
        {"`equations`:[`x*u' + v' = u`,`x^2*u' + x*v' = v`]", "invalid_job", "cannot be solved for",
         "/equations/1", -1},
        {"`equations`:[`0.1*u' + 0.2*v' = u`,`0.3*u' + 0.6*v' = v`]", "invalid_job", "cannot be solved for",
         "/equations/1", -1},
        {"`equations`:[`2*x*u' + v' = u`,`u' + v' = v`]", "singular_coefficient", "at x = 0.5",
         "/equations/0", -1},
        {"`matrix`:[[0,1],[`1/(x - 0.5)`,0]]", "singular_coefficient", "coefficient of `y0`", "/matrix/1/0",
         1},
        {"`equations`:[`u' = v`,`v' = u`],`unknowns`:[`u`,`u`]", "invalid_job", "twice", "/unknowns/1", -1},
        {"`equations`:[`u' = v`,`v' = u`],`conditions`:[`u(0) = 0`,`v'(1) = 1`]", "invalid_job",
         "below the unknown's order", "/conditions/1", 0},
        {"`equations`:[`u' = v`,`v' = u`],`conditions`:[`u(0) = 0`]", "invalid_job", "needs 2 conditions",
         "/conditions", -1},
        {"`equations`:[`u' = v`,`v' = u`],`conditions`:`dirichlet`", "invalid_job", "even order",
         "/conditions", -1},
        {"`equations`:[`u' = v`,`v' = u`],`method`:`kernel`", "invalid_job", "one linear equation", "/method",
         -1},
        {"`equations`:[`u' = delta(x - 0.5)*v'`,`v' = u`]", "invalid_job", "not in the state", "/equations/0",
         -1},
        {"`equations`:[`(1 + (x > 0.5))*u' = delta(x - 0.5)`,`v' = u`]", "invalid_job", "no single meaning",
         "/equations", -1},
        {"`equations`:[`u' = w`,`w = delta(x - 0.5)`],`unknowns`:[`u`,`w`]", "invalid_job",
         "hold a delta itself", "/equations", -1},
        {"`equations`:[`diff(a, 16) = b`,`diff(b, 16) = c`,`diff(c, 16) = d`,`diff(d, 16) = f`,`f' = a`]",
         "limit_exceeded", "order 65", "/equations", -1},
        {"`task`:`eigen`,`equations`:[`u'' = E*u + "
         "1`],`conditions`:`dirichlet`,`eigen`:{`parameter`:`E`,`count`:1}",
         "invalid_job", "no forcing", "/equations", -1},
        {"`equation`:`y' = integral(y, 0, 2*x)`", "invalid_job", "A limit of an integral", "/equation", 20},
        {"`equation`:`y' = integral(y, 0)`", "invalid_job", "two limits", "/equation", 5},
        {"`equation`:`y' = y*integral(y, 0, x)`,`initial`:[1]", "nonlinear_equation", "not linear",
         "/equation", -1},
        {"`equation`:`y' = integral(y, 0, 2)`,`initial`:[1]", "invalid_job", "outside the domain",
         "/equation", 5},
        {"`equation`:`y' = y`,`conditions`:[`integral(y, 0, x) = 1`]", "invalid_job", "both limits",
         "/conditions/0", 15},
        {"`equation`:`y' = y`,`conditions`:[`integral(y'', 0, 1) = 1`]", "invalid_job",
         "no higher derivative", "/conditions", -1},
        {"`equation`:`y' = y^2`,`conditions`:[`y(1) = 1`]", "nonlinear_equation", "Riccati", "/equation", 6},
        {"`equation`:`y' = y^3`,`initial`:[1]", "nonlinear_equation", "in a power", "/equation", 6},
        {"`equation`:`y' = y^2`,`initial`:[1],`outputs`:[`state_matrix`]", "invalid_job", "no matrices",
         "/outputs", -1},
    };
    for (size_t k = 0; k < COUNT(CASES); k++) {
        job_text draft = {0};
        append(&draft, "{%s,`domain`:[0,1]}", CASES[k].draft);
        expect_refusal(draft.text, CASES[k].code, CASES[k].words, CASES[k].pointer, CASES[k].position);
        free(draft.text);
    }
}
