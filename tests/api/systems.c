/* Systems, integrals and Riccati's equation: how a job states them, and the shape of the answer. */
#include "tests/api/expect.h"

#include <stdio.h>

/* Its state is (a, a', b). From (1, 0, 2) the solution is a = sin(x) + exp(-x), b = 2 exp(-x). */
#define PAIR "{`equations`: [`a'' + a = b`, `b' = -b`], `domain`: [0, 1]"

static void expect_json(const json_t *document, const char *path, const char *expected)
{
    char *wanted = with_quotes(strdup(expected)), *found = json_dumps(field(document, path), JSON_COMPACT);
    cr_expect_str_eq(found, wanted);
    free(wanted);
    free(found);
}

/* The lengths of nested lists, as in "2x3". */
static void expect_shape(const json_t *document, const char *path, const char *expected)
{
    char shape[64] = "";
    int length = 0;
    for (const json_t *list = field(document, path); json_is_array(list); list = json_array_get(list, 0))
        length += snprintf(shape + length, sizeof shape - length, "%s%zu", length ? "x" : "",
                           json_array_size(list));
    cr_expect_str_eq(shape, expected, "%s has the shape %s, not %s", path, shape, expected);
}

Test(systems, all_forms_give_one_solution)
{
    static const char *const FORMS[] = {
        "`equations`: [`u' = v`, `v' = 2 - u`]",
        "`equation`: [`v' + u = 2`, `v = u'`], `unknowns`: [`u`, `v`]",
        "`matrix`: [[0, 1], [`-1`, {`re`: 0}]], `forcing`: [0, `2`]",
        "`matrix`: [{`re`: [0, 1]}, {`re`: [-1, 0], `im`: [0, 0]}], `forcing`: {`re`: [0, 2]}",
        "`equations`: [`u'' + u = 2`]",
        "`equation`: `u'' + u = 2`",
    };
    for (size_t i = 0; i < LENGTH(FORMS); i++) {
        json_t *document =
            solved("{%s, `domain`: [0, 1], `initial`: [1, 0], `samples`: [1], `outputs`: [`samples.state`]}",
                   FORMS[i]);
        expect_shape(document, "samples.state.re", "2x1");
        cr_expect_leq(distance_from(document, "samples.state", (cplx[]){2 - cos(1), sin(1)}, 2), 1e-13, "%s",
                      FORMS[i]);
        json_decref(document);
    }
}

Test(systems, name_their_unknowns_and_their_state)
{
    static const struct {
        const char *job, *unknowns, *state;
    } JOBS[] = {
        {"`equations`: [`a'' + a = b`, `b' = -b`]", "[`a`,`b`]", "[`a`,`a'`,`b`]"},
        {"`equations`: [`a'' + a = b`, `b' = -b`], `unknowns`: [`b`, `a`]", "[`b`,`a`]", "[`b`,`a`,`a'`]"},
        {"`equations`: [`w = 2*ψ`, `diff(ψ, 3) = w`], `unknowns`: [`w`, `ψ`]", "[`w`,`ψ`]",
         "[`ψ`,`ψ'`,`ψ''`]"},
        {"`equations`: [`u' = integral(u, 0, x)`]", "[`u`]", "[`u`]"},
        {"`matrix`: [[0, 1], [1, 0]]", "[`y0`,`y1`]", "[`y0`,`y1`]"},
        {"`matrix`: [[0, 1], [1, 0]], `unknowns`: [`p`, `q`]", "[`p`,`q`]", "[`p`,`q`]"},
    };
    for (size_t i = 0; i < LENGTH(JOBS); i++) {
        json_t *document = solved("{%s, `domain`: [0, 1], `outputs`: [`unknowns`, `state`]}", JOBS[i].job);
        expect_json(document, "unknowns", JOBS[i].unknowns);
        expect_json(document, "state", JOBS[i].state);
        cr_expect_eq((size_t)real_at(document, "order"), json_array_size(field(document, "state")));
        json_decref(document);
    }
}

