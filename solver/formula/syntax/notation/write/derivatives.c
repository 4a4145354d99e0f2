/* Derivatives as programs write them, and y^{(n)}. They become primes where they can, since those may also
 * stand in a condition. */
#include "solver/formula/syntax/notation/functions.h"
#include "solver/formula/syntax/notation/write/writer.h"

#include <stdio.h>

/* By what, and how often. */
typedef struct {
    const lexeme *variable; /* NULL if it is not named */
    int order;
    span formula; /* for the order, if that is no plain number */
} differentiation;

bool may_differentiate(writer *w, const lexeme *at)
{
    if (is_at_point(w))
        REFUSE(
            w->t, at->position,
            "Only a derivative of the unknown itself can be taken at a point. Work this one out, and write "
            "each as y'(0) or y''(0).");
    return !w->t->failed;
}

/* Adds the x of `x`, or the x and the 2 of `x$2`, `{x, 2}` or `(x, 2)`, or a bare order. */
static bool add_item(differentiation *d, span item, bool may_be_order)
{
    item = without_brackets(item);
    if (is_empty(item) || !is_empty(d->formula))
        return false;
    const lexeme *name = item.from, *sign = find_any(item, ", $ ");
    const bool named =
        is_one_name((span){name, sign}) && !(sign == item.to && may_be_order && name->role == ROLE_PARAMETER);
    if (named ? d->variable && !slice_equal(d->variable->text, name->text) : sign < item.to || !may_be_order)
        return false;
    const span count = named ? (span){sign + 1, item.to} : item;
    const int order = named && sign == item.to ? 1 : small_whole_number(count);
    d->order -= !named && d->variable; /* in `x, 2` the x has been counted */
    d->variable = named ? name : d->variable;
    d->formula = order < 0 ? count : d->formula;
    d->order += order < 0 ? 0 : order;
    return order >= 0 || (d->order == 0 && !is_empty(count));
}

static bool read_variables(writer *w, const lexeme *at, span rest, differentiation *d)
{
    *d = (differentiation){.order = is_empty(rest), .formula = {at, at}};
    for (bool may_be_order = spells(at, "diff") && !is_sign(at - 1, "."); !is_empty(rest);) {
        const span item = take_item(&rest);
        if (!add_item(d, item, may_be_order)) {
            REFUSE(w->t, item.from->position,
                   "A derivative is by the one variable, and may have an order. Write it as diff(y, x, 2).");
            return false;
        }
        may_be_order = is_one_name(item);
    }
    return true;
}

/* Whether primes may follow the name. */
static bool takes_primes(const lexeme *name)
{
    return name->kind == LEXEME_NAME && (name->role >= ROLE_FUNCTION || name->role == ROLE_FREE) &&
           !name->marks && (name->role != ROLE_FREE || !is_foreign_function(name->text));
}

/* y or y(x), with or without primes. */
static bool is_plain(span operand, const lexeme *variable, const lexeme **open)
{
    *open = operand.from + 1 + (operand.from[1].kind == LEXEME_PRIMES);
    if (is_empty(operand) || !takes_primes(operand.from) || *open >= operand.to)
        return *open == operand.to && takes_primes(operand.from);
    const span argument = opens_call(*open) && after(*open) == operand.to ? arguments_of(*open) : (span){0};
    return is_one_name(argument) && (!variable || slice_equal(argument.from->text, variable->text));
}

static void put_primed(writer *w, span name, int order)
{
    put_slice(w, name.from, name.from->text);
    for (const lexeme *primes = name.from + 1; primes < name.to; primes++)
        put_copy(w, primes);
    put_primes(w, name.from, order);
}

void put_derivative(writer *w, const lexeme *at, span operand, span variables)
{
    differentiation d;
    const lexeme *open;
    if (!read_variables(w, at, variables, &d))
        return;
    if (is_empty(d.formula) && is_plain(operand, d.variable, &open) &&
        (open < operand.to || is_at_point(w))) {
        put_primed(w, (span){operand.from, open}, d.order);
        if (open < operand.to)
            put_group(w, open);
        else
            put_point(w, at);
        return;
    }
    if (!may_differentiate(w, at))
        return;
    put_function_name(w, at, slice_of("diff"));
    put_text(w, at, "(");
    put_argument(w, operand);
    if (d.variable) {
        put_text(w, d.variable, ", ");
        put_expression(w, alone(d.variable));
    }
    char order[16];
    (void)snprintf(order, sizeof order, ", %d", d.order);
    put_text(w, at, is_empty(d.formula) ? order : ", ");
    put_argument(w, d.formula);
    put_text(w, at, ")");
}

