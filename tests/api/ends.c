/* What the API does for singular and infinite ends, apart from the solver: reading the words for them, and
 * writing results in which fields or entries are missing. */
#include "api/read/read.h"
#include "api/write/writer.h"
#include "tests/api/expect.h"

#include <stdio.h>

/* Only the problem's own members outlive the call, not what they point to. */
static problem read_problem(const char *members)
{
    char text[256];
    (void)snprintf(text, sizeof text, OSCILLATOR ", %s}", members);
    workspace *work = workspace_new();
    const job_limits limits = job_default_limits();
    request asked;
    cr_assert(request_read(work, with_quotes(text), strlen(text), &limits, &asked), "%s", work->fault.detail);
    workspace_free(work);
    return asked.problem;
}

Test(ends, a_word_holds_for_both)
{
    static const struct {
        const char *conditions;
        condition_kind kind;
    } WORDS[] = {{"`bounded`", CONDITIONS_BOUNDED},
                 {"`regular`", CONDITIONS_BOUNDED},
                 {"`finite`", CONDITIONS_BOUNDED},
                 {"`decaying`", CONDITIONS_DECAYING},
                 {"`outgoing`", CONDITIONS_OUTGOING},
                 {"`dirichlet`", CONDITIONS_DIRICHLET},
                 {"`neumann`", CONDITIONS_NEUMANN},
                 {"[`bounded at 0`]", CONDITIONS_LISTED},
                 {"null", CONDITIONS_NONE}};
    static const char *const TASKS[] = {"`solve`", "`scatter`",
                                        "`eigen`, `eigen`: {`parameter`: `E`, `count`: 1}"};
    for (size_t t = 0; t < LENGTH(TASKS); t++)
        for (size_t i = 0; i < LENGTH(WORDS); i++) {
            char members[160];
            (void)snprintf(members, sizeof members, "`task`: %s, `conditions`: %s", TASKS[t],
                           WORDS[i].conditions);
            cr_expect_eq(read_problem(members).condition_kind, WORDS[i].kind, "%s", members);
        }
}

Test(ends, listed_outputs_are_told_from_defaults)
{
    cr_expect(read_problem("`outputs`: [`state_matrix`]").outputs_listed);
    cr_expect(!read_problem("`outputs`: null").outputs_listed);
}

/* The writer gives the expected text, with ` for ", for these points. More than one are a sweep. */
static void expect_text(const writer *w, output_set outputs, const result *points, size_t count,
                        const char *expected)
{
    cplx values[] = {1, 2};
    const layout l = {.outputs = outputs,
                      .sizes = {{[EXTENT_ORDER] = 1,
                                 [EXTENT_STATES] = 1,
                                 [EXTENT_DERIVATIVES] = 1,
                                 [EXTENT_UNKNOWNS] = 1,
                                 [EXTENT_SOURCES] = 1,
                                 [EXTENT_SAMPLES] = 2},
                                EXTENT_SOURCES},
                      .grid = {.axis_count = count > 1,
                               .points = count,
                               .axes = {{.name = "a", .values = values, .count = count}}}};
    workspace *work = workspace_new();
    buffer text = {0};
    w->head(&text, &l);
    for (size_t i = 0; i < count; i++)
        cr_assert(
            w->point(&text, &l, &(outcome){.index = i, .swept = {values[i]}, .result = &points[i]}, work));
    put_char(&text, '\0');
    char *quoted = with_quotes(strdup(expected));
    cr_expect(strstr(text.bytes, quoted), "got %s", text.bytes);
    free(quoted);
    free(text.bytes);
    workspace_free(work);
}

Test(ends, omitted_fields_are_left_out)
{
    double one = 1, zero = 0;
    quantity number = {.count = 1, .re = &one, .im = &zero, .exponent = &zero};
    const output_set group = OUTPUT_BIT(OUT_WRONSKIAN_COMPUTED) | OUTPUT_BIT(OUT_WRONSKIAN_CLOSED_FORM);
    const output_set outputs = group | OUTPUT_BIT(OUT_REFLECTANCE);
    result points[2] = {{.omitted = group},
                        {.omitted = OUTPUT_BIT(OUT_WRONSKIAN_COMPUTED) | OUTPUT_BIT(OUT_REFLECTANCE)}};
    for (output o = 0; o < OUTPUT_COUNT; o++)
        points[0].fields[o] = points[1].fields[o] = &number;
    expect_text(&JSON_WRITER, outputs, points, 1, "{`order`:1,`reflectance`:1,`error_estimate`");
    expect_text(&JSON_WRITER, outputs, points, 2,
                "{`a`:2},`wronskian`:{`closed_form`:{`re`:1,`im`:0}},`error_estimate`");
    expect_text(&CSV_WRITER, outputs, points, 1, "reflectance,error_estimate\r\n1,0\r\n");
    expect_text(&CSV_WRITER, outputs, points, 2, "error\r\n1,,,,,1,0,,\r\n2,,,1,0,,0,,\r\n");
}

Test(ends, samples_may_be_infinite_or_without_a_value)
{
    double places[2][2] = {{0, INFINITY}, {-INFINITY, 5}}, re[2] = {3, NAN}, zeros[2] = {0};
    quantity x[2] = {{1, {2}, 2, places[0], zeros, zeros}, {1, {2}, 2, places[1], zeros, zeros}};
    quantity list = {1, {2}, 2, re, zeros, zeros}, rows = {2, {1, 2}, 2, re, zeros, zeros};
    static const output FIELDS[] = {OUT_SAMPLES_Y, OUT_SAMPLES_DERIVATIVES, OUT_SAMPLES_BASIS,
                                    OUT_SAMPLES_EIGENFUNCTIONS};
    for (size_t i = 0; i < LENGTH(FIELDS); i++) {
        const output o = FIELDS[i];
        const output_set outputs = OUTPUT_BIT(OUT_SAMPLES_X) | OUTPUT_BIT(o);
        result points[2] = {{.fields[OUT_SAMPLES_X] = &x[0]}, {.fields[OUT_SAMPLES_X] = &x[1]}};
        points[0].fields[o] = points[1].fields[o] = o == OUT_SAMPLES_Y ? &list : &rows;
        expect_text(&JSON_WRITER, outputs, points, 2, "{`a`:1},`samples`:{`x`:[0,null],");
        expect_text(&JSON_WRITER, outputs, points, 2, "{`a`:2},`samples`:{`x`:[null,5],");
        expect_text(&JSON_WRITER, outputs, points, 1,
                    o == OUT_SAMPLES_Y ? "{`re`:[3,null],`im`:[0,null]}"
                                       : "{`re`:[[3,null]],`im`:[[0,null]]}");
        expect_text(&CSV_WRITER, outputs, points, 2,
                    o == OUT_SAMPLES_EIGENFUNCTIONS
                        ? "\n1,0,0,3,0,0,,\r\n1,0,inf,,,0,,\r\n2,0,-inf,3,0,0,,\r\n2,0,5,,,0,,\r\n"
                        : "\n1,0,3,0,0,,\r\n1,inf,,,0,,\r\n2,-inf,3,0,0,,\r\n2,5,,,0,,\r\n");
    }
}
