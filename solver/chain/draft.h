/* A panel in the making: the equation sampled on it, in the panel's own variable.
 *
 * With x = centre + half t for t in [-1, 1], the equation reads
 *     u^(n) + b_{n-1} u^(n-1) + ... + b_0 u = b_n,   b_m = a_m half^(n-m),   b_n = f half^n,
 * so that a root of its polynomial is the phase that a mode gains over half the panel. A system reads Y' = B
 * Y + b, with B = half A and b = half f.
 *
 * Throughout the chain, a small whole factor on an error in a test (2, 4, 8, 16) is a safety factor: it keeps
 * a panel from being refused for an error that narrowing would not remove. */
#ifndef DTMM_SOLVER_CHAIN_DRAFT_H
#define DTMM_SOLVER_CHAIN_DRAFT_H

#include "solver/chain/chain.h"

/* A monic equation at the nodes: the draft's own, or a factor of it. Entry `order` is the right-hand side. */
typedef struct {
    int order;
    unsigned present; /* bit m: entry m is not 0. The others need not be set */
    bool real;
    nodal *b;
    double size[MAX_ORDER + 1];  /* the largest modulus */
    double error[MAX_ORDER + 1]; /* the mean error, from rounding and from what the nodes miss */
    double tail[MAX_ORDER + 1];  /* of the series: no solution can be resolved better than this lets it */
} nodal_equation;

static inline bool has_term(const nodal_equation *e, int m)
{
    if (m < 0 || m > MAX_ORDER) /* no caller asks for these, which the static analyser cannot know */
        __builtin_unreachable();
    return e->present >> m & 1;
}

typedef struct {
    const nodal *values;
    int column;
} matrix_link;

/* A system at the nodes: the draft's own, or a cluster of it. Forcing is the column of one more state, which
 * is the constant 1. Plain matrices are size x size, by columns. */
typedef struct {
    int size;
    bool forced, real;
    int *row_start;     /* where each row begins in `links`, and where the last ends */
    matrix_link *links; /* the entries that are not 0 */
    double *sizes;      /* the largest modulus of each entry */
    double *errors;     /* as those of a nodal_equation */
    double radius;      /* about the largest root */
    double *gains;      /* see system/sizes.h */
    double
        *lengths; /* of a cluster: how large each of its states is in those of the system. Otherwise NULL */

    /* Bit i: state i is the derivative of state i - 1, and stands in no other row, as without damping. */
    uint64_t passed_over;
} nodal_matrix;

/* What is known of each entry of the equation (see equation.h) in one attempt. */
typedef struct {
    int count;
    nodal *b;
    double *size, *error, *tail; /* of a system. One equation has them in its nodal_equation */
    double *unit;                /* |b_m / a_m| */
    double *truncation;          /* the error that the tail stands for */
    double *hidden;              /* a bound on what falls between the nodes */
    double *noise;               /* the mean, of a_m */
    double *unresolved;          /* the part of the error that may have any frequency */
    double *own_bound;           /* room for the noise of a piece_bounds */
    double *seen;                /* of a system: the largest size in any attempt so far */
    bool *flat;                  /* the series has stopped falling */
    bool *noisy;                 /* it has been shown to end in noise */

    cplx *values;                 /* room for the entries at one place */
    double (*nodal_noise)[NODES]; /* and for their noise at the nodes */
} entry_table;

typedef struct {
    workspace *work;
    const chebyshev *tables;
    const equation *equation;
    double goal;  /* the relative error that one panel may add */
    double reach; /* the largest root of a slow cluster */
    int rows;
    bool has_roots;
    bool noisy;                /* rounding noise was all that was left of a coefficient in the last attempt */
    double forcing_seen;       /* the largest integral of |f| over any attempt so far */
    double radius_seen;        /* of a system: the largest in any attempt so far */
    double level, level_slope; /* see faint_forcing.h */
    nodal *scratch;            /* draft_scratch_size nodals */
    cplx roots[MAX_ORDER];     /* at the centre of the last attempt that needed them, with respect to x */

    const piece *piece;
    piece_bounds bounds; /* of that piece, unless it is constant */

    /* Of this attempt. */
    cplx half;
    double behind, ahead; /* how much of the piece lies before and after the panel, in half-widths */
    entry_table entries;
    nodal_equation sampled; /* of a system it has only `order` and `real` */
    nodal_matrix system;
    error_account account;
    double bias;             /* a solution's relative error from what is alike in every panel */
    double forcing_exponent; /* the sampled forcing is times 2 to this power */
    bool forcing_underflows; /* it is too small for a double, and has no exponent all the same */
    bool wants_interior;
    bool holds_point; /* one of the places at which the chain will be sampled lies strictly inside */
} draft;

static inline bool is_forced(const draft *d)
{
    return d->equation->system ? d->system.forced : has_term(&d->sampled, d->sampled.order);
}

static inline entry_place place_of(const draft *d, int m)
{
    return d->equation->system ? d->equation->system->places[m] : (entry_place){d->sampled.order - 1, m};
}

/* Takes the memory that a draft needs for all its attempts. */
bool draft_start(workspace *work, const equation *eq, const chain_options *options, int rows, draft *d);

static inline size_t draft_scratch_size(int order)
{
    return (size_t)(order + 2) * (size_t)(2 * order + 8);
}

typedef struct {
    enum {
        ACCEPTED,
        UNRESOLVED, /* a function needs more nodes, or an iteration did not settle */
        TOO_LONG,   /* roots too close to separate, yet too large for one slow panel */
        FAILED      /* the workspace has the fault */
    } outcome;
    double stretch; /* the factor on the width at which resolution would be just enough */
    double room;    /* the same for the size of slow roots; infinite if there are none */
} verdict;

/* Factors on the width after a failure that gives no measure of its own: an iteration that did not settle,
 * roots or values that went astray, and a feature that the nodes miss altogether. */
static const double NARROWER = 0.5, WELL_NARROWER = 0.4, MUCH_NARROWER = 0.25;

static inline verdict unresolved(double stretch)
{
    return (verdict){UNRESOLVED, stretch, INFINITY};
}

/* The verdict on a panel from one on what has been done so far, and one on the next part. */
static inline verdict combined(verdict so_far, verdict next)
{
    return (verdict){next.outcome, smaller(so_far.stretch, next.stretch), smaller(so_far.room, next.room)};
}

/* Samples the equation on [from, to] of the draft's piece and judges whether the nodes resolve it. `failures`
 * counts the attempts from the same place that have failed. */
SIMD_DECLARE(verdict, draft_sample, draft *d, double from, double to, int failures);

#endif
