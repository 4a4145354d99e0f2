/* A text as statements: where one ends, and what wraps it. */
#include "solver/formula/syntax/notation/write/writer.h"

/* Words that stand between an equation and its conditions. */
static const char *const LINKS = "with where subject to given for on when ";

static bool is_link(const lexeme *l)
{
    return is_any_word(l, LINKS) && (l->gap >= GAP_APART || l[-1].kind != LEXEME_NAME) &&
           l[1].gap >= GAP_APART;
}

static bool is_and(const lexeme *l)
{
    return is_any_sign(l, "&& & ") || is_word(l, "and");
}

/* The sign of an equation or a condition, or what stands for one. */
static bool equates(const lexeme *l)
{
    return is_equals(l) || is_any_word(l, "at as ") || (is_word(l, "Eq") && opens_call(l + 1));
}

bool equation_follows(span s, gap_width gap)
{
    for (const lexeme *l = s.from; l < s.to; l = after(l)) {
        if (equates(l))
            return l > s.from || !is_equals(l);
        if (l > s.from && (l->gap >= gap || is_any_sign(l, ", ; ") || is_and(l) || is_any_word(l, "if for ")))
            return false;
    }
    return false;
}

/* Whether a new statement starts after the gap before s.from, given that the last has had its =. A long
 * equation goes on over lines and rows, so that needs a second = or, in LaTeX, a start that cannot go on. */
static bool starts_after_gap(span s)
{
    const lexeme *l = s.from, *before = l - 1;
    if (l->gap < GAP_LINE || !(ends_operand(before) || is_any_sign(before, ". | ")) ||
        is_any_word(before, "at as ") || is_any_word(l, "at as ") ||
        (l->kind == LEXEME_SIGN && !is_any_sign(l, "+ - | ")))
        return false;
    return equation_follows(s, l->gap) || (l->gap > GAP_LINE && !is_any_sign(l, "+ - "));
}

static const lexeme *statement_end(writer *w, span s)
{
    bool equated = false;
    for (const lexeme *l = s.from; l < s.to && proceed(w->t, 0.3); l = after(l)) {
        const bool maple_colon = is_sign(l, ":") && w->t->marks & MARK_MAPLE;
        if (is_any_sign(l, ", ; ") || maple_colon ||
            (l > s.from && l->gap == GAP_LINE && is_word(s.from, "syms")))
            return l;
        if (equated && ((is_link(l) && w->t->marks & MARK_FOREIGN) || starts_after_gap((span){l, s.to}) ||
                        (is_and(l) && equation_follows((span){l + 1, s.to}, GAP_ROW))))
            return l;
        equated = equated || equates(l);
    }
    return s.to;
}

static void begin_statement(writer *w)
{
    if (w->separator && w->bytes > 0)
        put_text(w, w->separator, is_sign(w->separator, ",") ? "," : "; ");
    w->separator = NULL;
}

/* Whether a statement is brackets round equations, as a list or as a system after a brace. */
static bool is_list(const writer *w, span s, bool listed)
{
    if (!is_single(s) || s.from->kind != LEXEME_OPEN || s.from->shape == SHAPE_BARS)
        return false;
    const span items = inside(s.from);
    if (s.from->shape == SHAPE_CASES)
        return equation_follows(items, GAP_WIDE);
    if (listed || s.from->shape == SHAPE_INVISIBLE)
        return s.from->shape <= SHAPE_INVISIBLE;
    const lexeme *sign = find_any(without_brackets(s), "= == := Eq ");
    if (sign == without_brackets(s).to)
        return false;
    return !is_sign(sign, "==") || find_any(items, ", ") < items.to || holds_role(items, ROLE_UNKNOWN) ||
           (w->t->marks & MARK_MATHEMATICA && s.from->shape == SHAPE_CURLY);
}

/* Without the name that a program gives an equation: ode := ..., eqn = ... == ... */
static span without_label(const writer *w, span s)
{
    const span rest = {s.from + 2, s.to};
    if (is_empty(rest) || s.from->kind != LEXEME_NAME || s.from->role == ROLE_UNKNOWN ||
        !is_any_sign(s.from + 1, "= := ") || vocabulary_defines(w->t->names, s.from->text))
        return s;
    const char *signs = is_sign(s.from + 1, "=") ? "== Eq dsolve DSolve NDSolve " : "= == dsolve ";
    return spells(s.from, "ics") || find_any(rest, signs) < rest.to || is_list(w, rest, false) ? rest : s;
}

