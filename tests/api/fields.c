/* The fields of a job: their forms, their defaults, and the refusals that point at them. */
#include "tests/api/expect.h"

typedef struct {
    const char *fields, *pointer, *phrase;
} mistake;

static void expect_refusals(const char *start, const mistake *mistakes, size_t count)
{
    for (const mistake *m = mistakes; m < mistakes + count; m++)
        expect_problem(refused("invalid_job", "%s%s}", start, m->fields), m->pointer, m->phrase);
}

Test(fields, unknown_names_get_the_nearest)
{
    static const mistake MISTAKES[] = {
        {"`intial`: [1, 0]", "/intial", "Did you mean `initial`"},
        {"`Samples`: 5", "/Samples", "Did you mean `samples`"},
        {"`interval`: [0, 1]", "/interval", "Did you mean `domain`"},
        {"`tol`: 1e-9", "/tol", "Did you mean `tolerance`"},
        {"`params`: {}", "/params", "`parameters`"},
        {"`boundary_conditions`: []", "/boundary_conditions", "Did you mean `conditions`"},
        {"`a/b~`: 1", "/a~1b~0", "All of them: equation, "},
        {"`initial`: [1, {`re`: 0, `imag`: 1}]", "/initial/1/imag", "`im`"},
        {"`functions`: {`n`: {`layers`: [{`thikness`: 1}]}}", "/functions/n/layers/0/thikness",
         "`thickness`"},
        {"`functions`: {`n`: {`x`: [0, 1], `value`: [1, 2]}}", "/functions/n/value", "`values`"},
        {"`sweep`: [{`param`: `w`}]", "/sweep/0/param", "`parameter`"},
        {"`task`: `eigen`, `eigen`: {`cuont`: 1}", "/eigen/cuont", "`count`"},
        {"`task`: `scattering`", "/task", "Did you mean `scatter`"},
        {"`method`: `rk4`", "/method", "auto, kernel, exponent, dyson, jump"},
        {"`outputs`: [`order`, `determinent`]", "/outputs/1", "`determinant`"},
        {"`outputs`: [`y`]", "/outputs/0", "`samples.y`"},
        {"`outputs`: [`samples.kernal`]", "/outputs/0", "`samples.kernel`"},
    };
    expect_refusals(OSCILLATOR ", ", MISTAKES, LENGTH(MISTAKES));
}

Test(fields, wrong_types_and_ranges)
{
    static const mistake MISTAKES[] = {
        {"`initial`: 1", "/initial", "needs 2 initial values"},
        {"`initial`: [1, null]", "/initial/1", "Entry 1 of `initial`"},
        {"`initial`: [1, [0, 1]]", "/initial/1", "but is a list"},
        {"`initial`: {`re`: [1, 0], `im`: [0]}", "/initial/im", "as long as"},
        {"`initial`: {`re`: [1, null]}", "/initial/re/1", "null"},
        {"`initial`: {`re`: [0, 0], `scaled`: {}}", "/initial", "beyond the range"},
        {"`samples`: 2.5", "/samples", "whole number"},
        {"`samples`: -3", "/samples", "whole number"},
        {"`samples`: 1", "/samples", "give a list"},
        {"`samples`: `1,000`", "/samples", "comma"},
        {"`samples`: `2*n`", "/samples", "formula"},
        {"`samples`: true", "/samples", "but is true"},
        {"`tolerance`: 0", "/tolerance", "above 0"},
        {"`timeout`: -1", "/timeout", "above 0"},
        {"`variable`: 1", "/variable", "text"},
        {"`parameters`: [1]", "/parameters", "an object"},
        {"`parameters`: {`w`: [1, 2]}", "/parameters/w", "`sweep`"},
        {"`conditions`: `y(0) = 1`", "/conditions", "needs 2 conditions"},
        {"`conditions`: 1", "/conditions", "a list"},
        {"`constants`: `cgs`", "/constants", "SI"},
        {"`conditions`: `dirichet`", "/conditions", "`dirichlet`"},
        {"`conditions`: [`y(0) = 1`, 0]", "/conditions/1", "in quotes"},
        {"`outputs`: `determinant`", "/outputs", "a list"},
    };
    expect_refusals(OSCILLATOR ", ", MISTAKES, LENGTH(MISTAKES));
}

Test(fields, that_are_missing)
{
    static const mistake MISTAKES[] = {
        {"", "/equation", "missing"},
        {"`equation`: `y' = y`", "/domain", "missing"},
        {"`equation`: `y' = y`, `domain`: [1]", "/domain", "a start and an end"},
        {"`coefficients`: [1], `domain`: [0, 1]", "/coefficients", "at least two"},
    };
    expect_refusals("{", MISTAKES, LENGTH(MISTAKES));
}

