/* Crude bounds on a whole stretch, for formulas made of sums, products and bounded functions.
 *
 * Most formulas neither cancel nor hide anything, and showing so at every panel's nodes would cost a fifth of
 * a solve. One pass with a bound on each register's size, slope and noise usually shows it for all panels at
 * once. */
#ifndef DTMM_SOLVER_FORMULA_EVALUATE_MAJORANT_H
#define DTMM_SOLVER_FORMULA_EVALUATE_MAJORANT_H

#include "solver/formula/evaluate/program.h"

/* Bounds the noise of each register on [from, to] of a real path, without the rounding of x, in r->noise:
 * infinity or NaN where it cannot. Returns a width below which no panel there hides anything, which may be 0.
 */
double majorant_run(const setting *s, double from, double to, const registers *r);

#endif
