/* Rules for the integral of F exp(Phi) over one stretch, where F and Phi are smooth, at a cost that does not
 * follow the size of Phi. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_FUNCTIONS_LEVIN_H
#define DTMM_SOLVER_TASKS_EIGEN_FUNCTIONS_LEVIN_H

#include "solver/base/chebyshev.h"

enum { POINTS = NODES + 2 }; /* of a stretch: the nodes, then both ends */

/* The largest change of Phi that is left to quadrature. The nodes resolve about that much, and with less,
 * Levin's system comes close to singular. */
static const double GENTLE = 12;

/* Weights on F at the nodes: for the integral, and for two measures of its error. */
enum { INTEGRAL, LAST_EVEN, LAST_ODD, FUNCTIONALS };
typedef struct {
    cplx weights[FUNCTIONALS][NODES];
} rule;

typedef struct {
    const chebyshev *tables;
    double derivative[NODES][NODES]; /* [i][j]: the share of value i in the derivative at node j */
    double last_terms[2][NODES];     /* of the Chebyshev series, even and odd */
    cplx system[NODES * NODES];
} rule_maker;

void rule_maker_start(rule_maker *maker, const chebyshev *tables);

/* How far Phi, given at the POINTS, moves from its first value. */
double phase_change(const cplx *phase);

void rule_make(rule_maker *maker, double half_width, const cplx *phase, rule *out);

#endif
