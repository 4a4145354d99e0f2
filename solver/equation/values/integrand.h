/* The formulas that an eigenvalue problem integrates against its eigenfunctions. Integrand 0 is the weight of
 * the norm, and integrand k is the problem's element k - 1. */
#ifndef DTMM_SOLVER_EQUATION_VALUES_INTEGRAND_H
#define DTMM_SOLVER_EQUATION_VALUES_INTEGRAND_H

#include "solver/equation/equation.h"

enum { INTEGRAND_WEIGHT = 0 };

/* Its formula. That of the weight may not be `given`, and then it is 1. */
static inline const value *integrand_formula(const problem *p, size_t integrand)
{
    return integrand == INTEGRAND_WEIGHT ? &p->eigen.weight : &p->eigen.elements[integrand - 1].value;
}

/* An integrand on a piece, where none of its switches changes. */
typedef struct integrand_piece {
    const equation *equation;
    const piece *piece;
    int root;  /* which result of the piece's program it is */
    bool held; /* it keeps the value that it has at the start of the piece */
    const struct integrand_piece *next;
} integrand_piece;

integrand_piece integrand_on(const equation *eq, const piece *p, size_t integrand);

/* The first of the pieces that cover `length` beyond the start (side 0) or the end (side 1) of a real domain.
 * Their places rise outward, so on side 0 they are those of the equation negated. From where a table runs
 * out, the integrand is held. */
const integrand_piece *integrand_beyond(workspace *work, const equation *eq, size_t integrand, int side,
                                        double length);

bool integrand_vanishes(const integrand_piece *f); /* identically */
cplx integrand_x(const integrand_piece *f, double along);

typedef struct {
    cplx values[NODES]; /* 0 where there is no finite one */
    double noise[NODES];
    double hidden; /* how far it may stray between the nodes, unseen; infinite around a pole */
    int undefined; /* the number of nodes without a finite value */
    bool real;     /* to within its noise, in which case the imaginary parts are 0 */
} integrand_nodes;

/* At the Chebyshev nodes of [from, to]. */
void integrand_sample(const integrand_piece *f, double from, double to, integrand_nodes *out);

/* Whether it rises as fast as 1 / distance towards a place that is known to within `width`. That is judged
 * up to POLE_REACH widths away. */
static const double POLE_REACH = 16384;
bool integrand_has_pole(const integrand_piece *f, double along, double width);

#endif
