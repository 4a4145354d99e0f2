/* The functions and constants that every formula may use. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_BUILTINS_H
#define DTMM_SOLVER_FORMULA_SYNTAX_BUILTINS_H

#include "solver/formula/functions/elementary.h"
#include "solver/formula/syntax/slice.h"

/* How a built-in function is made from its operation f. */
typedef enum {
    RECIPE_PLAIN,         /* f(u) */
    RECIPE_RECIPROCAL,    /* 1 / f(u) */
    RECIPE_OF_RECIPROCAL, /* f(1 / u) */
    RECIPE_COT,
    RECIPE_LOG10,
    RECIPE_LOG2,
    RECIPE_ABS,
    RECIPE_SIGN,
    RECIPE_STEP,
    RECIPE_CEIL,
    RECIPE_DELTA,
    RECIPE_MOD, /* this and the following take several arguments */
    RECIPE_MIN,
    RECIPE_MAX,
    RECIPE_PIECEWISE,
    RECIPE_DIFF
} recipe;

typedef struct {
    const char *name;
    recipe recipe;
    operation op;
    bool
        yields; /* to any name of the problem's own, even before a bracket: `gamma(1 + x)` may be a product */
} builtin;

const builtin *builtin_function(slice name);
bool builtin_constant(slice name, cplx *out);

const builtin *builtin_at(size_t index); /* lists the functions; NULL past the last */

#endif
