/* The built-in functions as nodes, from the nodes of their arguments. Faults are placed at graph.source. */
#ifndef DTMM_SOLVER_FORMULA_ALGEBRA_RECIPES_H
#define DTMM_SOLVER_FORMULA_ALGEBRA_RECIPES_H

#include "solver/formula/algebra/graph.h"
#include "solver/formula/syntax/builtins.h"

/* Any function of one argument but delta. */
int recipe_of_one(graph *g, const builtin *b, int u);

/* The arguments are in the order in which they are written. min and max take further ones one by one. */
int recipe_of_two(graph *g, const builtin *b, int first, int second);

#endif
