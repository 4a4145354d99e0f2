/* Names that are written out, and the prefixes of libraries before them. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_READ_WORDS_H
#define DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_READ_WORDS_H

#include "solver/formula/syntax/notation/read/reader.h"

/* False if no name comes next. */
bool read_word(reader *r);

#endif
