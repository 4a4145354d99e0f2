/* Turns resolved nodes into a program: straight-line code for one way that the switches stand. */
#ifndef DTMM_SOLVER_EQUATION_PATH_EMIT_H
#define DTMM_SOLVER_EQUATION_PATH_EMIT_H

#include "solver/equation/path/resolver_state.h"

/* Writes the code of a resolved node and what it needs, after r->count instructions; gives its register. */
int emit_root(resolver *r, int id);
void emit_anew(resolver *r);
bool emit_program(resolver *r, int_list roots, branch *out);

/* A program from another resolver, for this one to share if it comes to the same. */
void resolver_offer(resolver *r, const program *p);

#endif
