/* What LaTeX builds: fractions, roots, powers and dots. */
#include "solver/formula/syntax/notation/write/writer.h"

const lexeme *read_scripts(span rest, span *lower, span *upper)
{
    *lower = *upper = (span){rest.from, rest.from};
    while (rest.to - rest.from >= 2 && is_any_sign(rest.from, "_ ^ ")) {
        span *script = is_sign(rest.from, "_") ? lower : upper;
        if (!is_empty(*script))
            break;
        const lexeme *from = rest.from + 1;
        rest.from = argument_end(from + (is_sign(from, "-") && from + 1 < rest.to), rest.to);
        *script = without_braces((span){from, rest.from});
    }
    return rest.from;
}

static bool is_whole_number(const lexeme *l)
{
    return l->kind == LEXEME_NUMBER && strspn(l->text.start, "0123456789") >= (size_t)l->text.length;
}

/* Whether a divisor ends in a dx, as in \frac{m\,d^2x}{dt^2} or \frac{d^2y}{2m\,dx^2}. */
static bool mixes_derivative(span above, span below)
{
    bool d_above = false, d_below = false;
    for (const lexeme *l = above.from; l < above.to; l = argument_end(l, above.to))
        d_above = d_above || is_differential(l);
    for (const lexeme *l = below.from; l + 1 < below.to; l = argument_end(l, below.to))
        d_below =
            d_below || (is_differential(l) && l[1].gap <= GAP_APART && l[1].kind == LEXEME_NAME &&
                        (l->role != ROLE_PARAMETER || l[1].gap == GAP_NONE) && l[1].role != ROLE_PARAMETER);
    return d_above && d_below;
}

void put_fraction(writer *w, const lexeme *at, span above, span below)
{
    if (try_leibniz(w, at, above, below))
        return;
    above = without_braces(above);
    below = without_braces(below);
    if (mixes_derivative(above, below))
        REFUSE(w->t, at->position,
               "Write the derivative as a fraction of its own, with its factors before it: m "
               "\\frac{d^2x}{dt^2}.");
    put_form(w, at, "{@1/@2}", (span[]){above, below}); /* the output `latex` leaves out such braces */
}

/* 2\frac{1}{2}, but not x^2\frac{1}{2} */
static bool is_mixed_number(const lexeme *fraction)
{
    const lexeme *before =
        fraction - 1 - (opens(fraction - 1, SHAPE_INVISIBLE) && is_whole_number(fraction - 2));
    return is_whole_number(before) && !before->braced && !is_any_sign(before - 1, "^ _ ") &&
           before[-1].kind < LEXEME_FRACTION &&
           (before[-1].kind == LEXEME_END || before[-2].kind != LEXEME_FRACTION) &&
           is_whole_number(fraction + 1) && is_whole_number(fraction + 2);
}

/* An odd root is the real one, as it is on paper. */
static void put_root(writer *w, const lexeme *at, span radicand)
{
    if (!opens(radicand.from, SHAPE_SQUARE)) {
        put_form(w, at, "sqrt(#1)", (span[]){without_braces(radicand)});
        return;
    }
    const span parts[] = {without_braces((span){after(radicand.from), radicand.to}), inside(radicand.from)};
    const int degree = small_whole_number(parts[1]);
    put_form(w, at,
             degree == 3       ? "cbrt(#1)"
             : degree % 2 == 1 ? "(sign(#1)*abs(#1)^(1/@2))"
                               : "((#1)^(1/@2))",
             parts);
}

static void put_dotted(writer *w, const lexeme *dots, span operand)
{
    if (!may_differentiate(w, dots))
        return;
    put_form(w, dots, "(#1)", (span[]){without_brackets(operand)});
    put_slice(w, dots, dots->text);
}

const lexeme *put_command(writer *w, span rest)
{
    const lexeme *at = rest.from;
    if (at->kind == LEXEME_INTEGRAL || at->kind == LEXEME_PARTIAL || at->kind == LEXEME_DERIVATIVE)
        return (at->kind == LEXEME_INTEGRAL  ? put_integral
                : at->kind == LEXEME_PARTIAL ? put_partial
                                             : put_dv)(w, rest);
    const span first = {at + 1, argument_end(at + 1, rest.to)}, all = {at + 1, argument_end(at, rest.to)};
    if (is_empty(all) || all.from->kind == LEXEME_SIGN ||
        (at->kind == LEXEME_FRACTION && first.to == all.to)) {
        REFUSE(w->t, at->position, "An argument of this command is missing. Put each in braces.");
    } else if (at->kind == LEXEME_FRACTION) {
        if (is_mixed_number(at))
            REFUSE(w->t, at->position,
                   "This could be a mixed number or a product. Put + or \\cdot before the fraction.");
        put_fraction(w, at, first, (span){first.to, all.to});
    } else if (at->kind == LEXEME_ROOT) {
        put_root(w, at, all);
    } else if (at->kind == LEXEME_DOTS) {
        put_dotted(w, at, all);
    } else if (at->kind == LEXEME_FUNCTION) {
        put_form(w, at, spells(at, "abs") ? "abs(#1)" : "conj(#1)", (span[]){without_braces(all)});
    } else {
        REFUSE(w->t, at->position,
               "An accent stands on one name, and makes another of it: \\hat{u} is u_hat.");
    }
    return all.to;
}

/* The space after a number keeps what follows out of the exponent. */
static void put_power(writer *w, const lexeme *caret, span exponent)
{
    put_text(w, caret, "^");
    if (is_single(exponent) && exponent.from->kind == LEXEME_NUMBER) {
        put_touching(w, exponent.from, exponent.from->text);
        put_text(w, exponent.from, " ");
    } else {
        const bool bracketed = is_single(exponent) && opens(exponent.from, SHAPE_ROUND);
        put_text(w, exponent.from, "(");
        put_argument(w, bracketed ? inside(exponent.from) : exponent);
        put_text(w, exponent.to, ")");
    }
}

const lexeme *put_exponent(writer *w, span rest)
{
    const lexeme *caret = rest.from, *l = caret + 1, *end = argument_end(l, rest.to);
    span exponent = opens(l, SHAPE_CURLY) ? inside(l) : without_braces((span){l, end});
    if (is_sign(l, "°")) {
        put_touching(w, caret, l->text);
    } else if (l->kind == LEXEME_SIGN) {
        if (l->braced || l[1].gap >= GAP_SPACE || !is_any_sign(l, "+ - "))
            REFUSE(w->t, l->position,
                   "A raised `%.*s` is not read. Give this quantity a name of its own or, for the "
                   "conjugate of a constant, write conj(a).",
                   QUOTED(l->text));
        put_copy(w, caret);
        return l;
    } else if (exponent.from->kind == LEXEME_PRIMES) {
        if (caret[-1].kind == LEXEME_CLOSE)
            may_differentiate(w, caret);
        for (; !is_empty(exponent) && exponent.from->kind == LEXEME_PRIMES; exponent.from++)
            put_touching(w, exponent.from, exponent.from->text);
        w->callable = true;
        if (!is_empty(exponent))
            put_power(w, caret, exponent);
    } else {
        put_power(w, caret, exponent);
    }
    return end;
}
