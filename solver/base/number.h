/* The scalar types of the solver. */
#ifndef DTMM_SOLVER_BASE_NUMBER_H
#define DTMM_SOLVER_BASE_NUMBER_H

#include <complex.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef double complex cplx;

#ifndef CMPLX /* glibc offers it to gcc alone */
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#endif

/* The highest derivative of one unknown, and the length of a system's state. Only a vector may be sized by
 * the second on the stack: the matrices of a system live in the workspace. */
enum { MAX_ORDER = 16, MAX_STATES = 64 };

/* |re| + |im|: within a factor sqrt(2) of the modulus, and much cheaper. */
static inline double norm1(cplx z)
{
    return fabs(creal(z)) + fabs(cimag(z));
}

/* cabs and 1 / z, which take the slow, careful way only where the squared modulus would leave the range. */
static inline double modulus(cplx z)
{
    const double square = creal(z) * creal(z) + cimag(z) * cimag(z);
    return square > 0x1p-1000 && square < 0x1p1000 ? sqrt(square) : cabs(z);
}

static inline cplx reciprocal(cplx z)
{
    const double square = creal(z) * creal(z) + cimag(z) * cimag(z);
    return square > 0x1p-1000 && square < 0x1p1000 ? conj(z) * (1 / square) : 1 / z;
}

static inline bool is_finite(cplx z)
{
    return isfinite(creal(z)) && isfinite(cimag(z));
}

/* Unlike fmax and fmin these compile to one instruction. They return b if either is NaN. */
static inline double larger(double a, double b)
{
    return a > b ? a : b;
}

static inline double smaller(double a, double b)
{
    return a < b ? a : b;
}

/* Halves the number of doubles between two, so that 64 halvings reach any place in any units. */
static inline double middle_double(double from, double to)
{
    if (from < 0 && to > 0)
        return 0;
    uint64_t bits[2];
    memcpy(bits, (double[]){fabs(from), fabs(to)}, sizeof bits);
    bits[0] = bits[0] / 2 + bits[1] / 2;
    double middle;
    memcpy(&middle, bits, sizeof middle);
    return from < 0 ? -middle : middle;
}

/* For qsort, in ascending order. */
static inline int compare_doubles(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

#endif
