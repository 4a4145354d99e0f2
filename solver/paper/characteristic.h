/* The characteristic polynomial k^n + a[n-1] k^(n-1) + ... + a[0] at one place, whose roots are the
 * wavenumbers. Under a substitution y = w h it is that of the equation for h. */
#ifndef DTMM_SOLVER_PAPER_CHARACTERISTIC_H
#define DTMM_SOLVER_PAPER_CHARACTERISTIC_H

#include "solver/equation/equation.h"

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

/* False, without a fault, if something is not finite there; characteristic_refuse then says what. */
bool characteristic_at(const equation *eq, const piece *p, double along, bool slopes, characteristic *out);
bool characteristic_refuse(workspace *work, const equation *eq, const piece *p, double along);

/* The same as characteristic_at, given the coefficients of y's equation there and their noise. */
bool characteristic_from(const equation *eq, const piece *p, double along, const cplx *a, const double *noise,
                         bool slopes, characteristic *out);

/* Sets the absolute error of each of its roots k. True if errors within a_error could make two of
 * them equal. */
bool characteristic_errors(const characteristic *c, const cplx *k, double *error);

#endif
