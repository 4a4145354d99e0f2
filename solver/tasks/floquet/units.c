#include "solver/tasks/floquet/units.h"

#include <lapacke.h>

/* Where on a panel the matrix is read: off the centre, at which a coupling often vanishes. */
static const double OFF_CENTRE = 0.382;

static void add_sizes(int n, const cplx *matrix, double weight, double *sizes)
{
    for (int k = 0; k < n * n; k++)
        sizes[k] = smaller(sizes[k] + weight * norm1(matrix[k]), DBL_MAX / MAX_STATES);
}

bool units_find(workspace *work, const chain *c, const propagator *period, double *units)
{
    const int n = c->order;
    const equation homogeneous = equation_homogeneous(c->equation);
    cplx *matrix = workspace_take(work, n + 1, n * sizeof *matrix);
    double *sizes = workspace_take_zeros(work, n + 1, n * sizeof *sizes);
    if (!matrix || !sizes)
        return false;
    add_sizes(n, period->exit, 1, sizes);
    for (const panel *p = c->panels; p < c->panels + c->count; p++) {
        const double width = p->to - p->from;
        if (p->kind == PANEL_JUMP)
            add_sizes(n, p->right, 1, sizes);
        else if (equation_matrix_at(&homogeneous, p->piece, p->from + OFF_CENTRE * width, matrix, NULL))
            add_sizes(n, matrix, width, sizes);
        if (!workspace_spend(work, 0.01 * n * n))
            return false;
    }
    lapack_int low, high;
    LAPACKE_dgebal_work(LAPACK_COL_MAJOR, 'S', n, sizes, n, &low, &high, units);
    return true;
}

void units_of_modes(int n, const panel *p, const double *units, double *sizes)
{
    for (int j = 0; j < n; j++) {
        double size = 0;
        for (int row = 0; row < n; row++)
            size = larger(size, norm1(p->left[row + n * j]) / units[row]);
        sizes[j] = isnormal(size) ? ldexp(1, ilogb(size)) : 1;
    }
}
