#include "solver/tasks/eigen/complex_plane/branch_cut.h"

bool perimeter_read(determinant *d, box b, perimeter *out)
{
    workspace *work = d->work;
    const arena_mark mark = arena_here(&work->memory);
    d->budget--;
    for (int i = 0; i < PERIMETER_POINTS; i++) {
        const equation *eq = equation_rebind(work, d->eq, perimeter_point(b, i, PERIMETER_POINTS));
        for (int side = 0; side < 2; side++) {
            outer_medium medium;
            medium.square = 1;
            const bool defined =
                eq && (!decays_outside(eq, side) || outer_medium_read(work, eq, side, SHEET_PROPER, &medium));
            if (!(defined || eigenvalue_forgiven(work)) || !workspace_spend(work, 1))
                return false;
            out->squares[i][side] = defined ? medium.square : NAN;
        }
        arena_release(&work->memory, mark);
    }
    return true;
}

bool perimeter_crosses(const perimeter *r, int side, double sign)
{
    for (int i = 0; i < PERIMETER_POINTS; i++) {
        const cplx a = r->squares[i][side], b = r->squares[(i + 1) % PERIMETER_POINTS][side];
        if ((cimag(a) < 0) != (cimag(b) < 0) &&
            sign * (creal(a) + creal(b - a) * cimag(a) / cimag(a - b)) >= 0)
            return true;
    }
    return false;
}

/* The real part of kappa is harmonic, so it is largest on the edge. */
bool perimeter_is_leaky(const perimeter *r, const sheet *sheets)
{
    bool leaky[2] = {true, true};
    for (int i = 0; i < PERIMETER_POINTS; i++)
        for (int side = 0; side < 2; side++)
            leaky[side] &= creal(sheet_root(sheets[side], r->squares[i][side])) < 0;
    return leaky[0] || leaky[1];
}
