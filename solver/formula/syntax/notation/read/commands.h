/* LaTeX's commands, environments and special characters. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_READ_COMMANDS_H
#define DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_READ_COMMANDS_H

#include "solver/formula/syntax/notation/read/reader.h"

/* False if none of these comes next. */
bool read_latex(reader *r);

#endif
