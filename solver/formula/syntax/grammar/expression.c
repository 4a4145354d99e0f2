/* Brackets, powers, sums and comparisons. */
#include "solver/formula/syntax/grammar/grammar.h"

syntax *bracketed(parser *p, bool list)
{
    const token open = p->token;
    const int closer = open.kind == '|' ? '|' : ')';
    const bool in_bars = p->in_bars;
    if (!descend(p))
        return NULL;
    p->in_bars = closer == '|';
    p->brackets++;
    advance(p);
    if (p->takes_point) /* y(x = 0) */
        accept_variable_and(p, '=');
    p->takes_point = false;
    syntax *first = comparison(p), *last = first;
    while (last && list && accept(p, ','))
        last = last->next = comparison(p);
    if (!last)
        return NULL;
    if (p->token.kind == TOKEN_END || p->token.kind == '=')
        return REFUSE(p, open.position, "This `%c` is not closed%s.", *open.text.start,
                      p->token.kind == '=' ? " before the `=`. To compare, write ==" : "");
    const char opener = *open.text.start;
    if (p->token.kind == ')' && closer == ')' && *p->token.text.start != strchr("()[]{}", opener)[1])
        return REFUSE(p, p->token.position, "`%c` closes a `%c`. Make the brackets match.",
                      *p->token.text.start, opener);
    if (p->token.kind != closer)
        return unexpected(p, "a closing bracket");
    p->brackets--;
    p->depth--;
    p->in_bars = in_bars;
    advance(p);
    return first;
}

syntax *raise_to(parser *p, token at, syntax *base, syntax *exponent)
{
    if (!base || !exponent)
        return NULL;
    base->next = exponent;
    syntax *s = make(p, SYNTAX_POWER, at, base);
    if (!s || !s->operates)
        return s;
    const syntax *count = exponent->kind == SYNTAX_GROUP ? exponent->first : exponent;
    const double times = count->kind == SYNTAX_NUMBER ? creal(count->number) : 0;
    if (times < 1 || times != floor(times))
        return REFUSE(p, at.position, "A derivative can be raised only to a whole number, as in (D + 1)^2.");
    s->order = capped_order(times);
    return s;
}

/* n! and 30° are calls. */
static syntax *marked(parser *p, syntax *of)
{
    const token t = p->token;
    advance(p);
    if (t.kind == '!' && p->token.kind == '!')
        return REFUSE(p, t.position, "The double factorial is not known. Write out its product, or (n!)!.");
    syntax *s = make(p, SYNTAX_BUILTIN, t, of);
    if (s) {
        s->text = slice_of(t.kind == '!' ? "!" : "°");
        s->builtin = builtin_function(slice_of(t.kind == '!' ? "factorial" : "radians"));
    }
    return s;
}

static syntax *superscript(parser *p, syntax *base)
{
    token t = p->token;
    advance(p);
    t.text.length = 0;
    return raise_to(p, t, base, make(p, SYNTAX_NUMBER, t, NULL));
}

static syntax *postfix(parser *p)
{
    const size_t depth = p->depth;
    syntax *s = primary(p);
    while (s) {
        const int kind = p->token.kind;
        if (kind == TOKEN_PRIMES)
            s = more_primes(p, s);
        else if (kind == TOKEN_SUPERSCRIPT)
            s = descend(p) ? superscript(p, s) : NULL;
        else if (kind == '!' || kind == TOKEN_DEGREE)
            s = descend(p) ? marked(p, s) : NULL;
        else
            break;
    }
    p->depth = depth;
    return s;
}

static syntax *inner_factor(parser *p)
{
    syntax *s = descend(p) ? signed_factor(p) : NULL;
    p->depth--;
    return s;
}

/* In n^2(x), where n is a function, the bracket is its argument and no factor. */
static syntax *argument_after_power(parser *p, syntax *power)
{
    const syntax *base = power->first;
    const int position = p->token.position;
    const syntax *argument = bracketed(p, false);
    if (!argument || argument->kind == SYNTAX_VARIABLE)
        return argument ? power : NULL;
    return REFUSE(
        p, position,
        "It is ambiguous whether this is the argument of `%.*s` or a factor. Put the power after the "
        "argument, or write *.",
        QUOTED(base->text));
}

syntax *signed_factor(parser *p)
{
    const token sign = p->token;
    if (accept(p, '+'))
        return inner_factor(p);
    if (accept(p, '-'))
        return wrap(p, SYNTAX_NEGATIVE, sign, inner_factor(p));
    syntax *s = postfix(p);
    const token caret = p->token;
    if (s && accept(p, '^')) {
        s = raise_to(p, caret, s, inner_factor(p));
        if (s && s->first->next->kind != SYNTAX_GROUP)
            p->loose_power = (loose_end){s, p->lexer.next};
    }
    const bool bare_function =
        s && s->kind == SYNTAX_POWER && s->first->kind == SYNTAX_FUNCTION && s->first->unbracketed;
    return bare_function && p->token.kind == '(' ? argument_after_power(p, s) : s;
}

syntax *sum(parser *p)
{
    syntax *first = product(p), *last = first;
    while (last && (accept(p, '+') || accept(p, '-')))
        last = append(p, last, p->previous.kind, p->previous, product);
    return list(p, SYNTAX_SUM, first, last);
}

/* Inside brackets == compares; outside it is the equation's own sign. */
static bool compares(const parser *p)
{
    const int kind = p->token.kind;
    return kind == '<' || kind == '>' || kind == TOKEN_AT_MOST || kind == TOKEN_AT_LEAST ||
           kind == TOKEN_UNEQUAL || (kind == '=' && p->token.text.length == 2 && p->brackets > 0);
}

syntax *comparison(parser *p)
{
    syntax *first = sum(p), *last = first;
    while (last && compares(p)) {
        advance(p);
        last = append(p, last, p->previous.kind, p->previous, sum);
    }
    return list(p, SYNTAX_COMPARISON, first, last);
}
