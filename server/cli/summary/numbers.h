/* The numbers of a parsed answer, real or complex and of any rank, and their text to as many digits as their
 * error leaves. */
#ifndef DTMM_SERVER_CLI_SUMMARY_NUMBERS_H
#define DTMM_SERVER_CLI_SUMMARY_NUMBERS_H

#include "solver/base/number.h"

#include <jansson.h>

/* Borrows nested lists of one shape. `im` and `exp10` may be NULL, and `re` may also be a boolean or text. */
typedef struct {
    const json_t *re, *im, *exp10;
} numbers;

numbers numbers_of(const json_t *field);
numbers numbers_at(numbers list, size_t index);
int numbers_rank(numbers n);

/* The log10 of the largest modulus, since the modulus itself may not fit a double. -INFINITY for none. */
double numbers_log10(numbers n);

/* One entry, divided by 10^shift. NaN if it does not exist, and 1 or 0 for a boolean. */
cplx numbers_value(numbers entry, double shift);

typedef struct {
    char text[72];
} cell;

cell cell_format(const char *format, ...) __attribute__((format(printf, 1, 2))); /* cuts what is too long */

/* One entry, without the digits below its absolute error, which is given as a log10. If that leaves none, the
 * text is rough and starts with a tilde. */
cell numbers_text(numbers entry, double error_log10);

/* One entry that has no error, such as a place or a swept value. */
static inline cell numbers_exact(numbers entry)
{
    return numbers_text(entry, -INFINITY);
}

#endif
