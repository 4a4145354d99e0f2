/* From tokens to a syntax tree. Sums and products are lists, so a tree is no deeper than its brackets. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_PARSER_H
#define DTMM_SOLVER_FORMULA_SYNTAX_PARSER_H

#include "solver/formula/source.h"
#include "solver/formula/syntax/lexer.h"

typedef enum {
    SYNTAX_NUMBER,
    SYNTAX_CONSTANT,
    SYNTAX_VARIABLE,
    SYNTAX_PARAMETER,
    SYNTAX_UNKNOWN,    /* differentiated `order` times; a child is its argument */
    SYNTAX_FUNCTION,   /* the problem's own, differentiated `order` times */
    SYNTAX_BUILTIN,    /* the children are the arguments */
    SYNTAX_GROUP,      /* in brackets */
    SYNTAX_INTEGRAL,   /* the children are the integrand and the two limits; its text is the variable */
    SYNTAX_DERIVATIVE, /* `order` times, or as often as a second child says */
    SYNTAX_NEGATIVE,
    SYNTAX_POWER,
    SYNTAX_PRODUCT, /* this and the following join their children by `link` */
    SYNTAX_SUM,
    SYNTAX_COMPARISON,
    SYNTAX_EQUATION
} syntax_kind;

enum { LINK_IMPLIED = ' ' };

typedef struct syntax {
    syntax_kind kind;
    int position;
    int link, link_position; /* the token kind that joins it to the sibling before */
    int order;
    slice text;
    cplx number;
    const definition *definition;
    const builtin *builtin;
    struct syntax *first, *next;
    struct syntax *next_mention;
} syntax;

typedef enum {
    READ_CONSTANT,
    READ_PLACE,   /* a constant, or infinity */
    READ_FORMULA, /* may use the variable */
    READ_EQUATION,
    READ_CONDITION
} reading;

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