Test(systems, a_sweep_names_them_once)
{
    json_t *document = solved(PAIR ", `initial`: [1, 0, `c`], `samples`: [1], `outputs`: [`samples.y`],"
                                   " `sweep`: [{`parameter`: `c`, `values`: [0, 2]}]}");
    expect_keys(document, "unknowns state sweep results stats");
    expect_keys(field(document, "results.1"), "parameters samples error_estimate warnings");
    cr_expect_leq(distance_from(document, "results.1.samples.y", (cplx[]){sin(1) + exp(-1), 2 * exp(-1)}, 2),
                  1e-13);
    json_decref(document);
}

Test(systems, have_an_axis_for_the_unknowns_even_if_there_is_one)
{
#define SAMPLED ", `samples`: 5, `outputs`: [`samples.y`, `samples.basis`, `samples.state`]}"
    static const struct {
        const char *job, *y, *basis, *state;
    } JOBS[] = {
        {PAIR ", `initial`: [1, 0, 2]" SAMPLED, "2x5", "3x2x5", "3x5"},
        {"{`equations`: [`y'' = y`], `domain`: [0, 1], `initial`: [1, 0]" SAMPLED, "1x5", "2x1x5", "2x5"},
        {OSCILLATOR ", `initial`: [1, 0]" SAMPLED, "5", "2x5", "2x5"},
        {"{`equation`: `y'' = integral(y, 0, x)`, `domain`: [0, 1], `initial`: [1, 0]" SAMPLED, "5", "2x5",
         "2x5"},
    };
    for (size_t i = 0; i < LENGTH(JOBS); i++) {
        json_t *document = solved("%s", JOBS[i].job);
        expect_shape(document, "samples.y.re", JOBS[i].y);
        expect_shape(document, "samples.basis.im", JOBS[i].basis);
        expect_shape(document, "samples.state.re", JOBS[i].state);
        json_decref(document);
    }
}

Test(systems, default_outputs_without_a_meaning_are_left_out)
{
    json_t *document =
        solved("{`equation`: `y' = 1 + y^2`, `domain`: [0, 2], `initial`: [0], `samples`: [2]}");
    expect_keys(document, "order samples error_estimate warnings stats");
    cr_expect(has_warning(document, "passes_pole") && cabs(entry(document, "samples.y", 0) - tan(2)) < 1e-12);
    json_decref(document);
    document = solved("{`equation`: `y' + integral(y, 0, x) = 1`, `domain`: [0, 1], `initial`: [0]}");
    expect_keys(document, "order state_matrix samples error_estimate warnings stats");
    json_decref(document);
}

