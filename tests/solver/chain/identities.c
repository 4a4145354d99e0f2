/* The identities of the transfer matrix, and Abel's formula, on seeded random equations. Each holds to within
 * 10 times the error estimates of the solves that it compares. */
#include "solver/base/matrix.h"
#include "tests/solver/chain/manufactured.h"
#include "tests/support/jobs.h"

#include <criterion/criterion.h>
#include <stdlib.h>

enum { TRIALS = 60 };

typedef struct {
    warped equation;
    int n, number;
    double x[3];
} example;

typedef struct {
    cplx q[MAX_ENTRIES]; /* by columns */
    cplx k[2][MAX_ORDER];
    double size, error; /* the largest entry, and the absolute error of an entry */
} transfer;

/* Each slow root beside fast ones costs Q a power of the frequency, so equations with too many are passed
 * over. */
static example next_example(unsigned short *rng, int number)
{
    const int n = 1 + number % 6;
    const double frequency = pow(10, 7 * erand48(rng));
    example e = {.n = n, .number = number};
    do
        e.equation = random_warped(rng, n, frequency);
    while (pow(frequency, warped_slow_count(&e.equation)) > 1e10);
    for (int i = 0; i < 3; i++)
        e.x[i] = uniform(rng, -1, 1);
    return e;
}

/* Solves from `from` to `to` in a variable for which the example's x is scale * variable + shift. */
static json_t *solve(const example *e, double from, double to, double scale, double shift,
                     const char *outputs)
{
    static char text[TEXT_SIZE];
    write_coefficients(&e->equation.op, e->equation.real, scale, shift, text);
    return solved("{`coefficients`:%s,`domain`:[%.17g,%.17g],`outputs`:[%s]}", text, (from - shift) / scale,
                  (to - shift) / scale, outputs);
}

static transfer transfer_of(const example *e, double from, double to, double scale, double shift)
{
    json_t *reply = solve(e, from, to, scale, shift, "`transfer_matrix`,`wavenumbers`");
    transfer t = {0};
    for (int i = 0; i < e->n; i++) {
        t.k[0][i] = entry(reply, "wavenumbers.start", i);
        t.k[1][i] = entry(reply, "wavenumbers.end", i);
        for (int j = 0; j < e->n; j++) {
            t.q[i + e->n * j] = entry(reply, "transfer_matrix", i * e->n + j);
            t.size = larger(t.size, cabs(t.q[i + e->n * j]));
        }
    }
    t.error = real_at(reply, "error_estimate") * t.size;
    cr_expect_leq(t.error, 1e-2 * t.size,
                  "trial %d, order %d: a relative error of %g is too much for the identity to mean anything",
                  e->number, e->n, t.error / t.size);
    json_decref(reply);
    return t;
}

static void expect_equal(const example *e, const cplx *got, const cplx *want, double error)
{
    double worst = 0;
    for (int k = 0; k < e->n * e->n; k++)
        worst = larger(worst, cabs(got[k] - want[k]));
    cr_expect_leq(worst, 10 * error, "trial %d, order %d: off by %g against %g", e->number, e->n, worst,
                  error);
}

static void expect_product(const example *e, const transfer *second, const transfer *first,
                           const transfer *whole)
{
    cplx product[MAX_ENTRIES];
    matrix_multiply(e->n, second->q, first->q, product);
    expect_equal(e, product, whole->q,
                 whole->error + second->error * first->size + first->error * second->size);
}

Test(identities, identity_inversion_and_decomposition)
{
    unsigned short rng[3] = {21, 0, 0};
    for (int number = 0; number < TRIALS; number++) {
        const example e = next_example(rng, number);
        const transfer none = transfer_of(&e, e.x[0], e.x[0], 1, 0),
                       out = transfer_of(&e, e.x[0], e.x[1], 1, 0);
        const transfer back = transfer_of(&e, e.x[1], e.x[0], 1, 0),
                       on = transfer_of(&e, e.x[1], e.x[2], 1, 0);
        const transfer whole = transfer_of(&e, e.x[0], e.x[2], 1, 0);
        transfer identity = {.size = 1};
        matrix_identity(e.n, identity.q);
        expect_equal(&e, none.q, identity.q, none.error);
        expect_product(&e, &back, &out, &identity);
        expect_product(&e, &on, &out, &whole);
    }
}

