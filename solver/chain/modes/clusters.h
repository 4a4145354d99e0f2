/* Grouping the roots at a panel's centre. */
#ifndef DTMM_SOLVER_CHAIN_MODES_CLUSTERS_H
#define DTMM_SOLVER_CHAIN_MODES_CLUSTERS_H

#include "solver/base/number.h"

typedef struct {
    int count;
    cplx roots[MAX_ORDER];
    cplx mean;
    double gap;   /* to the nearest root outside; infinite if there is none */
    bool forced;  /* holds the roots near 0, which a particular solution cannot be told from */
    bool shifted; /* its mean is taken out before the rest is solved */
    bool real;    /* of a real equation, and its own conjugate */
    bool mirror;  /* of a real equation, and the conjugate of the group before it */
} root_group;

typedef struct {
    int count;
    root_group groups[MAX_ORDER];
} grouping;

/* Gives points that share a group the same label: the least index among them. */
void link_points(int count, const cplx *points, double gap, double widening, int *label);

/* Whether the mean is taken out of several roots, of which the smallest has the size `nearest`. */
bool gains_by_shift(cplx mean, double nearest);

/* Two roots share a group if they are closer than gap + widening sqrt|root|. With `forced`, 0 counts as a
 * root. */
void group_roots(int n, const cplx *roots, double gap, double widening, bool real, bool forced,
                 grouping *out);

/* The lower coefficients of the monic polynomial whose roots are the group's, less `shift`. */
void group_polynomial(const root_group *g, cplx shift, cplx *q);

#endif
