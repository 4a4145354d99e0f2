/* The shape of a result, as JSON and as a table. */
#include "api/write/buffer.h"
#include "tests/api/expect.h"

#define ALWAYS "error_estimate warnings stats"

Test(results, defaults_follow_the_data)
{
    static const char *const JOBS[][2] = {{"", NULL},
                                          {", `samples`: 3", "x basis"},
                                          {", `initial`: [1, 0]", "x y"},
                                          {", `conditions`: [`y(0) = 1`, `y(1) = 0`]", "x y"},
                                          {", `initial`: [1, 0], `samples`: []", NULL}};
    for (size_t i = 0; i < LENGTH(JOBS); i++) {
        json_t *document = solved(OSCILLATOR "%s}", JOBS[i][0]);
        expect_keys(
            document,
            JOBS[i][1]
                ? "order transfer_matrix wavenumbers determinant state_matrix wronskian samples " ALWAYS
                : "order transfer_matrix wavenumbers determinant state_matrix wronskian " ALWAYS);
        if (JOBS[i][1]) {
            expect_keys(field(document, "samples"), JOBS[i][1]);
            cr_expect_eq(entry_count(document, "samples.x"), i == 1 ? 3 : 101);
        }
        json_decref(document);
    }
}

Test(results, outputs_replace_the_defaults)
{
    json_t *document = solved(
        OSCILLATOR ", `samples`: 2, `outputs`: [`latex`, `wronskian.computed`, `determinant`, `stats`]}");
    expect_keys(document, "order determinant wronskian samples error_estimate warnings latex stats");
    expect_keys(field(document, "determinant"), "computed closed_form");
    expect_keys(field(document, "wronskian"), "computed");
    expect_keys(field(document, "samples"), "x");
    cr_expect(strstr(text_at(document, "latex"), "y"));
    json_decref(document);
}

Test(results, what_does_not_exist_is_null)
{
    json_t *document = solved("{`equation`: `y'' + x*y`, `domain`: [0, 1]}");
    cr_expect(json_is_null(field(document, "transfer_matrix")) &&
              json_is_null(field(document, "determinant")));
    json_decref(document);
    document = solved("{`equation`: `y'' + x*y`, `domain`: [-1, 1], `initial`: [1, 0], `samples`: 3, "
                      "`outputs`: [`samples.envelopes`]}");
    cr_expect(json_is_null(field(document, "samples.envelopes.re.0.1")) &&
              json_is_null(field(document, "samples.envelopes.im.0.1")));
    cr_expect(json_is_number(field(document, "samples.envelopes.re.0.2")));
    expect_keys(field(document, "samples.envelopes"), "re im");
    json_decref(document);
}

#define VAST                                                                                               \
    "{`equation`: `y' = log(10)*y`, `domain`: [0, 1000], `initial`: [`3e-100 + 4e-100i`], `samples`: [0, " \
    "1000], "
#define MINUTE "{`equation`: `y' = -log(10)*y`, `domain`: [0, 400], `initial`: [2], `samples`: [310, 1], "

Test(results, entries_beyond_a_double_are_scaled)
{
    json_t *document = solved(VAST "`outputs`: [`samples.y`]}");
    json_t *y = field(document, "samples.y");
    cr_expect(json_is_null(field(y, "re.1")) && json_is_null(field(y, "im.1")));
    cr_expect_float_eq(real_at(y, "im.0"), 4e-100, 1e-114);
    cr_expect_leq(distance_from(y, "scaled", (cplx[]){3 + 4 * I, 3 + 4 * I}, 2), 1e-12);
    cr_expect(json_integer_value(field(y, "scaled.exp10.0")) == -100 &&
              json_integer_value(field(y, "scaled.exp10.1")) == 900);
    json_decref(document);

    document = solved(MINUTE "`outputs`: [`samples.y`]}"); /* subnormal, so a double would lose digits */
    y = field(document, "samples.y");
    cr_expect(real_at(y, "re.0") == 0 && real_at(y, "scaled.exp10.0") == -310);
    cr_expect_leq(distance_from(y, "scaled", (cplx[]){2, 2}, 2), 1e-12);
    json_decref(document);
}

