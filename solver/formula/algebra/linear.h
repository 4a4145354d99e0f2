/* The coefficients of an expression that is linear in the unknown. */
#ifndef DTMM_SOLVER_FORMULA_ALGEBRA_LINEAR_H
#define DTMM_SOLVER_FORMULA_ALGEBRA_LINEAR_H

#include "solver/formula/algebra/graph.h"

/* sum of weight[m] y^(m), plus rest; deltas are left out. */
typedef struct {
    int order; /* -1 without the unknown */
    int weight[MAX_ORDER + 1];
    int rest;
} linear_form;

/* The equation as written: one part for each node that holds the unknown or a delta, operands first and the
 * whole last. */
typedef struct {
    int_list nodes;
    linear_form *forms;
    int unknown; /* the one that the forms are in. The others of a system count as 0 */
} skeleton;

/* With `uniform`, coefficients count as constants when a group is differentiated. Afterwards g->images gives
 * each node's place in the skeleton. Refuses an order above the limit. */
bool skeleton_build(graph *g, int root, bool uniform, int order_limit, skeleton *out);

/* Makes the forms anew, for s->unknown. */
bool skeleton_fill(graph *g, bool uniform, int order_limit, skeleton *s);

/* That of any node which is in the skeleton or is an operand there. Needs g->images likewise. */
linear_form skeleton_form(const graph *g, const skeleton *s, int id);

/* For (p y')' and its multiples, beside plain lower terms: p. For the plain form: ONE. Otherwise -1. Needs
 * g->images as skeleton_build left them. */
int skeleton_flux(const graph *g, const skeleton *s);

/* sum of weight y^(derivative)(point) = value, in nodes. */
typedef struct {
    int_list samples, weights;
    int value;
} linear_condition;

bool condition_build(graph *g, int root, linear_condition *out);

#endif
