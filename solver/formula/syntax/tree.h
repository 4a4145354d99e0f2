/* The syntax tree of a formula. Sums and products are lists, so a tree is no deeper than its brackets. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_TREE_H
#define DTMM_SOLVER_FORMULA_SYNTAX_TREE_H

#include "solver/formula/syntax/lexer.h"

typedef enum {
    SYNTAX_NUMBER,
    SYNTAX_CONSTANT,
    SYNTAX_VARIABLE,
    SYNTAX_PARAMETER,
    SYNTAX_UNKNOWN,     /* differentiated `order` times; a child is its argument */
    SYNTAX_FUNCTION,    /* the problem's own, differentiated `order` times */
    SYNTAX_BUILTIN,     /* the children are the arguments */
    SYNTAX_GROUP,       /* in brackets */
    SYNTAX_INTEGRAL,    /* the children are the integrand and the two limits; its text is the variable */
    SYNTAX_DERIVATIVE,  /* `order` times, or as often as a second child says */
    SYNTAX_OPERATOR,    /* d/dx or D, `order` times, with nothing yet to act on; its text is the variable */
    SYNTAX_APPLICATION, /* an operator such as (D + 1), and what it acts on */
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
    bool holds_unknown, holds_variable; /* here or further down; an integral counts as an unknown */
    bool operates;                      /* it holds a SYNTAX_OPERATOR that still waits for its operand */
    bool touches;                       /* the sibling before, with no sign and no space between */
    bool unbracketed;                   /* a function as in `sin x` or `V y`, or a derivative as in dy/dx */
    slice text;
    cplx number;
    const definition *definition;
    const builtin *builtin;
    struct syntax *first, *next;
    struct syntax *next_mention;
} syntax;

#endif