Test(results, a_complex_path_has_x_im)
{
    json_t *document = solved("{`equation`: `y' = y`, `domain`: [0, `2i`], `initial`: [1], `samples`: 3}");
    expect_keys(field(document, "samples"), "x x_im y");
    cr_expect_leq(distance_from(document, "samples.x_im", (cplx[]){0, 1, 2}, 3), 1e-15);
    json_decref(document);
    document =
        refused("singular_coefficient", "{`equation`: `y' = y/(x - 1)`, `domain`: [`1 - i`, `1 + i`]}");
    cr_expect_leq(cabs(CMPLX(real_at(document, "x"), real_at(document, "x_im")) - 1), 1e-6);
    json_decref(document);
}

enum { MOST_ROWS = 16, MOST_CELLS = 32 };

typedef struct {
    char *text, *header;
    char *cells[MOST_ROWS][MOST_CELLS];
    size_t rows;
} table;

/* Checks the header, and that every row is as wide as it. */
static table table_of(const char *text, const char *header)
{
    const answer a = answer_within(NULL, FORMAT_CSV, text);
    cr_assert(a.status == 200 && strstr(a.content_type, "text/csv"), "%s", a.body);
    table t = {.text = a.body};
    char *rest = NULL;
    t.header = strtok_r(t.text, "\r\n", &rest);
    cr_expect(strcmp(t.header, header) == 0, "the header is %s", t.header);
    size_t width = 1;
    for (const char *c = header; *c; c++)
        width += *c == ',';
    for (char *line = NULL; t.rows < MOST_ROWS && (line = strtok_r(NULL, "\r\n", &rest)); t.rows++) {
        size_t count = 0;
        for (; line && *line != '"' && count < MOST_CELLS - 1; count++)
            t.cells[t.rows][count] = strsep(&line, ",");
        t.cells[t.rows][count] = line;
        cr_assert_eq(count + (line != NULL), width, "row %zu", t.rows);
    }
    return t;
}

static double number_in(const table *t, size_t row, size_t column)
{
    return strtod(t->cells[row][column], NULL);
}

Test(csv, samples_match_the_json)
{
#define SAMPLED                                                                                         \
    "{`equation`: `y'' + (4 + x)*y`, `domain`: [0, 1], `initial`: [1, `i`], `samples`: [1, 0.25, 0.5]," \
    " `outputs`: [`determinant`, `samples.kernel`, `samples.derivatives`, `samples.basis`]}"
    table t = table_of(SAMPLED,
                       "x,basis_0_re,basis_0_im,basis_1_re,basis_1_im,derivatives_1_re,derivatives_1_im,"
                       "kernel_0_0_re,kernel_0_0_im,kernel_0_1_re,kernel_0_1_im,kernel_1_0_re,kernel_1_0_im,"
                       "kernel_1_1_re,kernel_1_1_im,error_estimate");
    json_t *document = solved(SAMPLED);
    cr_assert_eq(t.rows, 3);
    for (size_t i = 0; i < t.rows; i++) {
        cr_expect(number_in(&t, i, 0) == entry(document, "samples.x", i));
        cr_expect(number_in(&t, i, 3) == creal(entry(document, "samples.basis", 3 + i)));
        cr_expect(number_in(&t, i, 6) == cimag(entry(document, "samples.derivatives", i)));
        cr_expect(number_in(&t, i, 10) == cimag(entry(document, "samples.kernel", 4 * i + 1)));
    }
    json_decref(document);
    free(t.text);
}

Test(csv, keeps_values_beyond_a_double)
{
    table t = table_of(VAST "`outputs`: [`samples.y`], `tolerance`: 1e-9}", "x,y_re,y_im,error_estimate");
    cr_expect_leq(fabsl(strtold(t.cells[1][1], NULL) / 3e900L - 1), 1e-9, "%s", t.cells[1][1]);
    cr_expect_leq(fabsl(strtold(t.cells[1][2], NULL) / 4e900L - 1), 1e-9, "%s", t.cells[1][2]);
    free(t.text);
}

