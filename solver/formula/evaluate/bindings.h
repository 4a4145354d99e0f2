/* The values of all that is free of x, for one choice of the swept parameters and the eigenvalue. */
#ifndef DTMM_SOLVER_FORMULA_EVALUATE_BINDINGS_H
#define DTMM_SOLVER_FORMULA_EVALUATE_BINDINGS_H

#include "solver/formula/algebra/graph.h"

typedef struct {
    const graph *graph;
    cplx inputs[MAX_SWEPT + 1];
    unsigned known; /* which of SWEPT and EIGEN; what needs the others is NaN, or NULL */
    cplx *values;   /* by slot */
    double *noise;  /* of the values */
    const dataset **sets;
    bool doubtful; /* a value just computed is 0 or not finite, so a coefficient may not be finite */
} bindings;

/* Computes what needs neither a swept parameter nor the eigenvalue. */
bool bindings_start(workspace *work, const graph *g, bindings *out);

/* Computes anew, into memory of its own, what depends on the `changed` inputs. */
bool bindings_update(workspace *work, bindings *b, unsigned changed);

static inline cplx bindings_value(const bindings *b, int id)
{
    const node *n = &b->graph->nodes[id];
    return n->slot < 0 ? n->number : b->values[n->slot];
}

static inline estimate bindings_estimate(const bindings *b, int id)
{
    const int slot = b->graph->nodes[id].slot;
    return slot < 0 ? number_of(b->graph, id) : (estimate){b->values[slot], b->noise[slot]};
}

/* The operation that made a node not finite. */
int bindings_culprit(const bindings *b, int id);

/* Refuses a node that is not finite, and names the culprit. */
bool bindings_require(workspace *work, const bindings *b, int id);

/* Reads values whose slot is their node. */
value_reader bindings_reader(const bindings *b);

/* Makes the dataset 2 i or 2 i + 1 of function i. */
bool dataset_make(workspace *work, const graph *g, const dataset **sets, int index, value_reader reader);

#endif
