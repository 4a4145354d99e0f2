#include "solver/tasks/eigen/common/trial.h"

#include <stdlib.h>

/* Whatever the job allows: differences of the determinant give its slope, and need digits to spare. */
static const double LOOSEST_TOLERANCE = 1e-12;

bool trial_build(workspace *work, const equation *eq, cplx at, const sheet *sheets, bool everywhere,
                 trial *out)
{
    eq = equation_rebind(work, eq, at);
    out->conditions = eq ? conditions_expand(work, eq, sheets) : NULL;
    if (!out->conditions)
        return false;
    size_t terms = 0, count = 0;
    for (int i = 0; i < eq->order; i++)
        terms += out->conditions[i].term_count;
    double *inner = workspace_take(work, terms + 1, sizeof *inner);
    if (!inner)
        return false;
    out->real = true;
    for (int i = 0; i < eq->order; i++)
        for (size_t k = 0; k < out->conditions[i].term_count; k++) {
            const condition_term *term = &out->conditions[i].terms[k];
            out->real &= cimag(term->weight) == 0;
            if (term->along > eq->from && term->along < eq->to)
                inner[count++] = term->along;
        }
    qsort(inner, count, sizeof *inner, compare_doubles);
    const chain_options options = {.tolerance = smaller(eq->problem->tolerance, LOOSEST_TOLERANCE),
                                   .points = inner,
                                   .point_count = count,
                                   .everywhere = everywhere,
                                   .rows = count || everywhere ? eq->order : 1,
                                   .homogeneous = true};
    out->chain = chain_build(work, eq, &options);
    out->real &= out->chain && out->chain->real;
    return out->chain != NULL;
}
