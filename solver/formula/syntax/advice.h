/* Guessing what was meant by a name that is not defined. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_ADVICE_H
#define DTMM_SOLVER_FORMULA_SYNTAX_ADVICE_H

#include "solver/formula/syntax/names.h"

typedef struct {
    char text[320];
} advice;

/* The likely cure for a word of a formula that means nothing. */
advice advise_on(workspace *work, const vocabulary *v, slice word, reading mode);

#endif
