/* Two pieces where they meet, while the jumps of the state there are found. */
#ifndef DTMM_SOLVER_EQUATION_JUNCTIONS_MEETING_H
#define DTMM_SOLVER_EQUATION_JUNCTIONS_MEETING_H

#include "solver/equation/compiled.h"

typedef struct {
    workspace *work;
    const equation *equation;
    const piece *pieces[2];
    double places[2];
    int terms;
    cplx *series[2];  /* of every root */
    cplx *weights[2]; /* of one equation, for every part: order + 1 series s_k; the last stands for all the
                         higher */
    double *errors;   /* of the matrix and the offset; NULL if they are not wanted */
    double *strength; /* for every part and side: 1 / |slope| of a delta that is here, else 0 */
} meeting;

/* Both are n x (n + 1), by columns. Row m is the jump of entry m of the state, by the state before and 1. */
typedef struct {
    cplx *of;
    double *sizes; /* of the terms that went into each */
} jump_table;

/* Values that should be equal, computed from the two sides of a junction, may differ by this share of their
 * terms. That is far above rounding and far below any jump that is meant. */
static const double AGREEMENT = 1e-10;

static inline bool jump_table_take(const meeting *at, jump_table *out)
{
    const size_t count = (size_t)at->equation->order * (at->equation->order + 1);
    *out = (jump_table){workspace_take_zeros(at->work, count, sizeof(cplx)),
                        workspace_take_zeros(at->work, count, sizeof(double))};
    return out->of && out->sizes;
}

/* Refuses the equation at this place. */
static inline bool meeting_refuse(const meeting *at, const char *why)
{
    const equation *eq = at->equation;
    return fault_set(&at->work->fault, FAULT_INVALID, model_field(eq->model), "At %.*s = %.12g %s",
                     QUOTED(eq->model->names.variable), creal(equation_x(eq, at->places[1])), why);
}

#endif
