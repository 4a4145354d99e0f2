/* The product of the `auto` method: the path cut into panels, each with n independent solutions, its modes.
 * Every output is read from it. A state is (y, y', ..., y^(n-1)), or that of a system; matrices are stored by
 * columns. */
#ifndef DTMM_SOLVER_CHAIN_CHAIN_H
#define DTMM_SOLVER_CHAIN_CHAIN_H

#include "solver/base/scaled.h"
#include "solver/equation/equation.h"

typedef enum {
    PANEL_SLOW,   /* all roots in one cluster: the modes turn by at most about 12 radians */
    PANEL_FAST,   /* several clusters. At order 2 each mode is exp(integral of a corrected wavenumber) */
    PANEL_JUMP,   /* no length: a jump in p of (p y')', or a delta */
    PANEL_PRODUCT /* many repeats of a group of layers, multiplied out */
} panel_kind;

/* Modes that share one exponential: entry r of a mode is exp(integral of rate dt) rows[r](t), t in [-1, 1].
 */
typedef struct {
    int first, count;  /* its modes */
    bool mirror;       /* the complex conjugate of the cluster before it */
    const nodal *rate; /* with respect to t; NULL for 0 */
} cluster;

/* What it takes to evaluate the modes inside a panel, as values at the nodes. */
typedef struct {
    int cluster_count;
    const cluster *clusters;
    nodal *rows;          /* [mode * chain.rows + r]; after the n modes, the particular solution if any */
    const nodal *damping; /* -a_{n-1} dx/dt, or the trace of A times that, for Abel's formula; NULL for 0 */
} interior;

typedef struct {
    panel_kind kind;
    double from, to;
    const piece *piece; /* for a jump, the piece after it */
    size_t layer;       /* as piece.layer, for this repeat */

    /* Mode j has the state left[:, j] at `from` and right[:, j] exp(growth[j]) at `to`. */
    cplx *left, *right;
    cplx *inverse;          /* of left */
    cplx *growth;           /* its imaginary part is the whole phase, not reduced */
    scaled *factor;         /* exp(growth) */
    cplx *forced;           /* a particular solution's state at `from`, then at `to`; NULL for 0 */
    double forced_exponent; /* that solution, with its errors and its interior, is times 2 to this power */

    /* Absolute errors, from truncation and rounding. */
    double *state_error;  /* n x (n + 1): of an entry of left or right; the last column, of `forced` */
    double *growth_error; /* of growth */

    scaled volume;      /* the determinant of left */
    scaled determinant; /* of the panel's state matrix, from the modes */
    cplx abel;          /* its logarithm by Abel's formula, or by the jump's own factor */
    const interior *interior;
} panel;

typedef struct {
    const equation *equation;
    int order;
    int rows;  /* of the state, kept in each interior */
    bool real; /* every coefficient, jump and forcing met on the way was real, and so is the path */
    panel *panels;
    size_t count;      /* at least 1 */
    double abel_error; /* of the sum of the panels' `abel` */
} chain;

typedef struct {
    double tolerance;
    const double *points; /* ascending places at which the chain will be sampled */
    size_t point_count;
    bool everywhere; /* keep the interior of every panel, not just of those around `points` */
    int rows; /* how many entries of the state will be sampled; 0 counts as 1, and a system keeps all */
    bool homogeneous; /* leave the forcing out */
    bool products;    /* allow PANEL_PRODUCT, which suits marching but not a boundary value problem */
    bool progress;    /* report it to the workspace */
    bool partial;     /* cover only [from, to], taking the jumps strictly between them */
    double from, to;
} chain_options;

const chain *chain_build(workspace *work, const equation *eq, const chain_options *options);

/* The panel that holds a place: the later one on a boundary, and never a jump. */
size_t chain_find(const chain *c, double along);

/* The determinant of the whole state matrix from the modes and by Abel's formula, and a relative error. */
double chain_wronskian(const chain *c, scaled *computed, scaled *closed_form);

/* One solution along the chain. On panel k it is the sum over j of left[:, j] at_from[n k + j] at `from`,
 * and of right[:, j] at_to[n k + j] at `to`, plus the particular solution if `forced`. */
typedef struct {
    amplitude *at_from, *at_to;
    bool forced;
    bool real; /* known to be: imaginary parts are dropped */
} trajectory;

/* Solutions to carry from the start of the chain to its end. */
typedef struct {
    const amplitude *start; /* n entries of the state */
    bool forced;
    amplitude *end;         /* gets n entries */
    trajectory *trajectory; /* filled in unless NULL */
} march;

/* The errors include the growth of every panel's errors under all later panels. */
bool chain_march(workspace *work, const chain *c, const march *solutions, int count);

/* One entry of the state at many places: entry i is (re[i] + i im[i] +- error[i]) 2^exponent[i]. */
typedef struct {
    double *re, *im, *exponent, *error;
} sample_row;

/* Entry `row` of the state at ascending places. They must be among the chain's `points`, or ends of panels,
 * unless the chain was built with `everywhere`. */
bool chain_sample(workspace *work, const chain *c, const trajectory *t, int row, const double *along,
                  size_t count, sample_row out);

/* The Wronskian of the solutions with unit state at the start, by Abel's formula, at such places. */
bool chain_sample_wronskian(workspace *work, const chain *c, const double *along, size_t count,
                            sample_row out);

/* Entry `row` of the state of one panel's modes at such a place, for conditions there: mode j
 * has states[j] exp(from_start[j]) if it is left[:, j] at `from`, and states[j] exp(from_end[j]) if it is
 * right[:, j] at `to`. Entry n of `states` is the particular solution, without its exponent. */
void chain_modes_at(const workspace *work, const chain *c, size_t index, double along, int row, cplx *states,
                    cplx *from_start, cplx *from_end);

#endif
