/* The one pass over a text that tells whether it needs translating, which is all that an ordinary formula
 * costs. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_SCAN_H
#define DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_SCAN_H

#include "solver/formula/syntax/names.h"
#include "solver/formula/syntax/notation/marks.h"

/* The marks of a text in plain characters. */
unsigned notation_marks(const vocabulary *names, const char *text);

#endif
