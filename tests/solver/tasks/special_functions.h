/* Special functions for closed forms, by series and recurrences in long double. They share no method with the
 * solver. */
#ifndef DTMM_TESTS_SOLVER_TASKS_SPECIAL_FUNCTIONS_H
#define DTMM_TESTS_SOLVER_TASKS_SPECIAL_FUNCTIONS_H

#include <complex.h>

long double complex complex_gamma(long double complex z);

/* For an order and an argument that are not negative, and below a few hundred. */
long double bessel_j(long double order, long double z);
void bessel_zeros(long double order, long double *zeros, int count);

/* Gauss's 2F1(a, b; c; z), for z in [0, 0.95]. */
long double hypergeometric(long double a, long double b, long double c, long double z);

/* Eigenfunctions with n zeros, of unit norm:
 *   of -y'' + t^2 y, positive at large t;
 *   of -y'' + (l(l + 1)/t^2 - 2/t) y, positive near 0;
 *   Jacobi's polynomial under the weight (1 - t)^alpha (1 + t)^beta, positive at 1. */
long double oscillator_state(int n, long double t);
long double coulomb_state(int n, long double l, long double t);
long double jacobi_state(int n, long double alpha, long double beta, long double t);

#endif
