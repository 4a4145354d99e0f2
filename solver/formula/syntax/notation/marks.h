/* What a text shows of the notation that it is written in. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_MARKS_H
#define DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_MARKS_H

enum {
    MARK_SUSPECT = 1 << 0, /* there may be something to translate */
    MARK_FOREIGN = 1 << 1, /* it is not one formula of the language, whatever its names mean */
    MARK_LATEX = 1 << 2,
    MARK_MATHEMATICA = 1 << 3,
    MARK_MATLAB = 1 << 4,
    MARK_MAPLE = 1 << 5,

    /* Of a single name, for the prefix that it had. */
    MARK_LIBRARY = 1 << 6,
    MARK_NUMPY = 1 << 7,
    MARK_SYMPY = 1 << 8
};

#endif
