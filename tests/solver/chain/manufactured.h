/* Random equations with polynomial coefficients and known solutions, worked out in long double. */
#ifndef DTMM_TESTS_SOLVER_CHAIN_MANUFACTURED_H
#define DTMM_TESTS_SOLVER_CHAIN_MANUFACTURED_H

#include "solver/base/number.h"

typedef long double complex wide;

enum { HIGHEST_ORDER = 8, TERMS = 2 * HIGHEST_ORDER + 2, TEXT_SIZE = 16384 };

typedef struct {
    wide c[TERMS];
} polynomial;

/* The sum of a[m] D^m. */
typedef struct {
    int order;
    polynomial a[HIGHEST_ORDER + 1];
} operator_form;

int trial_count(int usual); /* times the environment variable DTMM_MORE_TRIALS */
double uniform(unsigned short *rng, double low, double high); /* a multiple of 2^-10, so it prints exactly */
wide polynomial_at(const polynomial *p, long double x);

/* *op becomes (g D - r) times *op. */
void multiply_by_factor(operator_form *op, const polynomial *g, const polynomial *r);

/* The job's `coefficients`, for the variable scale * x + shift in place of x. */
void write_coefficients(const operator_form *op, bool real, double scale, double shift, char *text);
void write_values(const wide *values, int count, char *text);

/* The state of exp(integral of r / g) at x, for the value 1 there. */
void exponential_state(const polynomial *g, const polynomial *r, int order, long double x, wide *state);

/* An equation with constant coefficients in s = integral of 1 / (1 + bend x^2): its solutions are exp(root
 * s). */
typedef struct {
    operator_form op;
    polynomial g;
    long double bend;
    wide roots[HIGHEST_ORDER];
    bool real;
} warped;

/* Roots are near the imaginary axis with sizes up to `frequency`, and some are of size 1 beside those. */
warped random_warped(unsigned short *rng, int order, double frequency);
int warped_slow_count(const warped *w);
void warped_state(const warped *w, int root, long double x, wide *state);

#endif
