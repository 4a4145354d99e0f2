/* The paper's objects of a system, against two-level atoms and against the same problem as one equation. */
#include "tests/solver/bound.h"
#include "tests/solver/honesty.h"
#include "tests/solver/tasks/trials.h"

typedef long double complex wide;

/* A spin in a field that rotates at the rate w. Its eigenvectors are (c, s e) and (s, -c e), with e =
 * exp(iwt), and the frame that rotates with it has a constant matrix. */
Test(paper_of_systems, a_spin_in_a_rotating_field)
{
    unsigned short rng[3] = {1401, 0, 0};
    for (int trial = 0; trial < draw_count(20); trial++) {
        const double along = uniform(rng, -3, 3), across = log_uniform(rng, 0.1, 30), w = uniform(rng, -4, 4),
                     t = uniform(rng, 0.5, 6);
        attempt a =
            attempt_job("`equations`: [`2i*a' = p*a + q*exp(-i*w*x)*b`, `2i*b' = q*exp(i*w*x)*a - p*b`], "
                        "`parameters`: {`p`: %.17g, `q`: %.17g, `w`: %.17g}, `domain`: [0, %.17g], "
                        "`initial_envelope`: [1, 0], `samples`: [%.17g], `outputs`: [`transfer_matrix`, "
                        "`determinant`, `wavenumbers`, `samples.kernel`, `samples.envelopes`]",
                        along, across, w, t, t);
        const long double half = hypotl(along, across) / 2, rabi = hypotl((long double)along - w, across) / 2;
        const long double tilt = atan2l(across, along), c = cosl(tilt / 2), s = sinl(tilt / 2);
        const long double lean = atan2l(across, (long double)along - w) - tilt, sine = sinl(rabi * t);
        const wide stay = cosl(rabi * t) - I * sine * cosl(lean), flip = I * sine * sinl(lean);
        const wide turn = cexpl(-I * (long double)w * t / 2), wave = cexpl(I * half * t);
        const wide q[4] = {turn * wave * stay, turn * wave * flip, turn / wave * flip,
                           turn / wave * conjl(stay)};
        const wide kernel[4] = {-I * w * s * s, I * w * s * c * wave * wave, I * w * s * c / (wave * wave),
                                -I * w * c * c};
        attempt_expect(&a, "wavenumbers.end", (wide[]){-I * half, I * half}, 2, 0);
        attempt_expect(&a, "transfer_matrix", q, 4, 0);
        attempt_expect(&a, "samples.envelopes", (wide[]){q[0], q[2]}, 2, 0);
        attempt_expect(&a, "samples.kernel", kernel, 4, 0);
        attempt_expect_one(&a, "determinant.computed", turn * turn, 0);
        attempt_expect_one(&a, "determinant.closed_form", turn * turn, 0);
        attempt_finish(&a, NULL);
    }
}

/* Between adiabatic states, ends at +-200 leave less than 1e-7 of the limit. */
Test(paper_of_systems, landau_and_zener)
{
    unsigned short rng[3] = {1402, 0, 0};
    for (int trial = 0; trial < draw_count(8); trial++) {
        const double gap = uniform(rng, 0.1, 1.2), crossing = exp(-M_PI * gap * gap);
        json_t *reply =
            solved("{`equations`: [`i*a' = x*a + g*b`, `i*b' = g*a - x*b`], `parameters`: {`g`: %.17g},"
                   "`domain`: [-200, 200], `tolerance`: 1e-10}",
                   gap);
        for (size_t k = 0; k < 4; k++)
            EXPECT_NEAR(pow(cabs(entry(reply, "transfer_matrix", k)), 2), k % 3 ? crossing : 1 - crossing,
                        1e-7, "a probability");
        cr_expect_eq(json_array_size(field(reply, "warnings")), 0);
        json_decref(reply);
    }
}

static double column_length(const json_t *reply, const char *wavenumbers, int n, int j)
{
    double square = 0;
    for (int row = 0; row < n; row++)
        square += pow(cabs(entry(reply, wavenumbers, j)), 2 * row);
    return sqrt(square);
}

/* The eigenvectors of a companion matrix are the Vandermonde columns over their lengths. */
Test(paper_of_systems, one_equation_differs_by_the_lengths_of_its_columns)
{
    unsigned short rng[3] = {1403, 0, 0};
    for (int trial = 0; trial < draw_count(15); trial++) {
        const int n = 1 + trial % 5;
        const phrase written =
            phrase_of("`diff(y, %d) + (%.3f + %.3f*x + %.3fi)*y = 0`", n, uniform(rng, 1, 9),
                      uniform(rng, 0, 2), trial % 2 * uniform(rng, -2, 2));
        json_t *plain = solved("{`equation`: %s, `domain`: [0.5, 2]}", written.text);
        wide q[25];
        for (int k = 0; k < n * n; k++)
            q[k] = entry(plain, "transfer_matrix", k) * column_length(plain, "wavenumbers.end", n, k / n) /
                   column_length(plain, "wavenumbers.start", n, k % n);
        attempt a = attempt_job("`equations`: [%s], `domain`: [0.5, 2]", written.text);
        attempt_expect(&a, "transfer_matrix", q, n * n, 0);
        attempt_finish(&a, NULL);
        json_decref(plain);
    }
}