/* Mathematica's Derivative[2][y], which its argument may follow. */
static const lexeme *put_counted(writer *w, span rest)
{
    const lexeme *at = rest.from, *named = after(at + 1), *end = after(named);
    const int order = small_whole_number(inside(at + 1));
    if (!is_one_name(inside(named)) || !takes_primes(named + 1)) {
        REFUSE(w->t, named->position, "The name of the unknown or of a function should stand here.");
    } else if (order >= 0) {
        put_primed(w, inside(named), order);
    } else if (end < rest.to && opens_call(end) && is_one_name(inside(end)) && may_differentiate(w, at)) {
        put_form(w, at, "diff(#1(#2), #3)", (span[]){inside(named), inside(end), inside(at + 1)});
        return after(end);
    } else {
        REFUSE(w->t, at[1].position, "The order of this derivative must be a whole number.");
    }
    return end;
}

const lexeme *put_derivative_call(writer *w, span rest)
{
    const lexeme *at = rest.from, *end = after(at + 1);
    put_gap(w, at);
    if (opens(at + 1, SHAPE_SQUARE) && end < rest.to && opens(end, SHAPE_SQUARE))
        return put_counted(w, rest);
    span variables = arguments_of(at + 1);
    const span operand = take_item(&variables);
    put_derivative(w, at, operand, variables);
    return end;
}

/* The order of D or (D@@2); -1 for anything else. */
static int operator_order(const lexeme *l)
{
    if (opens(l, SHAPE_ROUND) && l->reach > 3 && is_word(l + 1, "D") && is_sign(l + 2, "@@"))
        return small_whole_number(without_brackets((span){l + 3, l + l->reach}));
    return is_word(l, "D") ? 1 : -1;
}

/* Maple's D(y)(0), D(D(y))(0) and (D@@2)(y)(x). A D(y) without a point is the language's own. */
const lexeme *try_d_operator(writer *w, span rest)
{
    if (operator_order(rest.from) < 0 || after(rest.from) >= rest.to || !opens(after(rest.from), SHAPE_ROUND))
        return NULL;
    span operand = {rest.from, after(after(rest.from))};
    const lexeme *end = operand.to;
    int order = 0;
    while (!is_empty(operand) && operator_order(operand.from) >= 0 && order <= MAX_ORDER &&
           opens(after(operand.from), SHAPE_ROUND) && after(after(operand.from)) == operand.to) {
        order += operator_order(operand.from);
        operand = inside(after(operand.from));
    }
    const bool placed = end < rest.to && opens(end, SHAPE_ROUND) && end->gap == GAP_NONE;
    if (!is_one_name(operand) || !takes_primes(operand.from) || (!placed && rest.from->kind == LEXEME_NAME))
        return NULL;
    put_gap(w, rest.from);
    put_primed(w, operand, order);
    return end;
}

/* What the brackets of ^{(4)} hold; empty for any other power. */
static span raised_order(span rest)
{
    const lexeme *braces = rest.from + 1;
    if (rest.to - rest.from < 2 || !is_sign(rest.from, "^") ||
        !(opens(braces, SHAPE_INVISIBLE) || opens(braces, SHAPE_CURLY)) || !opens(braces + 1, SHAPE_ROUND) ||
        !is_single(inside(braces)))
        return (span){0};
    return inside(braces + 1);
}

/* y^{(4)} and f^{(n)}, and in LaTeX also (p y)^{(5)}. On anything else, such brackets hold a power. */
const lexeme *try_raised_order(writer *w, span rest)
{
    const lexeme *l = rest.from;
    const bool named = l->kind == LEXEME_NAME && l->role >= ROLE_FUNCTION;
    const bool called =
        l->kind == LEXEME_NAME && (named || l->role == ROLE_BUILTIN) && l + 1 < rest.to && opens_call(l + 1);
    const span operand = {l, called ? after(l + 1) : after(l)},
               formula = raised_order((span){operand.to, rest.to});
    const bool bracketed =
        (called || opens(l, SHAPE_ROUND) || opens(l, SHAPE_SQUARE)) && w->t->marks & MARK_LATEX;
    if (is_empty(formula) || !(bracketed || (named && !called)) ||
        is_any_word(formula.from, "i ii iii iv v vi "))
        return NULL;
    const lexeme *end = after(operand.to + 1);
    const int order = small_whole_number(formula);
    if (order < 0 && bracketed && !holds_role(operand, ROLE_UNKNOWN)) {
        if (is_one_name(formula) && formula.from->role == ROLE_PARAMETER)
            REFUSE(w->t, operand.to->position,
                   "This could be a power or a derivative. Write ^{%.*s}, or diff(..., %.*s).",
                   QUOTED(formula.from->text), QUOTED(formula.from->text));
        return NULL;
    }
    put_gap(w, l);
    if (order >= 0 && !bracketed) {
        put_primed(w, operand, order);
        if (end == rest.to || !opens_call(end))
            put_point(w, l);
    } else if (!bracketed && end < rest.to && opens_call(end) && is_one_name(arguments_of(end)) &&
               may_differentiate(w, l)) {
        put_form(w, l, "diff(#1(#2), #3)", (span[]){operand, arguments_of(end), formula});
        return after(end);
    } else if (may_differentiate(w, l)) {
        put_form(w, l, "diff(#1, #2)", (span[]){operand, formula});
    }
    return end;
}
