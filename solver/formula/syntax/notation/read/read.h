/* From a text of any notation to lexemes. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_READ_READ_H
#define DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_READ_READ_H

#include "solver/formula/syntax/notation/translator.h"

/* All that only sets type is gone from them, and a name has its Greek letters, accents and subscript. The
 * LEXEME_END after the last has the position of the text's end. */
lexeme *read_lexemes(translator *t, int *count);

#endif
