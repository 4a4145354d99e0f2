/* The kernel U = -x K' - exp(-x K) G exp(x K), where the coupling G = D^-1 C K' does not oscillate. */
#ifndef DTMM_SOLVER_PAPER_KERNEL_KERNEL_H
#define DTMM_SOLVER_PAPER_KERNEL_KERNEL_H

#include "solver/paper/path/interpolant.h"
#include "solver/paper/path/mesh.h"
#include "solver/paper/path/route.h"

/* The kernel's parts at one place, each with an absolute error. */
typedef struct {
    cplx k[MAX_ORDER], rate[MAX_ORDER]; /* K and K' */
    cplx coupling[MAX_ENTRIES];
    double k_error[MAX_ORDER], rate_error[MAX_ORDER], coupling_error[MAX_ENTRIES];
} kernel_point;

/* Fills in the rest from out->k, the roots of c in any order. False if they coincide. */
bool kernel_at(const characteristic *c, kernel_point *out);

/* The same on a panel, where x = centre + half t for t in [-1, 1]. Derivatives are with respect to t, and
 * each error is the largest on the panel. */
typedef struct {
    int order;
    cplx centre, half;
    cplx k_from[MAX_ORDER], k_to[MAX_ORDER];
    interpolant *k, *rate, *coupling;
    double k_error[MAX_ORDER], rate_error[MAX_ORDER], coupling_error[MAX_ENTRIES];
    double tolerance;   /* the share of an entry that may be left unresolved */
    double noise_floor; /* or this much in all: on a short panel, what the noise of the slopes leaves */
    bool last;          /* the panel cannot be cut */
} kernel_panel;

/* The narrowest panel, in roundings of its place. The outermost node lies 1/1660 of the width from an end, so
 * on such a panel it does not round to the end, where a slope may be infinite. */
enum { KERNEL_ULPS = 4096 };

/* A panel is cut into no more parts at once: the need is estimated from its worst node, and most parts may
 * need far less. */
enum { MOST_PARTS = 64 };

kernel_panel *kernel_panel_new(workspace *work, const equation *eq);

/* Follows the roots from k_from over [from, to]. Returns as a panel_attempt does. */
int kernel_sample(const route *r, const piece *p, double from, double to, bool last, const cplx *k_from,
                  kernel_panel *out);

/* Part [from, to] of a ramp over [0, 1] that stands for a jump at x: on it the roots move straight from
 * `before` to `after`, and x stands still. */
void kernel_ramp(const chebyshev *tables, cplx x, const cplx *before, const cplx *after, double from,
                 double to, kernel_panel *out);

/* The exponent of entry (i, j), (x - zero)(k_j - k_i), and its derivative. */
void kernel_phase(const chebyshev *tables, const kernel_panel *p, cplx zero, int i, int j, interpolant *phase,
                  interpolant *slope);

/* The relative error that exp(phase) has from rounding. */
double kernel_phase_error(const kernel_panel *p, cplx zero, int i, int j);

/* Entry (i, j) of U dx/dt, for x measured from `zero`, is exp(*phase_taken) times *entry. Returns into how
 * many parts the panel must be cut to resolve it, and if 1, sets *error to that of its values. */
int kernel_entry(const chebyshev *tables, const kernel_panel *p, cplx zero, int i, int j, interpolant *entry,
                 cplx *phase_taken, double *error);

#endif