Test(csv, without_samples_is_one_row_or_a_list)
{
    table t = table_of(
        "{`equation`: `y'' + x*y`, `domain`: [0, 1], `outputs`: [`wronskian.computed`, "
        "`determinant.computed`]}",
        "determinant_computed_re,determinant_computed_im,wronskian_computed_re,wronskian_computed_im,"
        "error_estimate,warnings");
    cr_expect(t.rows == 1 && !*t.cells[0][0] && fabs(number_in(&t, 0, 2) - 1) < 1e-13);
    cr_expect_str_eq(t.cells[0][5], "degenerate_endpoint");
    free(t.text);
    t = table_of("{`equation`: `y'' + (1 - x^2)*y`, `domain`: [-2, 2], `outputs`: [`singularities`]}",
                 "singularities_x,singularities_type,error_estimate");
    cr_expect(t.rows == 2 && fabs(number_in(&t, 1, 0) - 1) < 1e-12 && *t.cells[1][1] == 'B');
    free(t.text);
}

Test(csv, eigenfunctions_stand_beside_their_eigenvalues)
{
    table t = table_of(
        "{`equation`: `y'' + E*y`, `domain`: [0, `pi`], `task`: `eigen`, `conditions`: [`y(0)`, `y(pi)`],"
        " `samples`: [0.5, 1, 2], `eigen`: {`parameter`: `E`, `first`: 2, `count`: 2}}",
        "index,eigenvalues_re,eigenvalues_im,x,eigenfunctions_re,eigenfunctions_im,error_estimate");
    cr_assert_eq(t.rows, 6);
    for (size_t i = 0; i < t.rows; i++) {
        const double k = number_in(&t, i, 0) + 1;
        cr_expect(k == (i < 3 ? 3 : 4) && fabs(number_in(&t, i, 1) - k * k) < 1e-10);
        cr_expect_float_eq(number_in(&t, i, 4), sqrt(M_2_PI) * sin(k * number_in(&t, i, 3)), 1e-10);
    }
    free(t.text);
}

Test(csv, a_failed_point_shows_its_error)
{
    table t = table_of("{`equation`: `y' = y/(x - a)`, `domain`: [0, 1], `initial`: [1], `samples`: 2,"
                       " `sweep`: [{`parameter`: `a`, `values`: [2, 0.5, -1]}]}",
                       "a,x,y_re,y_im,error_estimate,warnings,error");
    cr_assert_eq(t.rows, 5);
    cr_expect(number_in(&t, 2, 0) == 0.5 && !*t.cells[2][2] &&
              strstr(t.cells[2][6], "\"singular_coefficient: "));
    cr_expect(fabs(number_in(&t, 4, 2) - 2) < 1e-13 && !*t.cells[4][6]);
    free(t.text);
}

Test(csv, a_system_names_its_columns)
{
#define SYSTEM \
    "{`equations`: [`w = 2*b`, `a'' + a = w`, `b' = -b`], `unknowns`: [`w`, `a`, `b`], `domain`: [0, 1], "
#define SOLUTION \
    SYSTEM "`initial`: [1, 0, `i`], `samples`: [1, 0.5], `outputs`: [`samples.y`, `samples.state`]}"
    table t = table_of(SOLUTION, "x,y_w_re,y_w_im,y_a_re,y_a_im,y_b_re,y_b_im,state_a_re,state_a_im,"
                                 "\"state_a'_re\",\"state_a'_im\",state_b_re,state_b_im,error_estimate");
    json_t *document = solved(SOLUTION);
    cr_assert_eq(t.rows, 2);
    for (size_t i = 0; i < t.rows; i++) {
        for (size_t k = 0; k < 3; k++) {
            cr_expect(number_in(&t, i, 2 + 2 * k) == cimag(entry(document, "samples.y", 2 * k + i)));
            cr_expect(number_in(&t, i, 7 + 2 * k) == creal(entry(document, "samples.state", 2 * k + i)));
        }
    }
    json_decref(document);
    free(t.text);
}

