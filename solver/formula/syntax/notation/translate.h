/* From other notations to the one language: LaTeX, Mathematica, SymPy, MATLAB and Maple. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_TRANSLATE_H
#define DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_TRANSLATE_H

#include "solver/formula/syntax/names.h"

typedef struct {
    const char *text; /* in plain characters: see typography.h */

    /* For each character of `text`, and for its end, the position in the user's text that it came from. NULL
     * if nothing has moved. */
    const int *positions;
    bool dotted; /* a derivative was written with dots, which hints that the variable is time */
} translation;

/* Text that the language can read as it stands is left as it is. `names` may still lack the variable and the
 * unknowns. A refusal has its position in `text`. */
bool translate(workspace *work, const vocabulary *names, const char *text, const origin *where,
               translation *out);

#endif
