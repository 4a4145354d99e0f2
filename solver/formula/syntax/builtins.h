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
    RECIPE_CBRT,
    RECIPE_FACTORIAL,
    RECIPE_RADIANS,
    RECIPE_OF_CONSTANT, /* f(u), where u depends neither on the variable nor on the eigenvalue */
    RECIPE_CONJUGATE,
    RECIPE_MOD, /* this and the following may take several arguments */
    RECIPE_LOG, /* with a base or without */
    RECIPE_POW,
    RECIPE_BESSEL, /* the order comes first */
    RECIPE_MIN,
    RECIPE_MAX,
    RECIPE_PIECEWISE,
    RECIPE_DIFF
} recipe;

typedef struct {
    const char *name;
    recipe recipe;
    operation op;
    /* It gives way to any name of the problem's own, even before a bracket: `gamma(1 + x)` may be a product.
     */
    bool yields;
} builtin;

const builtin *builtin_function(slice name);
bool builtin_constant(slice name, cplx *out);

/* What a function needs instead of `count` arguments, to follow the word "takes"; NULL if they will do. */
const char *builtin_arguments_wanted(const builtin *b, size_t count);

const builtin *builtin_at(size_t index); /* lists the functions; NULL past the last */

#endif
