/* The words of a problem's formulas that have no meaning yet, each with the hints that surround it. The
 * parser must know the variable and the unknowns beforehand, since y(...) is a call and a(...) a product.
 * They are told from these hints. */
#ifndef DTMM_SOLVER_EQUATION_MODEL_READING_CENSUS_H
#define DTMM_SOLVER_EQUATION_MODEL_READING_CENSUS_H

#include "solver/formula/syntax/words.h"

enum {
    WORD_PRIMED = 1,    /* y', or dy/dx */
    WORD_IN_DIFF = 2,   /* diff(y, 2) */
    WORD_RAISED = 4,    /* y^(4) */
    WORD_OPERAND = 8,   /* within (p y)', or after an operator such as (D + 1) */
    WORD_STATES = 16,   /* in a formula that must hold the unknown */
    WORD_MAY_VARY = 32, /* in a formula that may hold the variable */
    WORD_DIFFERENTIATED = WORD_PRIMED | WORD_IN_DIFF
};

/* One occurrence. A word that has a meaning is listed too if it is differentiated, and so is a built-in
 * function that could be an unknown. */
typedef struct {
    slice text;
    slice argument; /* the t of y(t) */
    const origin *where;
    int position;
    unsigned marks;
    meaning_kind meaning;
} word;

typedef struct {
    workspace *work;
    const problem *problem;
    vocabulary *names;
    word *words;
    size_t count, capacity;
    slice by;    /* the t of the first d/dt or diff(y, t) */
    bool dotted; /* as in ẍ */
    bool has_derivative, has_integral, has_invalid_token;
    bool untranslated; /* the formulas are taken as they stand */

    /* One equation that seeks no eigenvalue is settled by a primed letter and the variable, and may be left
     * there. */
    bool may_stop, has_primed_letter, has_variable;
    enum { CENSUS_EMPTY, CENSUS_OF_EQUATIONS, CENSUS_OF_FUNCTIONS, CENSUS_OF_ALL } extent;
} census;

/* Goes on through the problem up to that extent. Most problems are settled by their equations. */
bool census_extend(census *c, int extent);

#endif
