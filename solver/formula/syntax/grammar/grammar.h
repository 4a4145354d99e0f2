/* The parser's state, and the rules that its files call in each other. It works by recursive descent:
 *     equation   = comparison ["=" comparison] ["at" [variable "="] sum]
 *     comparison = sum {("<" | ">" | ...) sum}
 *     sum        = product {("+" | "-") product}
 *     product    = factor {["*" | "/"] factor}
 *     factor     = signed [product, if `signed` is an operator such as (D + 1)]
 *     signed     = ("+" | "-") signed | postfix ["^" signed]
 *     postfix    = primary {primes | superscript | "!" | "°"} */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_GRAMMAR_GRAMMAR_H
#define DTMM_SOLVER_FORMULA_SYNTAX_GRAMMAR_GRAMMAR_H

#include "solver/formula/source.h"
#include "solver/formula/syntax/tree.h"
#include "solver/formula/syntax/words.h"

/* A power or a function whose last operand has no brackets, as in e^2 or sin x. A reader may take what comes
 * next for a part of that operand. */
typedef struct {
    const syntax *node;
    const char *before; /* tells which token comes next: where the lexer stands after it */
} loose_end;

typedef struct {
    workspace *work;
    const vocabulary *names;
    const origin *where;
    reading mode;
    lexer lexer;
    token token, previous;
    meaning meaning; /* of `token`, if that is a name; touching letters come one factor at a time */
    size_t depth, depth_limit;
    int brackets;
    bool in_bars;
    bool takes_point;         /* the bracket that opens next is that of an unknown in a condition */
    int comma_between_digits; /* the position of the last one, or -1 */
    loose_end loose_power, loose_call;
    syntax **mentions;
} parser;

#define REFUSE(p, at, ...) ((void)FORMULA_FAULT((p)->work, FAULT_INVALID, (p)->where, at, __VA_ARGS__), NULL)

/* cursor.c: reading tokens and making nodes. */
void advance(parser *p);
syntax *make(parser *p, syntax_kind kind, token at,
             syntax *first); /* `first` and its siblings: the children */
bool descend(parser *p);     /* the caller lowers `depth` again */
syntax *unexpected(parser *p, const char *wanted);
syntax *decimal_comma(parser *p, int position);
bool accept_variable_and(parser *p, int kind); /* the variable and a token of this kind, or nothing */

/* expression.c */
syntax *comparison(parser *p);
syntax *sum(parser *p);
syntax *signed_factor(parser *p);
syntax *bracketed(parser *p, bool list); /* what stands in the brackets that open here */
syntax *raise_to(parser *p, token at, syntax *base, syntax *exponent);

/* product.c */
syntax *product(parser *p);
syntax *unbracketed_argument(parser *p, const builtin *b);

/* primary.c */
syntax *primary(parser *p);

/* derivative.c. Each starts after the token that it is given. */
int primes(parser *p);
syntax *unknown(parser *p, token name, int order);
syntax *more_primes(parser *p, syntax *of); /* at a token of primes */
syntax *diff(parser *p, token name, syntax *arguments);
syntax *leibniz(parser *p, token t);
syntax *operator_d(parser *p, token t, int order);

static inline bool accept(parser *p, int kind)
{
    if (p->token.kind != kind)
        return false;
    advance(p);
    return true;
}

static inline syntax *wrap(parser *p, syntax_kind kind, token at, syntax *child)
{
    return child ? make(p, kind, at, child) : NULL;
}

/* Parses the next item of a list, whose link is the token `at`. */
static inline syntax *append(parser *p, syntax *last, int link, token at, syntax *(*item)(parser *))
{
    syntax *s = last->next = item(p);
    if (s) {
        s->link = link;
        s->link_position = at.position;
    }
    return s;
}

/* A list of one item is that item. */
static inline syntax *list(parser *p, syntax_kind kind, syntax *first, const syntax *last)
{
    if (!last)
        return NULL;
    return first == last ? first : make(p, kind, (token){.position = first->position}, first);
}

static inline bool is_number_token(token t)
{
    return t.kind == TOKEN_NUMBER || t.kind == TOKEN_IMAGINARY;
}

static inline bool starts_factor(const parser *p)
{
    const int kind = p->token.kind;
    return kind == '(' || is_number_token(p->token) || kind == TOKEN_NAME || kind == TOKEN_LEIBNIZ ||
           (kind == '|' && !p->in_bars);
}

static inline bool starts_power(const parser *p)
{
    return p->token.kind == '^' || p->token.kind == TOKEN_SUPERSCRIPT;
}

static inline bool is_at_name_of(const parser *p, meaning_kind kind)
{
    return p->token.kind == TOKEN_NAME && p->meaning.kind == kind;
}

static inline int capped_order(double order)
{
    const double cap = 1e6; /* far above any order that is accepted, and sums of two still fit in an int */
    return (int)smaller(order, cap);
}

#endif
