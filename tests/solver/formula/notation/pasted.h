/* Jobs whose text has backslashes and line breaks, with a few names defined: see PASTED_NAMES. */
#ifndef DTMM_TESTS_SOLVER_FORMULA_NOTATION_PASTED_H
#define DTMM_TESTS_SOLVER_FORMULA_NOTATION_PASTED_H

#include "tests/solver/bound.h"

#define PASTED_NAMES                                                                                     \
    "`parameters`: {`k`: 2, `m`: 1.5, `omega`: 1.3, `a`: 0.4, `b`: 3, `n`: 2, `k_0`: 1.1, `hbar`: 0.9, " \
    "`gamma`: 0.2, "                                                                                     \
    "`L`: 2}"

typedef struct {
    char text[8192];
} json_text;

json_text as_json(const char *text); /* a string, with its quotes */

/* With samples at 1.4 and 2. */
json_t *solve_pasted(const char *text, const char *fields);

/* At x = 1.37. It may also call f(x) = 1 + x^2. */
cplx pasted_value(const char *formula);

#endif
