#include "tests/solver/base/polynomials.h"

void polynomial_with_roots(int n, const cplx *k, cplx *a)
{
    long double complex exact[MAX_ORDER + 1] = {1};
    for (int i = 0; i < n; i++)
        for (int m = i + 1; m >= 0; m--)
            exact[m] = (m > 0 ? exact[m - 1] : 0) - k[i] * exact[m];
    for (int m = 0; m < n; m++)
        a[m] = (cplx)exact[m];
}

double root_mismatch(int n, const cplx *wanted, const cplx *found, const double *allowed)
{
    unsigned taken = 0;
    double worst = 0;
    for (int i = 0; i < n; i++) {
        int best = -1;
        for (int j = 0; j < n; j++)
            if (!(taken >> j & 1) && (best < 0 || cabs(found[j] - wanted[i]) < cabs(found[best] - wanted[i])))
                best = j;
        taken |= 1U << best;
        const double distance = cabs(found[best] - wanted[i]);
        if (distance != 0 && !(distance <= worst * allowed[i]))
            worst = distance / allowed[i];
    }
    return worst;
}
