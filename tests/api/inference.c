/* What a job may leave out or write in one text, and what its answer then says of how it was read. */
#include "tests/api/expect.h"

#include <stdlib.h>

/* `want` is compact JSON with ` for "; NULL if the member must be absent. Releases the document. */
static void expect_member(json_t *document, const char *key, const char *want, const char *job_text)
{
    char *got = json_dumps(json_object_get(document, key), JSON_COMPACT | JSON_REAL_PRECISION(6));
    char *quoted = want ? with_quotes(strdup(want)) : NULL;
    cr_expect(want ? got && strcmp(got, quoted) == 0 : !got, "%s: `%s` is %s", job_text, key,
              got ? got : "absent");
    free(got);
    free(quoted);
    json_decref(document);
}

#define EIGEN "`conditions`: `dirichlet`, `eigen`: {`count`: 1}"

Test(inference, the_result_says_what_was_inferred)
{
    const char *cases[][2] = {
        {"`equation`: `y'' + x y = 0`", NULL},
        {"`equation`: `y'' + t y = 0`, `variable`: `t`", NULL},
        {"`equation`: `x'' + x = 0`", "{`variable`:`t`}"},
        {"`equation`: `R'' + R'/r = 0`", "{`variable`:`r`}"},
        {"`equation`: `dy/ds = y`", "{`variable`:`s`}"},
        {"`equation`: `diff(y, τ, 2) = y`", "{`variable`:`τ`}"},
        {"`equation`: `y''(s) = s y(s)`", "{`variable`:`s`}"},
        {"`equation`: `y' = cos(ωt)`, `parameters`: {`omega`: 1}", "{`variable`:`t`}"},
        {"`equation`: `y' = V y`, `functions`: {`V`: `z^2`}", "{`variable`:`z`}"},
        {"`equation`: `y' = V y`, `functions`: {`V(z)`: `z^2`}", NULL},
        {"`coefficients`: [`t`, 1]", "{`variable`:`t`}"},
        {"`equations`: [`x' = y`, `y' = -x`]", "{`variable`:`t`}"},
        {"`equation`: `-y'' = Ey`, " EIGEN, "{`eigenvalue`:`E`,`task`:`eigen`}"},
        {"`equation`: `-y'' = z y`, `task`: `eigen`, " EIGEN, "{`eigenvalue`:`z`}"},
        {"`equation`: `-u'' + r u = λu`, " EIGEN, "{`variable`:`r`,`eigenvalue`:`λ`,`task`:`eigen`}"},
        {"`equation`: `-y'' = q y`, `parameters`: {`q`: `2 E`}, " EIGEN, "{`eigenvalue`:`E`,`task`:`eigen`}"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++)
        expect_member(solved("{%s, `domain`: [1, 2]}", cases[i][0]), "inferred", cases[i][1], cases[i][0]);
}

Test(inference, the_conditions_or_an_inequality_give_the_domain)
{
    const char *cases[][2] = {
        {"y''' = 1, y(2) = y(0) = y(1) = 0", "{`domain`:[0,2]}"},
        {"y'' = y, y(0) = 1, y(inf) = 0", "{`domain`:[0,null]}"},
        {"xy'' + y' + xy = 0, bounded at 0, y(1) = 1", "{`domain`:[0,1]}"},
        {"y' = y, y(0) = 1 for 0 ≤ x < 1/2", "{`domain`:[0,0.5]}"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++)
        expect_member(solved("{`equation`: `%s`}", cases[i][0]), "inferred", cases[i][1], cases[i][0]);
    json_t *swept =
        solved("{`equation`: `y'' = -2, y(0) = y(L) = 0`, `samples`: 3, `sweep`: [{`parameter`: `L`, "
               "`values`: [1, 4]}]}");
    cr_expect_leq(cabs(entry(swept, "results.1.samples.y", 1) - 4), 1e-12);
    expect_member(swept, "inferred", "{`domain`:[0,null]}", "a swept end");
    expect_problem(refused("invalid_job", "{`equation`: `y' = y, y(0) = 1`}"), "/domain", "missing");
}

Test(inference, statements_in_one_text_give_the_same_solution)
{
    const char *cases[] = {
        "`equation`: `y'' + 4y = 0, y(0) = 1, y'(0) = 1`",
        "`equation`: `y(0) = y'(0) = 1; y'' + 4y = 0;`",
        "`equation`: `y'' +\\n  4y = 0,\\r\\ny(0) = 1\\r\\ny'(0) = 1\\n`",
        "`equation`: `y'' + k^2 y = 0 with y = 1 at x = 0 and dy/dx = 1 at 0, k = max(1, 2)`",
        "`equation`: `y'' + 4y = 0, y(x) = 1 at x = 0, y'(x = 0) = 1`",
        "`equation`: `mx'' = -kx, x(0) = 1, x'(0) = 1`, `parameters`: {`m`: 2, `k`: 8}",
        "`equation`: `y''(s) + 4y(s) = 0, y(0) = 1, diff(y, 1)(0) = 1`",
        "`equation`: `y'' + 4y = 0, y(0) = 1`, `conditions`: [`Dy(0) = 1`]",
        "`equation`: `y'' + 4y = 0`, `conditions`: `y(0) = 1\\ny_x(0) = 1`",
        "`equation`: `x' = v; v' = -4x; x(0) = v(0) = 1`",
        "`equation`: `v' = -4u, u' = v, u(0) = 1, v(0) = 1`, `unknowns`: [`u`, `v`]",
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        json_t *document = solved("{%s, `domain`: [0, 1], `samples`: [1]}", cases[i]);
        cr_expect_leq(cabs(entry(document, "samples.y", 0) - (cos(2) + sin(2) / 2)), 1e-12, "%s", cases[i]);
        json_decref(document);
    }
    json_t *riccati = solved("{`equation`: `y' = 1 + y^2, 2y(0) = 2`, `domain`: [0, 0.5], `samples`: [0.5]}");
    cr_expect_leq(cabs(entry(riccati, "samples.y", 0) - tan(0.5 + M_PI_4)), 1e-11);
    json_decref(riccati);
}

Test(inference, faults_point_into_the_whole_text)
{
    const struct {
        const char *fields, *pointer, *words;
        int position;
    } cases[] = {
        {"`equation`: `ψ'' = ψ, ψ(0) = 1, ψ(1) = q`", "/equation", "`q`", 26},
        {"`equation`: `y'' = y, y(0) = y(q) = 1`", "/equation", "`q`", 18},
        {"`equation`: `y'' = k y, k = 1/0`", "/equation", "zero", 16},
        {"`equation`: `y' = \\frac{y}{2}`", "/equation", "If \\frac is LaTeX, write \\\\frac", 6},
        {"`equation`: `y'' = y, y(0) = finite`", "/equation", "finite at 0", 16},
        {"`equation`: `y'' = y, periodic`", "/equation", "neither an equation nor a condition", 9},
        {"`equation`: `y'' = y, y(0) = 1`", "/equation", "needs 2 conditions", -1},
        {"`equation`: `y'' = y, 0 < x < 2`", "/equation", "given twice", 9},
        {"`equation`: `y(0) = 1, y(1) = 2`", "/equation", "no differential equation", 0},
        {"`equation`: `y' = y, y(0) = 1`, `initial`: 1", "/initial", "already holds conditions", -1},
        {"`equation`: `y' = y, y(0) = 1`, `task`: `floquet`", "/task", "takes no conditions", -1},
        {"`equation`: `y' = k y, k = 1`, `functions`: {`k`: `x`}", "/functions/k", "defined twice", -1},
        {"`equation`: `y'' = y`, `conditions`: `y(0) = 1; y(1) = 1/`", "/conditions", "ends", 19},
        {"`equation`: `-y'' = y`, " EIGEN, "/eigen/parameter", "No name is left", -1},
        {"`equation`: `-y'' + t^2 y = z y`, " EIGEN, "/equation", "`t` and `z`", 7},
        {"`equation`: `-y'' = kx^2 y`, " EIGEN, "/equation", "not clear from `kx`", 7},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        json_t *document = refused("invalid_job", "{%s, `domain`: [0, 1]}", cases[i].fields);
        if (cases[i].position >= 0)
            cr_expect_eq(real_at(document, "position"), cases[i].position, "%s: %g", cases[i].fields,
                         real_at(document, "position"));
        expect_problem(document, cases[i].pointer, cases[i].words);
    }
}

Test(inference, a_refusal_lists_all_undefined_names)
{
    const char *cases[][2] = {
        {"`equation`: `mx'' + cx' + kx = F0 cos(ωt)`",
         "{`parameters`:[`m`,`c`,`k`,`F0`,`ω`],`functions`:[]}"},
        {"`equation`: `y'' + l(l + 1) y + V(x) y = 0, y(0) = a, y(1) = 0`",
         "{`parameters`:[`l`,`a`],`functions`:[`V`]}"},
        {"`equation`: `f'' + Pr f' = 0`", "{`parameters`:[`Pr`],`functions`:[]}"},
        {"`equation`: `-y'' + V0 y = E y`, " EIGEN, "{`parameters`:[`V0`,`E`],`functions`:[]}"},
        {"`equation`: `y'' + = 0`", NULL},
    };
    for (size_t i = 0; i < LENGTH(cases); i++)
        expect_member(refused("invalid_job", "{%s, `domain`: [0, 1]}", cases[i][0]), "undefined", cases[i][1],
                      cases[i][0]);
}

Test(inference, names_lists_what_the_job_uses)
{
    const char *job_text =
        "{`equation`: `-ψ'' + V ψ = E ψ, ψ(0) = ψ(L) = 0`, `eigen`: {`count`: 1}, `constants`: `SI`, "
        "`functions`: "
        "{`V(r)`: `ω^2 r^2 eV/q_e`, `idle`: `b x`}, `parameters`: {`L`: 1, `omega`: `2a`, `a`: 1, `b`: 1, "
        "`top`: 2}, "
        "`sweep`: [{`parameter`: `a`, `from`: 1, `to`: `top`, `count`: 2}], `outputs`: [`names`]}";
    expect_member(solved("%s", job_text), "names",
                  "{`variable`:`x`,`unknowns`:[`ψ`],`eigenvalue`:`E`,`parameters`:[`L`,`a`,`top`,`omega`],"
                  "`functions`:[`V(r)`],`conditions`:2}",
                  job_text);
}

Test(inference, a_likely_misreading_is_solved_and_warned_of)
{
    const char *cases[][2] = {
        {"`equation`: `y' = n(x)^2 y`", "`n(x)` is read as a product"},
        {"`equation`: `y' = n²(x) y`", "`n(x)` is read as a product"},
        {"`equation`: `y' = V y`, `functions`: {`V`: `-e^2/x`}", "In /functions/V, `e` is read as Euler's"},
        {"`equation`: `y' = e n y`", "Euler's"},
        {"`equation`: `y' = j*(j + 1) y`", "imaginary unit"},
        {"`equation`: `y' = y`, `initial`: [`5 m`]", "not as a unit"},
        {"`equation`: `y' = x/2y`", "divisor"},
        {"`equation`: `mx' = -n`", "the one name `mx`"},
        {"`equation`: `y' = n(1 - x) y + n*(x) + e^-x + xe^(2x) + ln(e) + i(x + 1)`", NULL},
        {"`equation`: `y' = y, y(1) = 2e`", NULL},
        {"`equation`: `y' = 1/2y`, `initial`: [`5*m + 2n + e`]", NULL},
        {"`equation`: `mu' = m mu`", NULL},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        json_t *document = solved("{%s, `domain`: [1, 2], `parameters`: {`n`: 2, `m`: 3}}", cases[i][0]);
        cr_expect_eq(has_warning(document, "possible_misreading"), cases[i][1] != NULL, "%s", cases[i][0]);
        if (cases[i][1] && has_warning(document, "possible_misreading"))
            cr_expect(strstr(text_at(document, "warnings.0.message"), cases[i][1]), "%s: %s", cases[i][0],
                      text_at(document, "warnings.0.message"));
        json_decref(document);
    }
}
