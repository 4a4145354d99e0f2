/* The characteristic polynomial k^n + a[n-1] k^(n-1) + ... + a[0] at one place, whose roots are the
 * wavenumbers. Under a substitution y = w h it is that of the equation for h. */
#ifndef DTMM_SOLVER_PAPER_CHARACTERISTIC_H
#define DTMM_SOLVER_PAPER_CHARACTERISTIC_H

#include "solver/equation/equation.h"

/* With the formula's own rounding on top, this lets a pair of roots coincide from about 1e-7 apart. */
static const double FEW_ROUNDINGS = 3 * DBL_EPSILON;

/* Two roots coincide within this many times their error: the test that characteristic_errors derives. */
static const double COINCIDENCE_MARGIN = 4;

typedef struct {
    int order;
    cplx a[MAX_ORDER];
    double a_error[MAX_ORDER];     /* the formula's noise and a few roundings */
    cplx slope[MAX_ORDER];         /* da/dx, if asked for */
    double slope_error[MAX_ORDER]; /* beyond one rounding; 0 unless the caller knows better */
    cplx w;                        /* of a `substitute` formula; else 1 */
    cplx ratio[MAX_ORDER];         /* w^(d) / (d! w); set under a substitution only */
} characteristic;

static inline bool is_substituted(const equation *eq)
{
    return eq->problem->substitute.given || eq->problem->normal_form;
}

/* One equation with an integral in a condition is held as its companion system, which has -a_m in column m of
 * its last row. For an entry of that system this gives m, or -1 if it is in another row. */
static inline int companion_coefficient(const equation *eq, int entry)
{
    const entry_place at = eq->system->places[entry];
    return at.row == eq->order - 1 && at.column < eq->order ? at.column : -1;
}

/* The entries of one equation, also of one that is held as a system. */
enum { MOST_COMPANION_ENTRIES = 2 * MAX_ORDER };

/* False, without a fault, if something is not finite there; characteristic_refuse then says what. */
bool characteristic_at(const equation *eq, const piece *p, double along, bool slopes, characteristic *out);
bool characteristic_refuse(workspace *work, const equation *eq, const piece *p, double along);
bool refuse_not_finite(workspace *work, const equation *eq, double along); /* a coefficient */

/* The same as characteristic_at, given the coefficients of y's equation there and their noise. */
bool characteristic_from(const equation *eq, const piece *p, double along, const cplx *a, const double *noise,
                         bool slopes, characteristic *out);

/* Sets the absolute error of each of its roots k. True if errors within a_error could make two of
 * them equal. */
bool characteristic_errors(const characteristic *c, const cplx *k, double *error);

#endif
