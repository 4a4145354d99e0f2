/* A name, and the constants that other notations spell otherwise. */
#include "solver/formula/syntax/notation/roles.h"
#include "solver/formula/syntax/notation/write/writer.h"

/* Whether this text, or the job, has given the name a meaning of its own. */
static bool is_taken(writer *w, const char *name)
{
    if (!proceed(w->t, 0.01 * (w->all.to - w->all.from)))
        return true;
    for (const lexeme *l = w->all.from; l < w->all.to; l++)
        if (l->role >= ROLE_VARIABLE && spells(l, name))
            return true;
    return vocabulary_defines(w->t->names, slice_of(name));
}

/* E may be an energy that was forgotten, or the eigenvalue. Only as the base of a power that varies, or is
 * imaginary, is it surely Euler's number. */
static bool is_euler(const writer *w, const lexeme *l)
{
    if (!is_word(l, "E") || !is_sign(l + 1, "^"))
        return false;
    const lexeme *from = l + 2 + is_any_sign(l + 2, "+ - ");
    const span exponent = {from, operand_end(w, (span){from, w->all.to})};
    return holds_role(exponent, ROLE_VARIABLE) || holds_role(exponent, ROLE_FREE) ||
           (w->t->marks & MARK_MATHEMATICA && holds_role(exponent, ROLE_PARAMETER) && !is_one_name(exponent));
}

/* Whether I is a factor of what the bracket holds, as in exp(-I k x), and no divisor. */
static bool has_factor_i(span exponent)
{
    for (const lexeme *l = exponent.from; l < exponent.to; l = after(l))
        if (is_word(l, "I") && !is_sign(l - 1, "/") && !is_sign(l + 1, "^"))
            return true;
    return false;
}

/* 1.5 + 0.1 I, by itself or in brackets. */
static bool ends_complex_number(const lexeme *l)
{
    if (!is_word(l, "I") ||
        !(l[1].kind == LEXEME_END || l[1].kind == LEXEME_CLOSE || is_any_sign(l + 1, ", ; ")))
        return false;
    l -= 1 + is_sign(l - 1, "*");
    if (l->kind != LEXEME_NUMBER || !is_any_sign(l - 1, "+ - ") || l[-2].kind != LEXEME_NUMBER)
        return false;
    l -= 3 + is_sign(l - 3, "-");
    return l->kind == LEXEME_END || l->kind == LEXEME_OPEN || is_equals(l);
}

/* I may be a current or a moment of inertia that was forgotten. One use that leaves no doubt decides for all.
 */
bool shows_imaginary_unit(writer *w)
{
    for (const lexeme *l = w->all.from; l < w->all.to && !(w->t->marks & MARK_LATEX) && proceed(w->t, 0.1);
         l++) {
        const bool exponential =
            is_any_word(l, "exp Exp ") || (is_sign(l, "^") && is_any_word(l - 1, "E e "));
        if ((exponential && l[1].kind == LEXEME_OPEN && has_factor_i(inside(l + 1))) ||
            ends_complex_number(l))
            return true;
    }
    return false;
}

static const char *foreign_constant(writer *w, const lexeme *l)
{
    const bool library = l->marks & MARK_LIBRARY,
               second_part = l->gap == GAP_NONE && l[-1].kind == LEXEME_NAME;
    if (l->role != ROLE_FREE || second_part || (w->t->marks & MARK_LATEX && !library))
        return NULL;
    if (spells(l, "Pi") || (library && (spells(l, "pi") || spells(l, "PI"))))
        return "π";
    if (library ? spells(l, "E") || spells(l, "e") : is_euler(w, l))
        return !library && !is_taken(w, "e") ? "e" : "exp(1)";
    if (spells(l, "I") && (library || (w->imaginary_unit && !opens(l + 1, SHAPE_SQUARE))))
        return is_taken(w, "i") ? "sqrt(-1)" : "i";
    if (library && is_any_word(l, "inf Inf oo infty "))
        return "∞";
    if (spells(l, "Degree"))
        return "radians(1)";
    return spells(l, "True") ? "1" : spells(l, "False") ? "0" : NULL;
}

static bool try_constant(writer *w, const lexeme *l)
{
    const char *constant = foreign_constant(w, l);
    if (!constant)
        return false;
    if (spells(l, "Degree") && l[-1].kind == LEXEME_NUMBER)
        constant = "°";
    else
        put_gap(w, l);
    if (strchr(constant, '('))
        put_form(w, l, constant, NULL);
    else
        (spells(l, "Degree") ? put_touching : put_slice)(w, l, slice_of(constant));
    return true;
}

const lexeme *put_name(writer *w, span rest)
{
    const lexeme *l = rest.from, *end = try_substituted(w, rest);
    end = end ? end : try_call(w, rest);
    end = end ? end : try_application(w, rest);
    if (end || try_constant(w, l))
        return end ? end : l + 1;
    if (l->marks && !builtin_function(l->text))
        REFUSE(w->t, l->position,
               "`%.*s` of this library is not known. Write out its formula, or define a name for it.",
               QUOTED(l->text));
    if (l->marks) {
        put_gap(w, l);
        put_function_name(w, l, l->text);
    } else {
        put_copy(w, l);
    }
    w->callable = l->role >= ROLE_FUNCTION || (l->role == ROLE_FREE && !l->marks && !spells(l, "at"));
    return l + 1;
}
