/* And, or, not and if. A test is worth 1 or 0, so they become arithmetic. */
#include "solver/formula/syntax/notation/write/writer.h"

static const char *const AND = "&& & and ", *const OR = "or ";

static bool is_negation(const lexeme *l)
{
    return is_any_sign(l, "not ! ~ ") || is_word(l, "not");
}

static bool is_test(const writer *w, span s)
{
    s = without_brackets(s);
    if (is_empty(s) || is_negation(s.from))
        return !is_empty(s);
    if (is_any_word(s.from, "True False And Or Not Eq Ne "))
        return operand_end(w, s) == s.to;
    for (const lexeme *l = s.from; l < s.to; l = after(l)) {
        const bool joins = is_any_sign(l, "&& & or == ") || is_any_word(l, "and or ") ||
                           (is_sign(l, "|") && l > s.from && l[-1].kind == LEXEME_CLOSE);
        if (joins || is_comparison(l) || (w->testing && is_sign(l, "=")))
            return true;
    }
    return false;
}

static void put_test(writer *w, const lexeme *sign, span s)
{
    if (!is_test(w, s))
        REFUSE(w->t, sign->position,
               "`%.*s` takes tests such as x < 1, and whole ones. Put brackets round all that it joins: "
               "2*((x > 0) and (x < 1)).",
               QUOTED(sign->text));
    put_operand(w, s);
}

/* | and || end where the next test starts. */
static const lexeme *after_sign(const lexeme *sign)
{
    return sign + 1 + (is_sign(sign, "|") && is_sign(sign + 1, "|") && sign[1].gap == GAP_NONE);
}

static bool try_joined(writer *w, span s, const char *signs, bool either)
{
    const lexeme *sign = find_any(s, signs);
    if (sign == s.to || sign == s.from || after_sign(sign) >= s.to)
        return false;
    put_gap(w, s.from);
    put_opening(w, sign);
    put_test(w, sign, (span){s.from, sign});
    while (sign < s.to && !w->t->failed) {
        const lexeme *from = after_sign(sign), *next = find_any((span){from, s.to}, signs);
        put_text(w, sign, either ? " + " : "*");
        put_test(w, sign, (span){from, next});
        sign = next;
    }
    put_text(w, s.to, either ? " > 0)" : ")");
    return true;
}

/* Bars are `or` if tests stand between them, and they cannot be those of |x|: (a < b) | (c < d) | (e < f)
 * is a product in the language, unless the text is plainly another's. */
static bool bars_mean_or(const writer *w, span s)
{
    const lexeme *first = find_any(s, "| ");
    int count = 0;
    for (const lexeme *bar = first; bar < s.to; count++) {
        const lexeme *from = after_sign(bar), *next = find_any((span){from, s.to}, "| ");
        if (from - bar != after_sign(first) - first || !ends_operand(bar - 1) ||
            !is_test(w, (span){from, next}))
            return false;
        bar = next;
    }
    return count > 0 && is_test(w, (span){s.from, first}) && (count % 2 || w->t->marks & MARK_FOREIGN);
}

/* Python's a if test else b */
static bool try_conditional(writer *w, span s)
{
    const lexeme *when = find_any(s, "if "), *otherwise = find_any((span){when, s.to}, "else ");
    if (when == s.from || otherwise == s.to)
        return false;
    const span parts[] = {{when + 1, otherwise}, {s.from, when}, {otherwise + 1, s.to}};
    put_form(w, when, "piecewise(#1, #2, #3)", parts);
    return true;
}

static void put_negated(writer *w, const lexeme *sign, span test)
{
    put_gap(w, sign);
    put_opening(w, sign);
    put_text(w, sign, "1 - ");
    put_test(w, sign, test);
    put_text(w, test.to, ")");
}

bool try_logic(writer *w, span s)
{
    if (try_conditional(w, s) || try_joined(w, s, OR, true) ||
        (bars_mean_or(w, s) && try_joined(w, s, "| ", true)) || try_joined(w, s, AND, false))
        return true;
    const span rest = {s.from + 1, s.to};
    if (!is_negation(s.from) || is_sign(s.from, "~") || !is_test(w, rest))
        return false;
    put_negated(w, s.from, rest);
    return true;
}

/* The ~ of Python and MATLAB binds tightly, as does a ! in the midst of a formula. */
const lexeme *try_negation(writer *w, span rest)
{
    const lexeme *sign = rest.from;
    if (!is_sign(sign, "~") &&
        !(is_sign(sign, "!") && !ends_operand(sign - 1) && opens(sign + 1, SHAPE_ROUND)))
        return NULL;
    const lexeme *end = sign + 1 < rest.to ? after(sign + 1) : rest.to;
    put_negated(w, sign, (span){sign + 1, end});
    return end;
}
