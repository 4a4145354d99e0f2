/* Puts a method's answers in the place of the exact ones, and measures how far they are from those. */
#ifndef DTMM_SOLVER_PAPER_METHODS_REPORT_H
#define DTMM_SOLVER_PAPER_METHODS_REPORT_H

#include "solver/chain/samples.h"
#include "solver/paper/methods/product.h"

/* The outputs that depend on the method. */
#define METHOD_OUTPUTS                                                                          \
    (SAMPLED_OUTPUTS | OUTPUT_BIT(OUT_TRANSFER_MATRIX) | OUTPUT_BIT(OUT_DETERMINANT_COMPUTED) | \
     OUTPUT_BIT(OUT_STATE_MATRIX) | OUTPUT_BIT(OUT_WRONSKIAN_COMPUTED))

typedef struct {
    route *route;
    result *result;
    const sample_set *samples;
    size_t next, count;        /* of the samples to report */
    frame start;               /* of h */
    product entry;             /* from y's state at the start to the coordinates that a product begins with */
    scaled initial[MAX_ORDER]; /* the solution, in those coordinates */
    output_set real;           /* exactly so in the exact answer */
    accuracy distance[OUTPUT_COUNT]; /* from the exact answer, as its `error` */
} report;

/* `exact` holds the answer by `auto`. Sets *identity to the product that a method starts with. */
bool report_begin(route *r, const sample_set *samples, result *exact, report *out, product *identity);

/* The place of the next sample; infinity after the last. */
static inline double report_next(const report *p)
{
    return p->next < p->count ? p->samples->along[p->next] : INFINITY;
}

bool report_sample(report *p, const product *t); /* t reaches the next sample */

/* t reaches the end. Reports the samples there too, and adds the distance to the error estimate. */
bool report_end(report *p, const product *t);

/* Carries t over [from, to] in a medium, where x changes by `step`, and reports the samples before `to`. */
bool report_through(report *p, product *t, const medium *m, double from, double to, cplx step);

#endif
