/* Newton's dots as Unicode has them: ẍ is x''. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_READ_DOTS_H
#define DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_READ_DOTS_H

#include "solver/formula/syntax/notation/read/reader.h"

/* Reads a dotted letter with its subscript, as a name and primes. False if none comes next. */
bool read_dotted_letter(reader *r);

/* The length of the name that comes next, up to a letter whose dots are a derivative: the m of mẍ. */
int undotted_length(reader *r, slice name);

#endif
