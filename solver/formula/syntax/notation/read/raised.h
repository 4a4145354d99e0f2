/* Exponents in Unicode's raised letters: e⁻²ᵗ is e^{-2t}. The language itself reads raised digits. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_READ_RAISED_H
#define DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_READ_RAISED_H

#include "solver/formula/syntax/notation/read/reader.h"

/* False unless raised characters come next. */
bool read_raised(reader *r);

#endif
