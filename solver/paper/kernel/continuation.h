/* Continuation of the wavenumbers: telling which root at one place has become which at the next. */
#ifndef DTMM_SOLVER_PAPER_KERNEL_CONTINUATION_H
#define DTMM_SOLVER_PAPER_KERNEL_CONTINUATION_H

#include "solver/paper/path/route.h"

/* Reorders k so that k[i] is what before[i] has become. On the straight ways from `before` to k, no two roots
 * then meet. If `source` is not NULL, it gets the old index of each. */
void roots_follow(int n, const cplx *before, cplx *k, int *source);

/* The roots of c, each following its entry of `before`. */
void roots_find_following(const characteristic *c, const cplx *before, cplx *k);

/* The roots at a place, each following its entry of `before`. */
bool roots_followed_to(const route *r, const piece *p, double along, const cplx *before, cplx *k);

#endif
