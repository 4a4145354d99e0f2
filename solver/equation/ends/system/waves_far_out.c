#include "solver/equation/ends/system/waves_far_out.h"

#include "solver/equation/ends/ends.h"
#include "solver/equation/ends/tail.h"

static const double NEUTRAL = 1e-6;  /* a wave grows by less than this share of its wavenumber */
static const double NEAREST = 1e-30; /* to 0: room for any units */

/* One place stands for each octave, and each wave has two roots. */
bool system_half_waves(workspace *work, const equation *eq, int side, double *count)
{
    const tail t = tail_start(work, eq, side);
    *count = 0;
    const double horizon = tail_place(&t, end_horizon(eq, side));
    for (int octave = 0; ldexp(horizon, -octave) > larger(t.inner, NEAREST); octave++) {
        const double q = ldexp(horizon, -octave);
        cplx rates[MAX_STATES];
        const bool known = tail_rates(&t, q, rates);
        for (int j = 0; j < eq->order && known; j++)
            if (fabs(creal(rates[j])) < NEUTRAL * fabs(cimag(rates[j])))
                *count += fabs(cimag(rates[j])) * q * M_LN2 / (2 * M_PI);
    }
    return workspace_spend(work, 0);
}
