#include "solver/tasks/eigen/plane/rim.h"

#include "solver/tasks/eigen/spectrum.h"

cplx rim_point(box b, int i, int count)
{
    const int edge = 4 * i / count;
    const cplx from = box_corner(b, edge);
    return from + (box_corner(b, edge + 1) - from) * (4.0 * i / count - edge);
}

bool rim_read(determinant *d, box b, rim *out)
{
    workspace *work = d->work;
    const arena_mark mark = arena_here(&work->memory);
    d->budget--;
    for (int i = 0; i < RIM_POINTS; i++) {
        const equation *eq = equation_rebind(work, d->eq, rim_point(b, i, RIM_POINTS));
        for (int side = 0; side < 2; side++) {
            tail t;
            const bool defined = eq && tail_read(work, eq, side, SHEET_PROPER, &t);
            if (!(defined || trial_forgiven(work)) || !workspace_spend(work, 1))
                return false;
            out->squares[i][side] = defined ? t.square : NAN;
        }
        arena_release(&work->memory, mark);
    }
    return true;
}

bool rim_crosses(const rim *r, int side, double sign)
{
    for (int i = 0; i < RIM_POINTS; i++) {
        const cplx a = r->squares[i][side], b = r->squares[(i + 1) % RIM_POINTS][side];
        if ((cimag(a) < 0) != (cimag(b) < 0) &&
            sign * (creal(a) + creal(b - a) * cimag(a) / cimag(a - b)) >= 0)
            return true;
    }
    return false;
}

/* The real part of kappa is harmonic, so it is largest on the edge. */
bool rim_is_leaky(const rim *r, const sheet *sheets)
{
    bool leaky[2] = {true, true};
    for (int i = 0; i < RIM_POINTS; i++)
        for (int side = 0; side < 2; side++)
            leaky[side] &= creal(sheet_root(sheets[side], r->squares[i][side])) < 0;
    return leaky[0] || leaky[1];
}
