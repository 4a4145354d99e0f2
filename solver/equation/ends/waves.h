/* The two waves of an equation of order 2 at an open end, for scattering. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_WAVES_H
#define DTMM_SOLVER_EQUATION_ENDS_WAVES_H

#include "solver/base/scaled.h"
#include "solver/equation/equation.h"
#include "solver/formula/functions/noise.h"

typedef struct {
    enum {
        NO_WAVES,
        PLANE_WAVES,  /* exp(+-i (kx - eta log 2k|x|)), times any power of |x| that both share */
        HORIZON_WAVES /* exp(+-iks), where s is the logarithm of the distance and rises with x */
    } kind;
    estimate square; /* of k */
    cplx k;          /* with no negative real part */
    cplx p;          /* of (p y')' */

    /* Solutions that are multiples of the waves with k and with -k, as states at the closure. */
    estimate states[4];
    cplx exponents[2];   /* at a horizon: each of those solutions begins with t to this power */
    scaled multiples[2]; /* wave = multiple x solution */
    double multiple_error;
} end_waves;

bool end_waves_read(workspace *work, const equation *closed, int side, end_waves *out);

/* The same for each unknown of a system, as if nothing coupled it. At infinity the couplings are negligible
 * at the closure; for a horizon, see system/horizon.h. A channel that is closed at infinity has no waves, but
 * its square and, as its first state, the solution that decays. At an end without any waves that travel, all
 * have NO_WAVES and nothing else. */
bool end_channel_waves_read(workspace *work, const equation *closed, int side, end_waves *out);

#endif
