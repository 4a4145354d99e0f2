/* From the text of a formula to its syntax tree. The grammar is in grammar/grammar.h. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_PARSER_H
#define DTMM_SOLVER_FORMULA_SYNTAX_PARSER_H

#include "solver/formula/source.h"
#include "solver/formula/syntax/tree.h"

/* Not a built-in function, so that any name of the problem's own hides it. */
static inline bool is_integral(slice name)
{
    return slice_equal(name, slice_of("integral"));
}

/* Every parameter and function in the tree is put at the front of the list *mentions. */
syntax *syntax_parse(workspace *work, const vocabulary *names, const problem_limits *limits,
                     const value *source, reading mode, syntax **mentions);

/* Sets names->unknown to the name that an equation differentiates, or that a condition calls. */
bool find_unknown(workspace *work, vocabulary *names, const value *source, reading mode);

/* Sets names->unknowns to the names that these equations differentiate, in the order in which they do. */
bool find_unknowns(workspace *work, vocabulary *names, value_list equations);

const char *syntax_latex(workspace *work, const syntax *tree, bool as_factor);
const char *name_latex(workspace *work, slice name, int derivatives);

#endif
