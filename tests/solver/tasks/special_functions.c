/* The textbook series and recurrences behind special_functions.h. */
#include "tests/solver/tasks/special_functions.h"

#include <math.h>

/* Stirling's series, after Gamma(z) = Gamma(z + 1)/z has moved z to where six terms give 19 digits. */
long double complex complex_gamma(long double complex z)
{
    static const long double terms[] = {1.0L / 12,    -1.0L / 360, 1.0L / 1260,
                                        -1.0L / 1680, 1.0L / 1188, -691.0L / 360360};
    long double complex divisor = 1, series = 0;
    while (creall(z) < 20) {
        divisor *= z;
        z += 1;
    }
    for (int k = 5; k >= 0; k--)
        series = series / (z * z) + terms[k];
    return sqrtl(2 * M_PIl) * cexpl((z - 0.5L) * clogl(z) - z + series / z) / divisor;
}

/* Miller's method: the recurrence in the order is stable downward from any start. Its factor follows from
 *     (z/2)^v / Gamma(v + 1) = J_v + sum over k >= 1 of (v + 2k) (v + 1)...(v + k - 1) / k! J_(v + 2k),
 * which is summed on the way by Horner's rule. */
long double bessel_j(long double order, long double z)
{
    if (z == 0)
        return order == 0;
    long double above = 0, here = 1, sum = 0;
    for (int k = 30 + (int)z; k >= 1; k--) {
        sum = (order + 2 * k) * here + sum * (order + k) / (k + 1);
        above = 2 * (order + 2 * k) / z * here - above;
        here = 2 * (order + 2 * k - 1) / z * above - here;
    }
    return powl(z / 2, order) / tgammal(order + 1) * here / (here + sum);
}

/* The zeros lie beyond the order and more than 3 apart, so steps of 2 bracket each one. */
void bessel_zeros(long double order, long double *zeros, int count)
{
    long double z = order;
    for (int k = 0; k < count; k++) {
        const int sign = k % 2 ? -1 : 1;
        while (sign * bessel_j(order, z + 2) > 0)
            z += 2;
        long double beyond = z + 2;
        for (int halving = 0; halving < 64; halving++) {
            const long double middle = (z + beyond) / 2;
            *(sign * bessel_j(order, middle) > 0 ? &z : &beyond) = middle;
        }
        zeros[k] = z;
    }
}

long double hypergeometric(long double a, long double b, long double c, long double z)
{
    long double term = 1, sum = 1;
    for (int k = 0; k < 2000; k++) {
        term *= (a + k) * (b + k) / ((c + k) * (k + 1)) * z;
        sum += term;
    }
    return sum;
}

long double oscillator_state(int n, long double t)
{
    long double before = 0, state = expl(-t * t / 2) / powl(M_PIl, 0.25L);
    for (int k = 1; k <= n; k++) {
        const long double next = sqrtl(2.0L / k) * t * state - sqrtl((k - 1.0L) / k) * before;
        before = state;
        state = next;
    }
    return state;
}

long double coulomb_state(int n, long double l, long double t)
{
    const long double principal = n + l + 1, rho = 2 * t / principal, alpha = 2 * l + 1;
    long double before = 0, laguerre = 1;
    for (int k = 0; k < n; k++) {
        const long double next = ((2 * k + 1 + alpha - rho) * laguerre - (k + alpha) * before) / (k + 1);
        before = laguerre;
        laguerre = next;
    }
    return sqrtl(tgammal(n + 1) / tgammal(n + alpha + 1)) / principal * powl(rho, l + 1) * expl(-rho / 2) *
           laguerre;
}

long double jacobi_state(int n, long double alpha, long double beta, long double t)
{
    const long double sum = alpha + beta;
    long double before = 1, polynomial = n ? ((sum + 2) * t + alpha - beta) / 2 : 1;
    for (int k = 2; k <= n; k++) {
        const long double m = 2 * k + sum;
        const long double next = ((m - 1) * (m * (m - 2) * t + sum * (alpha - beta)) * polynomial -
                                  2 * (k + alpha - 1) * (k + beta - 1) * m * before) /
                                 (2 * k * (k + sum) * (m - 2));
        before = polynomial;
        polynomial = next;
    }
    const long double square = powl(2, sum + 1) / (2 * n + sum + 1) * tgammal(n + alpha + 1) *
                               tgammal(n + beta + 1) / (tgammal(n + sum + 1) * tgammal(n + 1));
    return polynomial / sqrtl(square);
}
