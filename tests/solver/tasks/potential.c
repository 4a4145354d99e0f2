/* The potential at the samples is the one that the equation was written with. */
#include "tests/support/jobs.h"

#include <criterion/criterion.h>

#define POTENTIAL "`outputs`:[`samples.potential`]"
#define EIGEN "`task`:`eigen`,`eigen`:{`parameter`:`E`,`count`:1}," POTENTIAL

/* Releases the answer. */
static void expect_potential(json_t *r, const cplx *expected, size_t count)
{
    const double distance = distance_from(r, "samples.potential", expected, count);
    cr_expect(distance <= 10 * real_at(r, "error_estimate") + DBL_EPSILON && distance < 1e-14, "off by %.1e",
              distance);
    cr_expect_not(has_warning(r, "tolerance_not_met"));
    json_decref(r);
}

#define EXPECT_POTENTIAL(r, ...) \
    expect_potential(r, (cplx[]){__VA_ARGS__}, sizeof((cplx[]){__VA_ARGS__}) / sizeof(cplx))

Test(potential, is_in_the_units_of_the_eigenvalue)
{
    EXPECT_POTENTIAL(
        solved("{`equation`:`-y''/2 + (x^2 + i x) y = E y`,`domain`:[`-inf`,`inf`],`samples`:[2,0,-1]," EIGEN
               "}"),
        4 + 2 * I, 0, 1 - I);
    EXPECT_POTENTIAL(solved("{`equation`:`-6e-39 y'' + 0.1 x^2 y = E "
                            "y`,`domain`:[-1e-8,1e-8],`conditions`:`dirichlet`,`samples`:3," EIGEN "}"),
                     1e-17, 0, 1e-17);
    EXPECT_POTENTIAL(solved("{`equation`:`-(x y')' + 4 y/x = E x "
                            "y`,`domain`:[1,2],`conditions`:`dirichlet`,`samples`:2," EIGEN "}"),
                     4, 1);
    EXPECT_POTENTIAL(solved("{`equations`:[`-a'' + x^2 a + b = E a`,`-b'' + (x + 3) b + a = E "
                            "b`],`domain`:[0,2],`conditions`:`dirichlet`,`samples`:2," EIGEN "}"),
                     0, 4, 3, 5);
}

Test(potential, of_a_waveguide_is_its_index)
{
    EXPECT_POTENTIAL(
        solved("{`equation`:`y'' + 100 (n(x)^2 - N^2) y = 0`,`functions`:{`n`:`1.4 + 0.6 (1 < x < 2)`},"
               "`domain`:[0,3],`conditions`:`decaying`,`samples`:[0.5,1.5,3],`task`:`eigen`,"
               "`eigen`:{`parameter`:`N`,`range`:[1.5,2]}," POTENTIAL "}"),
        1.4, 2, 1.4);
}

Test(potential, of_a_scatterer_is_measured_from_the_energy)
{
    EXPECT_POTENTIAL(solved("{`equation`:`-y'' + 5 (0 < x < 1) y = 2 "
                            "y`,`task`:`scatter`,`domain`:[-1,2],`samples`:[-1,0.5,2]," POTENTIAL "}"),
                     -2, 3, -2);
    EXPECT_POTENTIAL(
        solved("{`equation`:`y'' + n(x)^2 y = "
               "0`,`task`:`scatter`,`samples`:[70.5,71.5],`functions`:{`n`:{`layers`:[{`repeat`:50,`layers`:"
               "[{`thickness`:1,`value`:2},{`thickness`:1,`value`:3}]}],`before`:1,`after`:1}}," POTENTIAL
               "}"),
        -4, -9);
}

Test(potential, is_null_where_there_is_none)
{
    json_t *r =
        solved("{`equation`:`-y''/2 - y'/x - y/x = E y`,`domain`:[0,`inf`],`samples`:[0,2,`inf`]," EIGEN "}");
    cr_expect(json_is_null(field(r, "samples.potential.re.0")) &&
              json_is_null(field(r, "samples.potential.re.2")));
    cr_expect_float_eq(real_at(r, "samples.potential.re.1"), -0.5, 1e-15);
    json_decref(r);
    static const char *const OTHERS[] = {"y'' + (E^2 + E - x) y = 0", "y'' + exp(E) y = 0", "y'''' = E y"};
    for (size_t k = 0; k < 3; k++) {
        r = solved("{`equation`:`%s`,`domain`:[0,1],`conditions`:`periodic`,`samples`:3," EIGEN "}",
                   OTHERS[k]);
        cr_expect(json_is_null(field(r, "samples.potential")), "%s", OTHERS[k]);
        json_decref(r);
    }
}

Test(potential, has_one_row_of_the_table_for_each_sample)
{
    char text[] =
        "{`equation`:`-y'' + x y = E y`,`domain`:[0,2],`conditions`:`dirichlet`,`task`:`eigen`,"
        "`eigen`:{`parameter`:`E`,`count`:3},`samples`:[1],`outputs`:[`eigenvalues`,`samples.potential`]}";
    static const char START[] = "x,potential_re,potential_im,error_estimate\r\n1,1,0,";
    const answer table = answer_to(with_quotes(text), sizeof text - 1, NULL, FORMAT_CSV);
    cr_assert(strncmp(table.body, START, sizeof START - 1) == 0, "%s", table.body);
    cr_expect_str_eq(strchr(table.body + sizeof START, '\n'), "\n");
    free(table.body);
}
