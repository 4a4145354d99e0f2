/* From the text of a formula to its syntax tree. The grammar is in grammar/grammar.h. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_PARSER_H
#define DTMM_SOLVER_FORMULA_SYNTAX_PARSER_H

#include "solver/formula/source.h"
#include "solver/formula/syntax/notation/translate.h"
#include "solver/formula/syntax/tree.h"

enum { DEEPEST_FORMULA = 1000 }; /* what the stack bears, whatever the limit is set to */

/* The text of a value in the one language, unless it is too long. */
bool formula_text(workspace *work, const vocabulary *names, const problem_limits *limits, const value *source,
                  translation *out);

/* Every parameter and function in the tree is put at the front of the list *mentions. */
syntax *syntax_parse(workspace *work, const vocabulary *names, const problem_limits *limits,
                     const value *source, reading mode, syntax **mentions);

const char *syntax_latex(workspace *work, const syntax *tree, bool as_factor);
const char *name_latex(workspace *work, slice name, int derivatives);

#endif
