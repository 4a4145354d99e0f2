/* The account of errors. Whatever makes an answer inexact belongs to one of these sources.
 *
 * An error is entered in two places at once: in the error of the number that it spoils, from where it is
 * carried into the estimate, and under its source here, from where a warning learns the cause. */
#ifndef DTMM_SOLVER_BASE_ACCOUNT_H
#define DTMM_SOLVER_BASE_ACCOUNT_H

#include "solver/base/number.h"

typedef enum {
    SOURCE_PHASE,      /* one rounding of each coefficient, which is one of the whole phase or growth */
    SOURCE_NOISE,      /* the further rounding inside formulas and splines: cancellation */
    SOURCE_UNRESOLVED, /* what the nodes miss: the tail of a series, a faint pulse or ripple */
    SOURCE_PLACE,      /* the rounding of where a jump, a delta or an end lies */
    SOURCE_UNDERFLOW,  /* forcing that is too small for a double */
    SOURCE_END,        /* what is left out between an open end and its closure */
    ERROR_SOURCES
} error_source;

/* For each source, roughly the relative error that it makes in a solution where it arises. The conditioning
 * of the problem may amplify that, and the estimate includes the conditioning. */
typedef struct {
    double booked[ERROR_SOURCES];
} error_account;

static inline void account_add(error_account *a, const error_account *part)
{
    for (int source = 0; source < ERROR_SOURCES; source++)
        a->booked[source] += part->booked[source];
}

/* For an error of a whole pass along the path. A search makes many passes, and the worst stands for all. */
static inline void account_enter(error_account *a, error_source source, double relative_error)
{
    a->booked[source] = larger(relative_error, a->booked[source]);
}

/* Noise is a bound in which every rounding does its worst, and they seldom do. Where it is used as an error,
 * this share of it counts. That leaves a factor 2.5 within the 10 by which the true error may pass an
 * estimate. */
static const double LIKELY_NOISE_SHARE = 0.25;

#endif
