/* From a syntax tree to nodes. This is where an equation is found to be nonlinear. */
#ifndef DTMM_SOLVER_FORMULA_ALGEBRA_LOWER_H
#define DTMM_SOLVER_FORMULA_ALGEBRA_LOWER_H

#include "solver/formula/algebra/integrals.h"
#include "solver/formula/syntax/parser.h"

typedef struct {
    graph *graph;
    const vocabulary *names;
    const int *meanings; /* the node of each definition that the tree mentions; a function's is in x */
    int order_limit;
    const origin *where;
    reading mode;
    hidden_unknowns *hidden; /* for the integrals of an equation or a condition */
} lowering;

/* An equation becomes its left side minus its right. Fails as the graph does. */
int lower_syntax(const lowering *l, const syntax *s);

/* The same where infinity may stand. */
int lower_place(const lowering *l, const syntax *s);

#endif
