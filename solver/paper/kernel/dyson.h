/* The Dyson series on one panel: Z_0 = I, and Z_m is the integral of U Z_{m-1} from the panel's start. */
#ifndef DTMM_SOLVER_PAPER_KERNEL_DYSON_H
#define DTMM_SOLVER_PAPER_KERNEL_DYSON_H

#include "solver/paper/kernel/kernel.h"

/* On a panel the integral of |U| is kept below 1.5, so term m is at most 1.5^m / m!. That is 7e-18 at m = 22:
 * later terms are below rounding. */
enum { MOST_LOCAL_TERMS = 22 };

typedef struct {
    int order, count;
    interpolant *kernel; /* n x n */
    interpolant
        *terms; /* Z_1 ... Z_count, each n x n; entry (i, j) is still to be multiplied by scale[i + n j] */
    scaled scale[MAX_ENTRIES];
} dyson_panel;

dyson_panel *dyson_panel_new(workspace *work, int order);

/* Finds at most `most` terms, with x measured from `zero`. Returns as a panel_attempt does. */
int dyson_fit(workspace *work, const kernel_panel *p, cplx zero, size_t most, dyson_panel *out);

/* The sum of all the terms, the identity included: the ordered exponential from the panel's start to t. */
void dyson_collapse(dyson_panel *d);
void dyson_total(const chebyshev *tables, const dyson_panel *d, double t, scaled *out);

/* The partial sums of the series over the path before a panel. */
typedef struct {
    size_t terms; /* wanted */
    size_t known; /* the sums of more terms than this are the same to the last bit */
    scaled *sums; /* n x n each: of the identity alone, then of one more term at a time */
} dyson_sums;

/* The sum of all the wanted terms as it is at t on the panel, or before the panel if d is NULL. */
void dyson_extend(const chebyshev *tables, int n, const dyson_panel *d, double t, const dyson_sums *s,
                  scaled *out);

/* Takes the sums to the panel's end. */
bool dyson_advance(workspace *work, const dyson_panel *d, dyson_sums *s);

#endif
