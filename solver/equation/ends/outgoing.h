/* Which solution of an equation of order 2 is the outgoing one, as an analytic function of the eigenvalue. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_OUTGOING_H
#define DTMM_SOLVER_EQUATION_ENDS_OUTGOING_H

#include "solver/equation/equation.h"

/* The rate is the root of an end's square that makes exp(rate s) carry flux outward. That is decided at one
 * real eigenvalue, and continued from there along straight lines. For the continuation the square is taken as
 * the polynomial of degree 2 through three eigenvalues, which it usually is; it decides no more than a sign.
 */
struct outgoing_wave {
    cplx at, rate;
    int zero_count;
    cplx zeros[2]; /* of that polynomial */
};

/* From the squares at `at` - step, `at` and `at` + step. `backward`: flux runs against the phase. */
outgoing_wave outgoing_decide(double at, double step, const cplx squares[3], bool backward);

cplx outgoing_continued(const outgoing_wave *o, cplx eigenvalue);

/* Whether the rate is 0 within this distance of an eigenvalue. */
bool outgoing_vanishes(const outgoing_wave *o, cplx eigenvalue, double distance);

/* Of the two roots of `square`, the outgoing one at the eigenvalue of `eq`. */
cplx outgoing_rate(const equation *eq, int side, cplx square);

#endif
