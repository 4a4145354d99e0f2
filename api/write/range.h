/* The solver scales a result's entries by powers of two, so they may lie beyond the range of a double. This
 * turns each into a plain number, or into a mantissa and a power of ten. */
#ifndef DTMM_API_WRITE_RANGE_H
#define DTMM_API_WRITE_RANGE_H

#include "solver/result.h"

typedef enum { RANGE_WITHIN, RANGE_ABOVE, RANGE_BELOW, RANGE_ABSENT } entry_range;

/* Also gives the entry as a plain number: 0 below the range, and NaN above it or if there is none. Subnormal
 * numbers have lost digits, so they count as below. */
entry_range entry_plain(const quantity *q, size_t i, cplx *plain);

/* mantissa * 10^exp10, with a whole exp10 and a modulus in [1, 10) or 0. */
typedef struct {
    cplx mantissa;
    double exp10;
} scientific;

/* Within a few roundings for every exponent up to 2^53. Beyond that the exponent itself is rounded. */
scientific scientific_of(scaled z);

#endif
