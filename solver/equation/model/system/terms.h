/* The equations of a system as sums of terms. */
#ifndef DTMM_SOLVER_EQUATION_MODEL_SYSTEM_TERMS_H
#define DTMM_SOLVER_EQUATION_MODEL_SYSTEM_TERMS_H

#include "solver/equation/compiled.h"

typedef struct {
    const int *roots; /* the nodes that are to be 0: the problem's equations, then those of its integrals */
    int count;        /* and there are as many unknowns */
    int fed_back;     /* the first so many hidden unknowns stand in an equation, and the rest in conditions */
    bool riccati;
} written_system;

/* The sum of weight times derivative, plus the rest. Each derivative is a sample_detail. */
typedef struct {
    int_list derivatives, weights;
    int rest;
} term_sum;

typedef struct {
    skeleton skeleton;
    term_sum whole;
    term_sum *inner; /* for each node of the skeleton: what it differentiates, or what its delta multiplies */
} equation_terms;

/* With `uniform` as for skeleton_build. */
bool find_terms(model *m, int root, bool uniform, equation_terms *out);

#endif