Test(paper_of_systems, an_integral_in_a_condition_changes_none_of_them)
{
    static const char *const FIELDS[] = {"transfer_matrix", "wavenumbers.end", "determinant.closed_form",
                                         "exponent_matrix", "samples.kernel",  "samples.wavenumbers"};
    static const char JOB[] =
        "`equation`: `y''' + x*y' + (2 + sin(x))*y = cos(x)`, `domain`: [1, 3], `samples`: 3,"
        "`outputs`: [`transfer_matrix`, `wavenumbers`, `determinant`, `exponent_matrix`, "
        "`samples.kernel`, `samples.wavenumbers`]";
    json_t *plain = solved("{%s}", JOB);
    attempt a = attempt_job("%s, `conditions`: [`y(1) = 1`, `y'(1) = 0`, `integral(x*y, 1, 3) = 1`]", JOB);
    for (size_t f = 0; f < COUNT(FIELDS); f++) {
        wide expected[27];
        const size_t count = entry_count(plain, FIELDS[f]);
        for (size_t k = 0; k < count; k++)
            expected[k] = entry(plain, FIELDS[f], k);
        attempt_expect(&a, FIELDS[f], expected, (int)count, 0);
    }
    attempt_finish(&a, NULL);
    json_decref(plain);
}

Test(paper_of_systems, multiple_eigenvalues_keep_their_digits_and_warn_only_who_asks)
{
    static const struct {
        const char *equations;
        wide roots[4];
    } CASES[] = {{"`u'' + u = 0`, `v'' + v = 0`", {-I, -I, I, I}},
                 {"`u'' = 2*(v - u)`, `v'' = 2*(u - v)`", {-2 * I, 0, 0, 2 * I}},
                 {"`u'' + 2*u' + u = v`, `v'' + 4*v' + 4*v = 0`", {-2, -2, -1, -1}},
                 {"`u''' + 3*u'' + 3*u' + u = v`, `v' = 2*v`", {-1, -1, -1, 2}}};
    for (size_t k = 0; k < COUNT(CASES); k++)
        for (int listed = 0; listed < 2; listed++) {
            attempt a = attempt_job(
                "`equations`: [%s], `domain`: [0, 1], `initial`: [1, 0, 0, 1], `samples`: 2%s",
                CASES[k].equations, listed ? ", `outputs`: [`wavenumbers`, `transfer_matrix`]" : "");
            attempt_expect(&a, "wavenumbers.start", CASES[k].roots, 4, 0);
            attempt_claim(&a, json_is_null(field(a.reply, "transfer_matrix")), "no transfer matrix");
            attempt_finish(&a, listed ? "degenerate_endpoint" : NULL);
        }
    json_decref(refused("invalid_job",
                        "{`matrix`: [[1, 1], [0, 1]], `domain`: [0, 1], `initial_envelope`: [1, 0],"
                        "`samples`: 2}"));
}

/* In the first, rounding puts a little of the slow wave into the fast one, whose envelope is exp(1000 x)
 * times that. In the second the roots are 1e-9 apart. */
Test(paper_of_systems, a_transfer_matrix_without_digits_is_given_only_on_request)
{
    static const char *const MATRICES[] = {
        "[[`-500*(1 + x)`, `500*(1 + x)`], [`500*(1 + x)`, `-500*(1 + x)`]]",
        "[[`i*(1 + x)`, `1e-9i`], [`1e-9i`, `i*(1 + x)`]]"};
    for (size_t k = 0; k < COUNT(MATRICES); k++) {
        attempt a = attempt_job("`matrix`: %s, `domain`: [0, 1]", MATRICES[k]);
        attempt_claim(&a, json_is_null(field(a.reply, "transfer_matrix")), "no transfer matrix");
        attempt_finish(&a, NULL);
        a = attempt_job("`matrix`: %s, `domain`: [0, 1], `outputs`: [`transfer_matrix`]", MATRICES[k]);
        attempt_claim(&a, entry_count(a.reply, "transfer_matrix") == 4, "a transfer matrix");
        attempt_finish(&a, "tolerance_not_met");
    }
}

/* A row of masses between walls, whose springs all stiffen alike. Its modes keep their shapes, so each is one
 * equation of order 2, with the frequency 2 sin(j pi / 66) times the root of the stiffness. */
Test(paper_of_systems, sixty_four_states)
{
    enum { MASSES = 32 };
    char *equations = NULL;
    size_t size;
    FILE *text = open_memstream(&equations, &size);
    wide roots[2 * MASSES];
    for (int j = 0; j < MASSES; j++) {
        (void)fprintf(text, "%s`u%d'' = (1 + 3*x)*(%d*u%d - 2*u%d + %d*u%d)`", j ? "," : "", j, j > 0,
                      j ? j - 1 : j, j, j + 1 < MASSES, (j + 1) % MASSES);
        roots[MASSES + j] = 4 * I * sinl((j + 1) * M_PIl / (2 * MASSES + 2));
        roots[MASSES - 1 - j] = -roots[MASSES + j];
    }
    (void)fclose(text);
    attempt a = {phrase_of("a row of masses"), solved("{`equations`: [%s], `domain`: [0, 1]}", equations)};
    free(equations);
    attempt_expect(&a, "wavenumbers.end", roots, 2 * MASSES, 0);
    long double ratio = 1; /* of the determinants of (1, 1; -k, k) over 1 + |k|^2 */
    for (int j = 0; j < MASSES; j++)
        ratio *= (1 + powl(cabsl(roots[j]), 2)) / (1 + powl(cabsl(roots[j]) / 2, 2)) / 2;
    attempt_expect_one(&a, "determinant.computed", ratio, 0);
    attempt_finish(&a, NULL);
}

Test(paper_of_systems, what_takes_one_equation_is_refused)
{
    expect_refusal("{`matrix`: [[1, `x`], [0, 2]], `domain`: [0, 1], `outputs`: [`singularities`]}",
                   "invalid_job", "not a system", "/outputs", -1);
    expect_refusal("{`equations`: [`y'' + x*y = 0`], `domain`: [1, 2], `outputs`: [`exponent_matrix`]}",
                   "invalid_job", "not a system", "/outputs", -1);
}
