/* Products, and how far a divisor, an exponent, a function or an operator reaches into one when no brackets
 * say so. What readers take in two ways is refused. But only a linear equation can be meant, so the unknown
 * never belongs to a divisor, an exponent or an argument: 1/2 y, x^2y and sin x y all multiply it. */
#include "solver/formula/syntax/grammar/grammar.h"

static bool is_linear_part(const syntax *s)
{
    return s->holds_unknown || s->operates;
}

static bool is_euler(const syntax *s)
{
    return s->kind == SYNTAX_CONSTANT && s->number == M_E;
}

/* sin x, V(x) or e^x, or a power of one. */
static bool is_call(const syntax *s)
{
    const syntax *base = s->kind == SYNTAX_POWER ? s->first : s;
    return (base->kind == SYNTAX_BUILTIN && !(*base->text.start & 0x80) && *base->text.start != '!') ||
           base->kind == SYNTAX_FUNCTION || (base != s && is_euler(base));
}

/* Nobody means x^(2 sin x) by x^2sin x, or x^(2(1 - x)) by x^2(1 - x). */
static bool ends_exponent(const syntax *power, const syntax *next)
{
    const bool monomial = power->first->kind == SYNTAX_VARIABLE && power->first->next->kind == SYNTAX_NUMBER;
    return is_linear_part(next) ||
           (monomial && next->holds_variable && (is_call(next) || next->kind == SYNTAX_GROUP));
}

/* sin x cos x and sin x * x^2 are clear, but sin x/2, sin x * k and cos omega*t are not. */
static bool ends_argument(const syntax *call, const syntax *next)
{
    const bool both_vary = call->holds_variable && next->holds_variable && !next->touches;
    return is_call(next) || (next->link != '/' && (is_linear_part(next) || both_vary));
}

static const syntax *loose_before_token(const parser *p, loose_end end)
{
    return end.before == p->lexer.next ? end.node : NULL;
}

/* What an operator acts on: all the rest of the product. That is clear if it is one factor, or if it ends in
 * another derivative, as in d/dx p(x) dy/dx. */
static syntax *application(parser *p, syntax *operator)
{
    const token at = p->token;
    accept(p, '*');
    const syntax *operand = operator->next = descend(p) ? product(p) : NULL;
    p->depth--;
    if (!operand)
        return NULL;
    const syntax *last = operand->kind == SYNTAX_PRODUCT ? operand->first : operand;
    while (last->next)
        last = last->next;
    const bool nested =
        last->operates || last->kind == SYNTAX_APPLICATION || (last->unbracketed && last->holds_unknown);
    if (last != operand && !nested)
        return REFUSE(
            p, at.position,
            "It is ambiguous how many of these factors are differentiated. Put brackets round them: "
            "d/dx(x*y), or d/dx(x)*y.");
    return make(p, SYNTAX_APPLICATION, (token){.position = operator->position}, operator);
}

static syntax *factor(parser *p)
{
    syntax *s = signed_factor(p);
    return s && s->operates && (starts_factor(p) || p->token.kind == '*') ? application(p, s) : s;
}

/* Reads the factor that follows `last`, with its sign if it has one. */
static syntax *next_factor(parser *p, syntax *last)
{
    const token t = p->token;
    const syntax *power = loose_before_token(p, p->loose_power), *call = loose_before_token(p, p->loose_call);
    const bool implied = !accept(p, '*') && !accept(p, '/');
    if (implied && is_number_token(t) && p->previous.kind != ')')
        return REFUSE(p, t.position, "An operator is missing before the number `%.*s`.", QUOTED(t.text));
    syntax *s = append(p, last, implied ? LINK_IMPLIED : t.kind, t, factor);
    if (!s)
        return NULL;
    s->touches = implied && !t.spaced;
    if (s->link == '/' && s->operates)
        return REFUSE(p, s->position, "A derivative cannot be a divisor. Multiply the equation by it.");
    if (power && s->touches && !ends_exponent(power, s))
        return REFUSE(
            p, t.position,
            "It is ambiguous whether this factor belongs to the exponent. Use brackets or *: e^(2*x), or "
            "e^2*x.");
    if (implied && last->link == '/' && !is_linear_part(s))
        return REFUSE(
            p, t.position,
            "It is ambiguous whether this factor belongs to the divisor. Use brackets or *: 1/(2*x), or "
            "1/2*x.");
    if (call && !ends_argument(call, s))
        return REFUSE(
            p, t.position,
            "It is ambiguous whether this belongs to the argument of `%.*s`. Use brackets: %.*s(x/2), or "
            "%.*s(x)/2.",
            QUOTED(call->text), QUOTED(call->text), QUOTED(call->text));
    return s;
}

syntax *product(parser *p)
{
    syntax *first = factor(p), *last = first;
    while (last && (p->token.kind == '*' || p->token.kind == '/' || starts_factor(p)))
        last = next_factor(p, last);
    return list(p, SYNTAX_PRODUCT, first, last);
}

/* An argument runs over plain names up to the variable, as in cos 2 omega t, and on while they touch. With a
 * space, log 2 x has two readings. */
static bool continues_argument(const parser *p, const builtin *b, const syntax *last, bool varies)
{
    const meaning *m = &p->meaning;
    const bool plain =
        p->token.kind == TOKEN_NAME &&
        (m->kind == MEANS_VARIABLE || (m->kind == MEANS_DEFINITION && !m->definition->function) ||
         (m->kind == MEANS_CONSTANT && m->number != M_E));
    if (last->kind == SYNTAX_BUILTIN || (!p->token.spaced && loose_before_token(p, p->loose_power)))
        return false;
    return (plain || (p->token.kind == '(' && !varies)) && (!p->token.spaced || (!varies && b->op != OP_LOG));
}

syntax *unbracketed_argument(parser *p, const builtin *b)
{
    syntax *first = descend(p) ? signed_factor(p) : NULL, *last = first;
    for (bool varies = false; last; last = append(p, last, LINK_IMPLIED, p->token, signed_factor)) {
        varies |= last->holds_variable;
        if (!continues_argument(p, b, last, varies))
            break;
    }
    p->depth--;
    return list(p, SYNTAX_PRODUCT, first, last);
}