static bool try_eq(writer *w, span s)
{
    span sides[2];
    if (!is_word(s.from, "Eq") || !opens_call(s.from + 1) || after(s.from + 1) != s.to ||
        split_arguments(s.from + 1, sides, 2) != 2)
        return false;
    put_expression(w, sides[0]);
    put_text(w, sides[0].to, " = ");
    put_expression(w, sides[1]);
    return true;
}

/* In a list, SymPy's y(0): 1 is an equation too. */
static void put_sides(writer *w, span s, bool listed)
{
    for (;;) {
        const lexeme *sign = find_any(s, listed ? "= == := : " : "= == := ");
        put_expression(w, (span){s.from, sign});
        if (sign == s.to)
            return;
        put_gap(w, sign);
        put_text(w, sign, is_sign(sign, "==") ? "==" : "=");
        s.from = sign + 1;
    }
}

/* y -> 0 as x -> inf, or \lim_{x \to \infty} y = 0: both are y = 0 at x = inf. */
static bool try_limit(writer *w, span s)
{
    span place, unused;
    const bool lim = is_word(s.from, "lim");
    if (lim) {
        s.from = read_scripts((span){s.from + 1, s.to}, &place, &unused);
    } else {
        place = (span){find_any(s, "as at ") + 1, s.to};
        s.to = place.from - 1;
    }
    const lexeme *tends = find_any(s, lim ? "= " : "-> "), *arrow = find_any(place, "-> = ");
    if (tends == s.to || arrow >= place.to) {
        if (lim)
            REFUSE(w->t, s.from->position,
                   "Write a limit as a condition, such as y(inf) = 0 or bounded at 0.");
        return lim;
    }
    const span parts[] = {{s.from, tends}, {tends + 1, s.to}, {place.from, arrow}, {arrow + 1, place.to}};
    put_form(w, s.from, "#1 = #2 at #3 = #4", parts);
    return true;
}

void put_interval(writer *w, const lexeme *at, const span *parts)
{
    begin_statement(w);
    put_form(w, at, "#2 < #1 < #3", parts);
}

/* What papers write after an equation: its number, which goes, or the variable's range, which stays. */
static bool try_remark(writer *w, span s)
{
    const span bare = without_brackets(s);
    if (w->bytes == 0 || is_empty(bare) || find_any(bare, "= == := Eq at as ") < bare.to)
        return false;
    if (opens(s.from, SHAPE_ROUND) && s.from->gap >= GAP_WIDE && is_single(bare) &&
        bare.from->kind == LEXEME_NUMBER)
        return true;
    span parts[3] = {alone(bare.from)};
    if (bare.to - bare.from > 2 && is_sign(bare.from + 1, "\\in") && opens_call(bare.from + 2) &&
        after(bare.from + 2) == bare.to && split_arguments(bare.from + 2, parts + 1, 2) == 2) {
        put_interval(w, bare.from, parts);
        return true;
    }
    const lexeme *first = find_any(bare, "< > <= >= ≤ ≥ ");
    if (first == bare.to)
        return false;
    if (find_any((span){first + 1, bare.to}, "< <= ≤ ") == bare.to)
        REFUSE(
            w->t, s.from->position,
            "This inequality is neither an equation nor a condition. Give the variable's range with both its "
            "ends, as in 0 < x < inf, and a parameter's value in `parameters`.");
    begin_statement(w);
    put_expression(w, bare);
    return true;
}

static void put_statement(writer *w, span s, bool listed)
{
    while (!is_empty(s) && is_any_sign(s.to - 1, ". : "))
        s.to--;
    if (is_empty(s) || is_word(s.from, "syms") || try_remark(w, s))
        return;
    const span bare = without_label(w, s);
    if (is_list(w, bare, listed || bare.from != s.from)) {
        put_statements(w, inside(bare.from), listed || bare.from->shape != SHAPE_INVISIBLE);
    } else if (!try_solver(w, bare)) {
        begin_statement(w);
        if (!try_limit(w, bare) && !try_function(w, bare) && !try_eq(w, bare))
            put_sides(w, bare, listed);
    }
}

void put_statements(writer *w, span s, bool listed)
{
    for (go_deeper(w, s.from); !is_empty(s) && !w->t->failed;) {
        while (!is_empty(s) && w->bytes > 0 && (is_link(s.from) || is_and(s.from)))
            s.from++;
        const lexeme *end = statement_end(w, s);
        put_statement(w, (span){s.from, end}, listed);
        w->separator = w->separator ? w->separator : end;
        s.from = end + (end < s.to && is_any_sign(end, ", ; : "));
    }
    w->depth--;
}