/* x k does not change with the unit of x. Moving the origin multiplies each envelope by a phase. */
Test(identities, scaling_and_shifting)
{
    unsigned short rng[3] = {22, 0, 0};
    for (int number = 0; number < TRIALS; number++) {
        const example e = next_example(rng, number);
        const double shift = uniform(rng, -1, 1), scale = ldexp(1, (int)uniform(rng, -30, 30));
        const transfer plain = transfer_of(&e, e.x[0], e.x[1], 1, 0);
        const transfer stretched = transfer_of(&e, e.x[0], e.x[1], scale, 0);
        expect_equal(&e, stretched.q, plain.q, plain.error + stretched.error);
        const transfer moved = transfer_of(&e, e.x[0], e.x[1], 1, shift);
        cplx want[MAX_ENTRIES];
        double growth = 0, phase = 0;
        for (int i = 0; i < e.n; i++)
            for (int j = 0; j < e.n; j++) {
                const cplx factor = cexp(shift * (plain.k[1][i] - plain.k[0][j]));
                want[i + e.n * j] = factor * plain.q[i + e.n * j];
                growth = larger(growth, cabs(factor));
                phase = larger(phase, cabs(shift * plain.k[1][i]) + cabs(shift * plain.k[0][j]));
            }
        expect_equal(&e, moved.q, want,
                     moved.error + growth * (plain.error + plain.size * phase * DBL_EPSILON));
    }
}

/* In s the Wronskian is exp(s times the sum of the roots), and each derivative in x divides by g. */
static cplx exact_wronskian(const example *e)
{
    const warped *w = &e->equation;
    const long double root = sqrtl(w->bend), s = (atanl(root * e->x[1]) - atanl(root * e->x[0])) / root;
    wide sum = 0;
    for (int i = 0; i < e->n; i++)
        sum += w->roots[i];
    const long double ratio = creall(polynomial_at(&w->g, e->x[0]) / polynomial_at(&w->g, e->x[1]));
    return (cplx)(cexpl(sum * s) * powl(ratio, e->n * (e->n - 1) / 2.0L));
}

Test(identities, abels_formula)
{
    unsigned short rng[3] = {23, 0, 0};
    for (int number = 0; number < TRIALS; number++) {
        const example e = next_example(rng, number);
        json_t *reply = solve(&e, e.x[0], e.x[1], 1, 0, "`wronskian`");
        const cplx want = exact_wronskian(&e);
        const double allowed = 10 * real_at(reply, "error_estimate");
        cr_expect_leq(allowed, 1e-4, "trial %d", number);
        cr_expect_leq(distance_from(reply, "wronskian.computed", &want, 1), allowed, "trial %d", number);
        cr_expect_leq(distance_from(reply, "wronskian.closed_form", &want, 1), allowed, "trial %d", number);
        json_decref(reply);
    }
}

Test(identities, the_determinant_is_that_of_the_matrix)
{
    unsigned short rng[3] = {24, 0, 0};
    for (int number = 0; number < TRIALS; number++) {
        const example e = next_example(rng, number);
        const transfer t = transfer_of(&e, e.x[0], e.x[1], 1, 0);
        cplx inverse[MAX_ENTRIES];
        scaled determinant;
        cr_assert(matrix_invert(e.n, t.q, inverse, &determinant));
        json_t *reply = solve(&e, e.x[0], e.x[1], 1, 0, "`determinant`");
        double error = real_at(reply, "error_estimate");
        for (int k = 0; k < e.n * e.n; k++)
            error += cabs(inverse[k]) * t.error;
        const cplx want = scaled_value(determinant);
        cr_expect_leq(distance_from(reply, "determinant.computed", &want, 1), 10 * error, "trial %d", number);
        cr_expect_leq(distance_from(reply, "determinant.closed_form", &want, 1), 10 * error, "trial %d",
                      number);
        json_decref(reply);
    }
}
