/* LaTeX's subscripts, accents and dots, which become a part of the name that they stand on. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_READ_SUBSCRIPTS_H
#define DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_READ_SUBSCRIPTS_H

#include "solver/formula/syntax/notation/read/reader.h"

/* Call it after each lexeme. k_{0} becomes k_0, \hat{u} becomes u_hat, and \dot{x} becomes x with a prime. */
void fold_into_name(reader *r);

#endif
