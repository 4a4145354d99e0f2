/* Matrix elements as a field of jobs and results: defaults, names, sweeps, tables and limits. */
#include "tests/api/expect.h"

#define BOX \
    "{`task`: `eigen`, `equation`: `-y'' = E*y`, `domain`: [0, 1], `conditions`: [`y(0) = 0`, `y(1) = 0`], "
#define LEVELS(members) BOX "`eigen`: {`parameter`: `E`, " members "}"
#define ALWAYS "error_estimate warnings stats"

Test(elements, are_a_default_output_once_named)
{
    static const char *const JOBS[][2] = {
        {LEVELS("`count`: 2, `elements`: {`a`: `x`}"), "order eigenvalues elements " ALWAYS},
        {LEVELS("`count`: 2, `elements`: {`a`: null}"), "order eigenvalues " ALWAYS},
        {LEVELS("`count`: 2, `elements`: {`a`: `x`}") ", `outputs`: [`eigenvalues`]",
         "order eigenvalues " ALWAYS},
        {LEVELS("`count`: 2, `elements`: {`a`: `x`}") ", `outputs`: [`elements`], `samples`: 3",
         "order elements samples " ALWAYS},
        {LEVELS("`range`: [0, 1], `elements`: {`a`: `x`}"), "order eigenvalues elements " ALWAYS}};
    for (size_t i = 0; i < LENGTH(JOBS); i++) {
        json_t *document = solved("%s}", JOBS[i][0]);
        expect_keys(document, JOBS[i][1]);
        json_decref(document);
    }
}

Test(elements, mistakes_point_at_their_field)
{
    expect_problem(refused("invalid_job", LEVELS("`count`: 1, `elements`: [`x`]") "}"), "/eigen/elements",
                   "names to formulas");
    expect_problem(refused("invalid_job", LEVELS("`count`: 1, `elements`: {`a`: `q*x`}") "}"),
                   "/eigen/elements/a", "`q`");
    expect_problem(refused("invalid_job", LEVELS("`count`: 1, `weight`: []") "}"), "/eigen/weight",
                   "a formula");
    expect_problem(refused("invalid_job", LEVELS("`count`: 1") ", `outputs`: [`elements`]}"), "/outputs/0",
                   "needs formulas");
    expect_problem(refused("limit_exceeded", LEVELS("`count`: 1, `elements`: {`%0101d`: 1}") "}", 0),
                   "/eigen/elements", "Shorten");
}

#define ODD_NAMES LEVELS("`first`: 3, `count`: 2, `elements`: {`=1+\\`a\\`,\\n`: 2, `b`: `3i`}") "}"

Test(elements, names_stay_text)
{
    json_t *document = solved(ODD_NAMES);
    expect_keys(field(document, "elements"), "=1+\"a\",\n b");
    cr_expect_leq(distance_from(document, "elements.b", (cplx[]){3 * I, 0, 0, 3 * I}, 4), 1e-13);
    json_decref(document);

    static const char HEADER[] =
        "index,column_index,eigenvalues_re,eigenvalues_im,\"elements_=1+\"\"a\"\", _re\","
        "\"elements_=1+\"\"a\"\", _im\",elements_b_re,elements_b_im,error_estimate\r\n3,3,";
    const answer table = answer_within(NULL, FORMAT_CSV, ODD_NAMES);
    cr_expect(strncmp(table.body, HEADER, strlen(HEADER)) == 0, "%s", table.body);
    free(table.body);
}

/* The range holds 0, 1 and 2 levels in turn, and the switch in the formula moves too. */
#define SWEPT                                                  \
    LEVELS("`range`: [0, `50*a`], `elements`: {`f`: `x < a`}") \
    ", `outputs`: [`elements`], "                              \
    "`sweep`: [{`parameter`: `a`, `values`: [0.125, 0.5, 1]}]}"

Test(elements, follow_a_sweep)
{
    json_t *document = solved(SWEPT);
    cr_expect_eq(json_array_size(field(document, "results.0.elements.f.re")), 0);
    cr_expect_leq(distance_from(document, "results.1.elements.f", (cplx[]){0.5}, 1), 1e-13);
    cr_expect_leq(distance_from(document, "results.2.elements.f", (cplx[]){1, 0, 0, 1}, 4), 1e-13);
    json_decref(document);

    static const struct {
        const char *start;
        double value;
    } ROWS[] = {{"\n0.5,0,0,", 0.5}, {"\n1,0,0,", 1}, {"\n1,0,1,", 0}, {"\n1,1,0,", 0}, {"\n1,1,1,", 1}};
    const answer table = answer_within(NULL, FORMAT_CSV, SWEPT);
    cr_expect(
        strstr(
            table.body,
            "a,index,column_index,elements_f_re,elements_f_im,error_estimate,warnings,error\r\n0.125,,,,,"),
        "%s", table.body);
    for (size_t i = 0; i < LENGTH(ROWS); i++) {
        const char *row = strstr(table.body, ROWS[i].start);
        cr_expect(row && fabs(strtod(row + strlen(ROWS[i].start), NULL) - ROWS[i].value) < 1e-13, "%s",
                  table.body);
    }
    free(table.body);
}

Test(elements, count_in_the_size_of_a_result)
{
    expect_problem(refused("limit_exceeded", LEVELS("`count`: 1e5, `elements`: {`a`: `x`}") "}"), "/eigen",
                   "`elements`");
    expect_problem(refused("limit_exceeded", LEVELS("`range`: [0, 1e11], `elements`: {`a`: `x`}") "}"),
                   "/eigen/range", "fewer elements");
}