Test(csv, a_swept_system_names_the_rows_and_columns_of_its_matrix)
{
    table t =
        table_of("{`matrix`: [[0, `c`], [0, 0]], `unknowns`: [`p`, `ψ`], `domain`: [0, 1],"
                 " `outputs`: [`state_matrix`], `sweep`: [{`parameter`: `c`, `values`: [2, 3]}]}",
                 "c,state_matrix_p_p_re,state_matrix_p_p_im,\"state_matrix_p_ψ_re\",\"state_matrix_p_ψ_im\","
                 "\"state_matrix_ψ_p_re\",\"state_matrix_ψ_p_im\",\"state_matrix_ψ_ψ_re\","
                 "\"state_matrix_ψ_ψ_im\",error_estimate,warnings,error");
    cr_expect(t.rows == 2 && fabs(number_in(&t, 1, 3) - 3) < 1e-13 && number_in(&t, 1, 5) == 0);
    free(t.text);
}

Test(csv, channels_go_out_then_in_and_a_field_starts_with_its_source)
{
#define CHANNELS                                                                                         \
    "{`equations`: [`u'' + 4*u = (0 < x < 1)*v`, `v'' + v = (0 < x < 1)*u`], `domain`: [0, 1], `task`: " \
    "`scatter`, "
    json_t *document = solved(CHANNELS "`samples`: [0.5]}");
    table t = table_of(CHANNELS "`outputs`: [`transmittance`, `absorptance`]}",
                       "transmittance_u_u,transmittance_u_v,transmittance_v_u,transmittance_v_v,"
                       "absorptance_u,absorptance_v,error_estimate");
    for (size_t k = 0; k < 4; k++)
        cr_expect_float_eq(number_in(&t, 0, k), creal(entry(document, "transmittance", k)), 1e-13);
    free(t.text);
    t = table_of(CHANNELS "`samples`: [0.5]}",
                 "x,y_u_u_re,y_u_u_im,y_u_v_re,y_u_v_im,y_v_u_re,y_v_u_im,y_v_v_re,y_v_v_im,error_estimate");
    for (size_t k = 0; k < 4; k++)
        cr_expect(number_in(&t, 0, 1 + 2 * k) == creal(entry(document, "samples.y", k)));
    json_decref(document);
    free(t.text);
}

Test(csv, an_eigenfunction_has_columns_for_each_unknown)
{
    table t = table_of(
        "{`equations`: [`u'' + E*u`, `v'' + (E - 1)*v`], `domain`: [0, `pi`], `task`: `eigen`,"
        " `conditions`: `dirichlet`, `samples`: [1, 2], `eigen`: {`parameter`: `E`, `range`: [0, 3]}}",
        "index,eigenvalues_re,eigenvalues_im,x,eigenfunctions_u_re,eigenfunctions_u_im,"
        "eigenfunctions_v_re,eigenfunctions_v_im,error_estimate");
    cr_assert_eq(t.rows, 4);
    for (size_t i = 0; i < t.rows; i++) {
        const double sine = sqrt(M_2_PI) * sin(number_in(&t, i, 3));
        cr_expect_float_eq(fabs(number_in(&t, i, 4)), i < 2 ? sine : 0, 1e-10);
        cr_expect_float_eq(fabs(number_in(&t, i, 6)), i < 2 ? 0 : sine, 1e-10);
    }
    free(t.text);
}

Test(csv, a_long_name_gives_way_to_its_number)
{
    char name[102] = "", text[256];
    memset(name, 'u', sizeof name - 1);
    (void)snprintf(text, sizeof text,
                   "{`matrix`: [[1]], `unknowns`: [`%s`], `domain`: [0, 1], `samples`: 2,"
                   " `outputs`: [`samples.basis`]}",
                   name);
    table t = table_of(text, "x,basis_0_0_re,basis_0_0_im,error_estimate");
    cr_expect_float_eq(number_in(&t, 1, 1), M_E, 1e-13);
    free(t.text);
}

Test(csv, text_stays_text)
{
    buffer b = {0};
    put_csv_text(&b, "=1+\"2\";\r\n@x\xFF");
    put_char(&b, '\0');
    cr_expect_str_eq(b.bytes, "\"'=1+\"\"2\"\",  @x\uFFFD\"");
    free(b.bytes);
}
