/* Letters that are spelled by their names: LaTeX's \omega and Mathematica's \[Omega]. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_READ_LETTERS_H
#define DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_READ_LETTERS_H

#include "solver/formula/syntax/notation/read/reader.h"

/* The name for which a command such as omega, varphi or ell stands; empty if it is no letter. */
slice letter_of_command(reader *r, slice command);

void read_named_character(reader *r);

#endif