Test(fields, that_do_not_fit_together)
{
    static const mistake MISTAKES[] = {
        {"`coefficients`: [1, 0, 1]", "/coefficients", "not both"},
        {"`forcing`: `x`", "/forcing", "right-hand side"},
        {"`initial`: [1, 0], `conditions`: [`y(0) = 1`]", "/conditions", "not both"},
        {"`incident`: `right`", "/incident", "scatter"},
        {"`task`: `solve`, `eigen`: {`parameter`: `E`, `count`: 1}", "/eigen", "the task is `solve`"},
        {"`terms`: 3", "/terms", "dyson"},
        {"`method`: `dyson`", "/terms", "missing"},
        {"`method`: `jump`", "/steps", "missing"},
        {"`jump_width`: 0.1", "/jump_width", "the method is `auto`"},
        {"`task`: `floquet`, `method`: `kernel`", "/method", "only the method `auto`"},
        {"`task`: `scatter`, `initial`: [1, 0]", "/initial", "the task is `scatter`"},
        {"`task`: `scatter`, `conditions`: `periodic`", "/conditions", "`floquet`"},
        {"`task`: `floquet`, `conditions`: `bounded`", "/conditions", "the task is `floquet`"},
        {"`task`: `eigen`, `conditions`: `periodic`", "/eigen", "missing"},

        {"`task`: `eigen`, `eigen`: {`parameter`: `E`, `count`: 1, `range`: [0, 1]}", "/eigen/count",
         "`range`"},
        {"`task`: `eigen`, `eigen`: {`parameter`: `E`, `near`: 1, `first`: 1}", "/eigen/first", "`near`"},
        {"`outputs`: [`reflectance`]", "/outputs/0", "the task `scatter`"},
        {"`outputs`: [`samples.y`], `samples`: 3", "/outputs/0", "`initial`"},
        {"`outputs`: [`samples.basis`]", "/outputs/0", "Add `samples`"},
        {"`task`: `scatter`, `outputs`: [`layer_absorptance`]", "/outputs/0", "exactly one"},
    };
    expect_refusals(OSCILLATOR ", ", MISTAKES, LENGTH(MISTAKES));
}

Test(fields, bad_tables_and_layers_point_at_the_row)
{
    static const mistake MISTAKES[] = {
        {"{`x`: [0, 0.5, 1], `values`: [1, 2]}}", "/functions/n/x/2", "3 entries in `x` and 2"},
        {"{`x`: [0], `values`: [1]}}", "/functions/n/x", "two rows"},
        {"{`x`: [0, 0.7, 0.5, 1], `values`: [1, 2, 3, 4]}}", "/functions/n/x/2", ""},
        {"{`x`: [0, 0.5, 0.5, 1], `values`: [1, 2, 3, 4]}}", "/functions/n/x/2", ""},
        {"{`x`: [0, 1], `values`: [1, 2], `interpolation`: `spline`}}", "/functions/n/interpolation",
         "cubic"},
        {"{`x`: [0, 1], `csv`: ``}}", "/functions/n/csv", "not both"},
        {"{`x`: [0, 1], `layers`: []}}", "/functions/n/x", "one or the other"},
        {"[{`thickness`: 1, `value`: 1}]}", "/functions/n", "\"layers\""},
        {"{`layers`: []}}", "/functions/n/layers", "no layers"},
        {"{`layers`: [{`value`: 1}]}}", "/functions/n/layers/0/thickness", "missing"},
        {"{`layers`: [{`repeat`: 2, `thickness`: 1, `value`: 1}]}}", "/functions/n/layers/0", "mixes"},
        {"{`layers`: [{`repeat`: 2, `layers`: [{`thickness`: 1, `value`: 1}, {`thickness`: -1, `value`: "
         "2}]}]}}",
         "/functions/n/layers/0/layers/1/thickness", ""},
    };
    expect_refusals("{`equation`: `y'' + n(x)*y`, `domain`: [0, 1], `functions`: {`n`: ", MISTAKES,
                    LENGTH(MISTAKES));
}

Test(fields, null_is_absent_and_numbers_may_be_text)
{
    json_t *document =
        solved("{`equation`: null, `coefficients`: [{`re`: `4`, `im`: null}, `0`, 1], `forcing`: null,"
               " `domain`: [0, `pi/4`], `initial`: [0, 2], `conditions`: null, `samples`: ` 3.0\u00A0`,"
               " `tolerance`: `1e−10`, `timeout`: `1e6`, `parameters`: {`pi`: null}, `sweep`: null,"
               " `functions`: {`f`: null}, `outputs`: null, `task`: null, `terms`: null, `eigen`: null}");
    cr_expect_leq(distance_from(document, "samples.y", (cplx[]){0, M_SQRT1_2, 1}, 3), 1e-10);
    json_decref(document);
}

Test(fields, a_complex_list_of_a_result_can_be_fed_back)
{
    json_t *there =
        solved("{`equation`: `y' = (1 + 2i)*y`, `domain`: [0, 1], `initial`: [1], `samples`: [1]}");
    char *end = json_dumps(field(there, "samples.y"), 0);
    json_t *back =
        solved("{`equation`: `y' = (1 + 2i)*y`, `domain`: [1, 0], `initial`: %s, `samples`: [0]}", end);
    cr_expect_leq(cabs(entry(back, "samples.y", 0) - 1), 1e-14);
    free(end);
    json_decref(there);
    json_decref(back);
}
