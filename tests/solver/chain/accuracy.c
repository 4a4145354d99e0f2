/* Seeded property tests on manufactured solutions: the error is within 10 times its estimate, the estimate is
 * not idle, and the number of panels does not follow the frequency. */
#include "tests/solver/chain/manufactured.h"
#include "tests/support/jobs.h"

#include <criterion/criterion.h>
#include <stdlib.h>

enum { SAMPLES = 9 };

typedef struct {
    const char *coefficients, *field;
    double from, to;
    wide initial[HIGHEST_ORDER];
    int order;
    double tolerance;
    cplx expected[SAMPLES * HIGHEST_ORDER];
    size_t count;
    double largest_estimate, most_panels;
} trial;

static void check(const trial *t, int number)
{
    char initial[1024];
    write_values(t->initial, t->order, initial);
    json_t *reply = solved("{`coefficients`:%s,`domain`:[%.17g,%.17g],`initial`:%s,`samples`:%d,"
                           "`tolerance`:%g,`outputs`:[`%s`]}",
                           t->coefficients, t->from, t->to, initial, SAMPLES, t->tolerance, t->field);
    const double error = distance_from(reply, t->field, t->expected, t->count);
    const double estimate = real_at(reply, "error_estimate"), panels = real_at(reply, "stats.panels");
    cr_expect(error <= 10 * estimate && estimate <= t->largest_estimate && panels <= t->most_panels,
              "trial %d, order %d, %s: error %.1e, estimate %.1e (at most %.1e), %g panels", number, t->order,
              t->field, error, estimate, t->largest_estimate, panels);
    json_decref(reply);
}

static double sample_place(const trial *t, int i)
{
    return t->from + (t->to - t->from) * i / (SAMPLES - 1);
}

/* A sum of all the solutions, or for samples.derivatives the rest of its state. */
static void expect_warped(trial *t, const warped *w, const wide *weights, bool derivatives)
{
    t->field = derivatives ? "samples.derivatives" : "samples.y";
    t->count = (size_t)SAMPLES * (derivatives ? t->order - 1 : 1);
    for (int i = 0; i < SAMPLES; i++) {
        wide sum[HIGHEST_ORDER] = {0}, state[HIGHEST_ORDER];
        for (int root = 0; root < t->order; root++) {
            warped_state(w, root, sample_place(t, i), state);
            for (int j = 0; j < t->order; j++)
                sum[j] += weights[root] * state[j];
        }
        for (int j = 0; j < t->order; j++) {
            if (i == 0)
                t->initial[j] = sum[j];
            if (j >= derivatives)
                t->expected[(j - derivatives) * SAMPLES + i] = (cplx)sum[j];
        }
    }
}

/* With s slow solutions, the first s derivatives must show them: under fast ones of equal size they would be
 * lost in the rounding of the initial values. */
static void draw_weights(unsigned short *rng, const warped *w, wide *weights)
{
    const int slow = warped_slow_count(w);
    for (int root = 0; root < w->op.order; root++) {
        const long double size = fmaxl(cabsl(w->roots[root]) / 3, 1);
        weights[root] = w->real && root % 2 ? conjl(weights[root - 1])
                                            : uniform(rng, 0.5, 2) / powl(size, slow > 1 ? slow - 1 : 0);
    }
}

static void try_warped(unsigned short seed, int trials, double tolerance)
{
    unsigned short rng[3] = {seed, 0, 0};
    static char text[TEXT_SIZE];
    for (int number = 0; number < trial_count(trials); number++) {
        const int order = 1 + number % 6;
        const double frequency = pow(10, 7 * erand48(rng));
        const warped w = random_warped(rng, order, frequency);
        write_coefficients(&w.op, w.real, 1, 0, text);
        trial t = {text,           .from = uniform(rng, -2, 2), .to = uniform(rng, -2, 2),
                   .order = order, .tolerance = tolerance,      .most_panels = 300};
        /* Rounding costs the phase its last digit, times what the roots' closeness makes of that. */
        t.largest_estimate = 100 * tolerance + 1e-14 * pow(8, order) * (frequency + 10);
        wide weights[HIGHEST_ORDER];
        draw_weights(rng, &w, weights);
        expect_warped(&t, &w, weights, order > 1 && erand48(rng) < 0.3);
        check(&t, number);
    }
}

Test(accuracy, warped_equations_at_any_frequency)
{
    try_warped(2003, 240, 1e-12);
}

Test(accuracy, a_loose_tolerance_is_still_kept)
{
    try_warped(1836, 90, 1e-6);
}

/* Products of factors D - r(x), whose roots cross and meet. The first factor's exponential solves them. */
Test(accuracy, products_of_factors_through_turning_points)
{
    unsigned short rng[3] = {1927, 0, 0};
    static char text[TEXT_SIZE];
    const polynomial one = {{1}};
    for (int number = 0; number < trial_count(180); number++) {
        const int order = 1 + number % 6;
        const double frequency = round(pow(10, (order > 3 ? 5 : 7) * erand48(rng)));
        operator_form op = {.a = {one}};
        polynomial r[HIGHEST_ORDER];
        for (int i = 0; i < order; i++) {
            const wide speed = I * (long double)frequency;
            r[i] = (polynomial){{uniform(rng, -1, 1) + speed * (i - order / 2.0),
                                 speed * (i % 2 ? 1 : -1) * uniform(rng, 0.3, 1)}};
            multiply_by_factor(&op, &one, &r[i]);
        }
        write_coefficients(&op, false, 1, 0, text);
        trial t = {text,           "samples.y",        uniform(rng, -1.5, 0), uniform(rng, 0, 1.5),
                   .order = order, .tolerance = 1e-12, .count = SAMPLES,      .most_panels = 100.0 * order};
        t.largest_estimate = 1e-13 * pow(30, order) * (frequency + 10);
        exponential_state(&one, &r[0], order, t.from, t.initial);
        for (int i = 0; i < SAMPLES; i++) {
            const long double x = sample_place(&t, i);
            t.expected[i] = (cplx)cexpl((x - t.from) * (r[0].c[0] + r[0].c[1] * (x + t.from) / 2));
        }
        check(&t, number);
    }
}
