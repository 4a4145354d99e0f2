/* Guessing what was meant by a name that is not defined. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_ADVICE_H
#define DTMM_SOLVER_FORMULA_SYNTAX_ADVICE_H

#include "solver/formula/syntax/names.h"

/* Writes the likely cure for a name that means nothing. `called`: a bracket follows it. */
void vocabulary_advise(const vocabulary *v, slice name, bool called, char *advice, size_t room);

#endif
