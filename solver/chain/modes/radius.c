/* A cheap bound on the roots of a sampled equation, which decides whether a panel is slow. */
#include "solver/chain/modes/slow.h"

/* x^(1/k) to within 6 per cent, by dividing the exponent. */
static double rough_root(double x, int k)
{
    union {
        double number;
        int64_t bits;
    } view = {x};
    const double one = 0x3ffp52;
    view.bits = (int64_t)(((double)view.bits - one) / k + one);
    return view.number;
}

double root_radius(const nodal_equation *e)
{
    const int n = e->order;
    if (n == 1)
        return e->size[0];
    if (n == 2)
        return e->size[1] / 2 + sqrt(e->size[1] * e->size[1] / 4 + e->size[0]);
    double radius = 0;
    for (int m = 0; m < n; m++)
        if (e->size[m] > 0)
            radius = larger(radius, rough_root(e->size[m], n - m));
    if (radius == 0)
        return 0;
    /* The answer is between that and twice that. Newton's method on the logarithms closes in from below. */
    for (int pass = 0; pass < 3; pass++) {
        double sum = 0, slope = 0;
        for (int m = 0; m < n; m++) {
            sum = (sum + e->size[m]) / radius;
            slope = (slope + (n - m) * e->size[m]) / radius;
        }
        const double step = 2 * (sum - 1) / (sum + 1) * sum / slope;
        radius *= 1 + step;
        if (fabs(step) < 0.05) /* as close as rough_root */
            break;
    }
    return radius;
}
