/* The unknown, and all the ways to write a derivative. */
#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/grammar/grammar.h"

int primes(parser *p)
{
    return accept(p, TOKEN_PRIMES) ? capped_order(p->previous.number) : 0;
}

static int raised_order(parser *p)
{
    const double order = p->token.kind == '^' ? lexer_raised_order(&p->lexer) : 0;
    if (order > 0)
        advance(p);
    return capped_order(order);
}

/* In a condition y(x) is the same as y: the point follows after `at`. */
static syntax *unknown_argument(parser *p, syntax *s)
{
    if (p->token.kind != '(')
        return s;
    if (p->mode == READ_CONDITION) {
        parser ahead = *p;
        advance(&ahead);
        if (accept_variable_and(&ahead, ')')) {
            *p = ahead;
            return s;
        }
        p->takes_point = true;
    }
    s->first = bracketed(p, false);
    return s->first ? s : NULL;
}

syntax *unknown(parser *p, token name, int order)
{
    syntax *s = make(p, SYNTAX_UNKNOWN, name, NULL);
    if (!s)
        return NULL;
    s->order = order + primes(p);
    if (s->order == 0)
        s->order = raised_order(p);
    return unknown_argument(p, s);
}

static syntax *derivative(parser *p, token at, syntax *of, int order)
{
    syntax *s = wrap(p, SYNTAX_DERIVATIVE, at, of);
    if (s)
        s->order = order;
    return s;
}

syntax *more_primes(parser *p, syntax *of)
{
    const token t = p->token;
    if (of->kind < SYNTAX_UNKNOWN)
        return REFUSE(
            p, t.position,
            "`%.*s` is not the unknown, a function or a group in brackets, so it cannot take a prime.",
            QUOTED(of->text));
    if (of->kind != SYNTAX_UNKNOWN || of->first)
        return descend(p) ? derivative(p, t, of, primes(p)) : NULL;
    of->order = capped_order(of->order + primes(p)); /* y' ' */
    return unknown_argument(p, of);
}

/* diff(f), diff(f, n), diff(f, x), diff(f, x, x) or diff(f, x, n) */
syntax *diff(parser *p, token name, syntax *arguments)
{
    syntax *of = arguments, *count = of->next;
    int variables = 0;
    for (; count && count->kind == SYNTAX_VARIABLE; count = count->next)
        variables++;
    if (count && (count->next || variables > 1))
        return REFUSE(p, name.position, "Write a derivative as diff(y, 2): a formula and an order.");
    const double literal = !count                         ? larger(variables, 1)
                           : count->kind == SYNTAX_NUMBER ? creal(count->number)
                                                          : -1;
    const bool whole = literal >= 1 && literal == floor(literal);
    of->next = whole ? NULL : count;
    if (!whole || of->kind != SYNTAX_UNKNOWN || of->first)
        return derivative(p, name, of, whole ? capped_order(literal) : 0);
    of->order = capped_order(of->order + literal);
    return unknown_argument(p, of);
}

/* What follows d/dx or D. A bracket is differentiated at once, and so is the unknown. Anything else is left
 * to the product, with the derivative as an operator. */
static syntax *after_operator(parser *p, token at, int order)
{
    if (is_at_name_of(p, MEANS_UNKNOWN)) {
        order = capped_order(order + p->meaning.order);
        advance(p);
        syntax *s = unknown(p, p->previous, order);
        if (s)
            s->unbracketed = true;
        return s;
    }
    syntax *group = NULL;
    if (p->token.kind == '(') {
        group = wrap(p, SYNTAX_GROUP, at, bracketed(p, false));
        if (!group || !group->operates)
            return derivative(p, at, group, order);
    }
    at.text = p->names->variable;
    syntax *s = make(p, SYNTAX_OPERATOR, at, NULL);
    if (!s)
        return NULL;
    s->order = order;
    s->next = group;
    return group ? make(p, SYNTAX_APPLICATION, at, s) : s;
}

/* The name above the line is read as if it stood after d/dx. */
static bool push_back_name(parser *p, token t)
{
    p->meaning = word_meaning(p->work, p->names, t.text, p->mode);
    p->meaning.kind = p->meaning.length == t.text.length ? p->meaning.kind : MEANS_NOTHING;
    p->token.kind = TOKEN_NAME;
    p->token.text = p->meaning.kind ? p->meaning.name : t.text;
    return p->meaning.kind == MEANS_UNKNOWN;
}

syntax *leibniz(parser *p, token t)
{
    const int order = capped_order(t.number);
    if (!slice_equal(t.by, p->names->variable) && !same_symbol(t.by, p->names->variable))
        return REFUSE(
            p, t.position,
            "This is a derivative by `%.*s`, but the variable is `%.*s`. Set `variable`, and use that one "
            "throughout.",
            QUOTED(t.by), QUOTED(p->names->variable));
    if (t.text.length == 0)
        advance(p);
    else if (!push_back_name(p, t))
        return derivative(p, t, primary(p), order);
    return after_operator(p, t, order);
}

/* D^2 y is the second derivative of y. Any other power is left to signed_factor. */
syntax *operator_d(parser *p, token t, int order)
{
    lexer ahead = p->lexer;
    const token power = p->token.kind == '^' ? lexer_next(&ahead) : p->token;
    const bool whole = power.number >= 1 && power.number == floor(power.number);
    if (starts_power(p) && whole && (power.kind == TOKEN_NUMBER || power.kind == TOKEN_SUPERSCRIPT)) {
        order = capped_order(order * power.number);
        p->lexer = ahead;
        advance(p);
    }
    return after_operator(p, t, order);
}
