/* The functions of other notations, and how the language spells each. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_FUNCTIONS_H
#define DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_FUNCTIONS_H

#include "solver/formula/syntax/builtins.h"

typedef enum {
    CALL_BY_FORM,
    CALL_DERIVATIVE,   /* diff(f, x$2), Derivative(f, (x, 2)), Derivative[2][y][x] */
    CALL_D,            /* D[f, {x, 2}], D(y)(0) */
    CALL_PAIRS,        /* Piecewise((value, test), ...), Piecewise[{{value, test}, ...}, otherwise] */
    CALL_TESTS_FIRST,  /* piecewise(test, value, test, value) */
    CALL_SUBSTITUTION, /* subs(f, x, 0), eval(f, x = 0) */
    CALL_SOLVER        /* DSolve[equations, y, x] */
} call_kind;

enum { ANY_COUNT = -1 };

typedef struct {
    const char *name;
    int count;        /* of arguments */
    const char *form; /* as put_form takes it */
    unsigned marks;   /* it applies only where one of these does; 0 for everywhere */
    call_kind kind;
} foreign_function;

/* The next entry with this name, from the first if `after` is NULL. */
const foreign_function *next_foreign_function(slice name, const foreign_function *after);

/* The built-in function that a name such as Sin, ArcTanh or BesselJ is but for its capitals; NULL if none. */
const builtin *capitalised_function(slice name);

bool is_foreign_function(slice name); /* of either sort */

#endif
