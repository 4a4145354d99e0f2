/* A panel in the making: the equation sampled on it, in the panel's own variable.
 *
 * With x = centre + half t for t in [-1, 1], the equation reads
 *     u^(n) + b_{n-1} u^(n-1) + ... + b_0 u = b_n,   b_m = a_m half^(n-m),   b_n = f half^n,
 * so that a root of its polynomial is the phase that a mode gains over half the panel.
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
    workspace *work;
    const chebyshev *tables;
    const equation *equation;
    double goal;  /* the relative error that one panel may add */
    double reach; /* the largest root of a slow cluster */
    int rows;
    bool has_roots;
    bool noisy;                /* rounding noise was all that was left of a coefficient in the last attempt */
    double forcing_seen;       /* the largest integral of |f| over any attempt so far */
    double level, level_slope; /* see faint_forcing.h */
    nodal *scratch;            /* draft_scratch_size nodals */
    cplx roots[MAX_ORDER];     /* at the centre of the last attempt that needed them, with respect to x */

    const piece *piece;
    piece_bounds bounds; /* of that piece, unless it is constant */

    /* Of this attempt. */
    cplx half;
    double behind, ahead; /* how much of the piece lies before and after the panel, in half-widths */
    nodal_equation sampled;
    error_account account;
    double unresolved[MAX_ORDER + 1]; /* the part of each sampled.error that may have any frequency */
    double bias;                      /* a solution's relative error from what is alike in every panel */
    double forcing_exponent;          /* the sampled forcing is times 2 to this power */
    bool forcing_underflows;          /* it is too small for a double, and has no exponent all the same */
    bool wants_interior;
    bool holds_point; /* one of the places at which the chain will be sampled lies strictly inside */
} draft;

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
