/* From lexemes to the text of the language. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_WRITE_WRITE_H
#define DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_WRITE_WRITE_H

#include "solver/formula/syntax/notation/translator.h"

typedef struct {
    char *text;
    int *positions; /* as in a translation */
} written_text;

written_text write_language(translator *t, span all);

#endif
