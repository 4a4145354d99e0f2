/* What each name of a text is. This keeps a job's own D, I or Pi from being taken for another notation's. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_ROLES_H
#define DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_ROLES_H

#include "solver/formula/syntax/notation/translator.h"

/* Besides the vocabulary it heeds the text: a name is the job's own if the text differentiates or defines it.
 */
bool assign_roles(translator *t, lexeme *lexemes, int count);

name_role role_in_vocabulary(const vocabulary *names, slice name);

#endif
