/* Cutting a segment into panels, and the coefficients on one. */
#ifndef DTMM_SOLVER_PAPER_PATH_MESH_H
#define DTMM_SOLVER_PAPER_PATH_MESH_H

#include "solver/paper/characteristic.h"

/* What an attempt on a panel returns; or a larger number, of equal parts to cut it into. */
enum { PANEL_FAILED, PANEL_DONE, PANEL_HALVE };

/* With `last` the panel cannot be cut any further. */
typedef int panel_attempt(void *context, double from, double to, bool last);

typedef struct {
    panel_attempt *attempt;
    void *context;
    double ulps; /* the width of the narrowest panel, in roundings of its place */
} mesh;

/* Attempts panels from left to right until they cover [from, to]. */
bool mesh_cover(workspace *work, const equation *eq, const mesh *m, double from, double to);

double mesh_narrowest(const equation *eq, double ulps, double along);

/* The share of a function on a panel that may be left unresolved. */
static inline double mesh_tolerance(const equation *eq)
{
    const double share = 0.1;    /* a safety factor, since the errors of the panels add up */
    const double loosest = 1e-5; /* a larger tail is no reliable measure of the error; chosen by experiment */
    const double tightest = 8 * DBL_EPSILON; /* rounding alone leaves a tail of a few units */
    return larger(smaller(share * eq->problem->tolerance, loosest), tightest);
}

typedef struct {
    alignas(64) double along[NODES];
    nodal a[MAX_ORDER + 1];
    double noise[MAX_ORDER + 1][NODES];
    bool hiding; /* a feature may lie between the nodes */
} coefficient_panel;

bool mesh_sample(workspace *work, const equation *eq, const piece *p, double from, double to,
                 coefficient_panel *out);

/* As characteristic_at, at one node; a failure is a fault. */
bool mesh_characteristic(workspace *work, const equation *eq, const piece *p, const coefficient_panel *panel,
                         int node, bool slopes, characteristic *out);

#endif