Test(systems, mistakes_point_at_their_place)
{
    static const struct {
        const char *code, *fields, *pointer, *phrase;
        int position; /* -1: none */
    } MISTAKES[] = {
        {"invalid_job", "`system`: []", "/system", "Did you mean `equations`", -1},
        {"invalid_job", "`equations`: []", "/equations", "empty", -1},
        {"invalid_job", "`equations`: `u' = u`", "/equations", "a list", -1},
        {"invalid_job", "`equations`: [`u' = u`, 1]", "/equations/1", "in quotes", -1},
        {"invalid_job", "`equations`: [`u' = v`, `v' = u + ?`]", "/equations/1", "`?`", 9},
        {"invalid_job", "`equation`: [`u' = v`, `v' = u + ?`]", "/equation/1", "`?`", 9},
        {"invalid_job", "`equations`: [`u' = w`, `w = u`]", "/equations/0", "`unknowns`", 5},
        {"invalid_job", "`equations`: [`y' = x`, `x' = y`], `variable`: `x`", "/equations/1", "`variable`",
         0},
        {"invalid_job", "`equations`: [`u' = u`], `matrix`: [[1]]", "/matrix", "not both", -1},
        {"invalid_job", "`equations`: [`u' = u`], `forcing`: [1]", "/forcing", "right-hand side", -1},
        {"invalid_job", "`equations`: [`u' = u`], `unknowns`: [`u`, `u`]", "/unknowns/1", "twice", -1},
        {"invalid_job", "`equations`: [`u' = u`], `unknowns`: [`=u`]", "/unknowns/0", "cannot be a name", -1},
        {"invalid_job", "`equations`: [`u' = u`], `unknowns`: [`u`, `v`]", "/equations", "as many", -1},
        {"invalid_job", "`equations`: [`u'' = u`], `initial`: [1]", "/initial", "(u, u')", -1},
        {"invalid_job", "`equations`: [`u'' = u`], `initial`: [1, 0], `outputs`: [`samples.derivatives`]",
         "/outputs/0", "`samples.state`", -1},
        {"invalid_job", "`equation`: `u' = u`, `unknowns`: [`u`]", "/unknowns", "`equations`", -1},
        {"invalid_job", "`equation`: `u' = u`, `outputs`: [`unknowns`]", "/outputs/0", "Only a system", -1},
        {"invalid_job", "`equation`: `u' = u`, `outputs`: [`state`]", "/outputs/0", "`samples.state`", -1},
        {"invalid_job", "`matrix`: [1, 2]", "/matrix/0", "a list", -1},
        {"invalid_job", "`matrix`: [[0, 1], [1]]", "/matrix/1", "2 rows", -1},
        {"invalid_job", "`matrix`: [[0, 1], [`1 +`, 0]]", "/matrix/1/0", "ends", 3},
        {"invalid_job", "`matrix`: [[0, `2*y0`], [1, 0]]", "/matrix/0/1", "unknown", 2},
        {"invalid_job", "`matrix`: [[0, 1], [1, 0]], `forcing`: 1", "/forcing", "a list", -1},
        {"invalid_job", "`matrix`: [[0, 1], [1, 0]], `forcing`: [1]", "/forcing", "2 rows", -1},
        {"invalid_job", "`matrix`: [[0, 1], [1, 0]], `unknowns`: [`u`]", "/unknowns", "as many", -1},
        {"nonlinear_equation", "`equations`: [`u' = v`, `v' = u*v`]", "/equations/1", "linear", 6},
        {"limit_exceeded", "`equations`: [`u' = v`, `diff(v, 17) = u`]", "/equations/1", "16", 5},
    };
    for (size_t i = 0; i < LENGTH(MISTAKES); i++) {
        json_t *document = refused(MISTAKES[i].code, "{`domain`: [0, 1], %s}", MISTAKES[i].fields);
        const int position = json_object_get(document, "position") ? (int)real_at(document, "position") : -1;
        cr_expect_eq(position, MISTAKES[i].position, "position %d in %s", position, MISTAKES[i].fields);
        expect_problem(document, MISTAKES[i].pointer, MISTAKES[i].phrase);
    }
}

/* Reads a job of `count` equations of one order, and solves nothing. */
static json_t *refusal_of_reading(int count, int order, int samples)
{
    char text[4096] = "{`equations`: [";
    size_t length = strlen(text);
    for (int k = 0; k < count; k++)
        length += (size_t)snprintf(text + length, sizeof text - length, "%s`diff(u%d, %d) = u0`",
                                   k ? ", " : "", k, order);
    (void)snprintf(text + length, sizeof text - length, "], `domain`: [0, 1], `samples`: %d}", samples);
    with_quotes(text);
    const job_limits limits = job_default_limits();
    workspace *work = workspace_new();
    answer refusal = {0};
    job *j = job_read(work, text, strlen(text), &limits, FORMAT_JSON, &refusal);
    json_t *document = j ? NULL : document_of(refusal);
    job_free(j);
    workspace_free(work);
    return document;
}

Test(systems, one_past_a_limit_is_refused_before_it_is_solved)
{
    cr_expect_null(refusal_of_reading(64, 1, 0));
    cr_expect_null(refusal_of_reading(4, 16, 0));
    expect_problem(refusal_of_reading(65, 1, 0), "/equations", "65 equations, and the limit is 64");
    expect_problem(refusal_of_reading(13, 5, 0), "/equations", "order 65, and the limit is 64");
    /* The basis has 64 * 64 complex entries at each sample. */
    cr_expect_null(refusal_of_reading(64, 1, 1200));
    expect_problem(refusal_of_reading(64, 1, 1300), "/samples", "numbers");
}
