#include "solver/equation/ends/outgoing.h"

#include "solver/base/roots.h"
#include "solver/equation/compiled.h"

/* A difference of squares below this share of them is rounding. */
static const double NO_CHANGE = 1e-12;

outgoing_wave outgoing_decide(double at, double step, const cplx squares[3], bool backward)
{
    const cplx wavenumber = csqrt(-squares[1]);
    outgoing_wave o = {at, backward ? -I * wavenumber : I * wavenumber, 0, {0}};
    const double size = norm1(squares[0]) + norm1(squares[2]);
    const cplx bend = (squares[0] + squares[2]) / 2 - squares[1], slope = (squares[2] - squares[0]) / 2;
    if (norm1(bend) > NO_CHANGE * size) {
        o.zero_count = roots_find(2, (cplx[]){squares[1] / bend, slope / bend}, false, o.zeros) ? 2 : 0;
    } else if (norm1(slope) > NO_CHANGE * size) {
        o.zero_count = 1;
        o.zeros[0] = -squares[1] / slope;
    }
    for (int k = 0; k < o.zero_count; k++)
        o.zeros[k] = at + step * o.zeros[k];
    return o;
}

/* Along a straight line, each factor turns by less than pi. */
cplx outgoing_continued(const outgoing_wave *o, cplx eigenvalue)
{
    cplx rate = o->rate;
    for (int k = 0; k < o->zero_count; k++)
        rate *= csqrt((eigenvalue - o->zeros[k]) / (o->at - o->zeros[k]));
    return rate;
}

bool outgoing_vanishes(const outgoing_wave *o, cplx eigenvalue, double distance)
{
    static const double DOUBLE_ROOT = 1e-6; /* rounding splits one by about this share of its distance */
    for (int k = 0; k < o->zero_count; k++)
        if (cabs(eigenvalue - o->zeros[k]) <=
            distance + DOUBLE_ROOT * (o->zero_count - 1) * cabs(o->at - o->zeros[k]))
            return true;
    return false;
}

cplx outgoing_rate(const equation *eq, int side, cplx square)
{
    const cplx root = csqrt(square);
    const cplx guide = outgoing_continued(eq->ends[side].outgoing, eq->state->bindings.inputs[MAX_SWEPT]);
    return creal(root * conj(guide)) < 0 ? -root : root;
}
