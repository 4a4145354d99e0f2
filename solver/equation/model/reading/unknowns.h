/* Which names are the unknowns: those that the equations differentiate. */
#ifndef DTMM_SOLVER_EQUATION_MODEL_READING_UNKNOWNS_H
#define DTMM_SOLVER_EQUATION_MODEL_READING_UNKNOWNS_H

#include "solver/equation/model/reading/census.h"

/* The letters that are taken for the variable when nothing else tells, the likeliest first. */
#define USUAL_VARIABLES "xtrz"

static inline bool is_usual_variable(slice name)
{
    return name.length == 1 && strchr(USUAL_VARIABLES, *name.start);
}

/* Enters them in c->names, for a system in the order in which they appear. Also enters the variable, if an
 * index tells it, as that of u_tt does. */
bool find_unknowns(census *c);

/* Whether every word but x is an unknown as it stands. Then none is taken apart, whatever it looks like, with
 * the one exception of a name and y: xy' is x y'. */
bool all_words_are_unknowns(const census *c);

/* The x of mx: the last symbol of a word whose other letters are known factors. Empty if there is none. */
slice symbol_after_factors(const census *c, slice text);

#endif
