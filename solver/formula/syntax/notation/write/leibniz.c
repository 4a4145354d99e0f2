/* Leibniz's notation in its many shapes: with \frac, with ∂, and of a whole formula. */
#include "solver/formula/syntax/notation/write/writer.h"

typedef struct {
    const lexeme *at;
    span operand; /* empty for d/dx */
    span variable;
    span order_above, order_below; /* empty for the first order */
} quotient;

/* Takes the ^2 or ² off the start of *rest, and gives the 2 or the ². */
static span take_order(span *rest)
{
    const lexeme *l = rest->from;
    if (is_empty(*rest) || (l->kind != LEXEME_RAISED && (!is_sign(l, "^") || l + 1 == rest->to)))
        return (span){l, l};
    const span order = l->kind == LEXEME_RAISED ? alone(l) : alone(l + 1);
    rest->from = order.to;
    return without_brackets(order);
}

/* Reads the dx^2 at the start of `rest`, and returns its end; NULL if there is none. */
static const lexeme *read_below(span rest, quotient *q)
{
    if (rest.to - rest.from < 2 || !is_differential(rest.from))
        return NULL;
    q->variable = without_braces(alone(rest.from + 1));
    const bool quotient_of_parameters =
        rest.from->role == ROLE_PARAMETER && q->variable.from->role == ROLE_PARAMETER;
    rest.from = after(rest.from + 1);
    if (!is_one_name(q->variable)) { /* d{x^2} */
        span braced = {q->variable.from + 1, q->variable.to};
        q->order_below = take_order(&braced);
        q->variable.to = q->variable.from + 1;
        return q->variable.from->kind == LEXEME_NAME && is_empty(braced) ? rest.from : NULL;
    }
    q->order_below = take_order(&rest);
    return quotient_of_parameters ? NULL : rest.from;
}

static bool is_numeral(span order)
{
    return is_empty(order) || (is_single(order) && order.from->kind == LEXEME_RAISED) ||
           small_whole_number(order) > 0;
}

static bool are_alike(span a, span b)
{
    if (a.to - a.from != b.to - b.from)
        return false;
    for (; a.from < a.to; a.from++, b.from++)
        if (!slice_equal(a.from->text, b.from->text))
            return false;
    return true;
}

static void put_order(writer *w, span order)
{
    if (is_empty(order))
        return;
    put_touching(w, order.from, slice_of(order.from->kind == LEXEME_RAISED ? "" : "^"));
    put_touching(w, order.from, order.from->text);
}

/* d^2 y/dx^2, or d^2/dx^2 if there is no name. */
static void put_quotient(writer *w, const quotient *q, const lexeme *name)
{
    put_text(w, q->at, "d");
    put_order(w, q->order_above);
    if (name)
        put_slice(w, name, name->text);
    put_text(w, q->at, "/d");
    put_touching(w, q->variable.from, name_for_dummy(w, q->variable.from->text));
    put_order(w, q->order_below);
    put_text(w, q->at, " ");
    w->callable = name != NULL;
}

static void put_of_formula(writer *w, const quotient *q)
{
    if (!may_differentiate(w, q->at))
        return;
    put_opening(w, q->at);
    put_quotient(w, q, NULL);
    put_text(w, q->operand.from, "(");
    put_argument(w, without_brackets(q->operand));
    put_text(w, q->operand.to, "))");
}

/* `called`: a bracket follows it. */
static void put_leibniz(writer *w, const quotient *q, bool called)
{
    const lexeme *name = q->operand.from;
    const bool named = !is_empty(q->operand) && name->kind == LEXEME_NAME && name->role != ROLE_BUILTIN &&
                       (name->role == ROLE_UNKNOWN || !is_at_point(w));
    const bool with_argument = named && name->role != ROLE_PARAMETER && name + 1 < q->operand.to &&
                               opens_call(name + 1) && after(name + 1) == q->operand.to &&
                               is_one_name(arguments_of(name + 1));
    put_gap(w, q->at);
    if (!is_numeral(q->order_above) || !is_numeral(q->order_below)) {
        if (is_empty(q->operand) || !are_alike(q->order_above, q->order_below))
            REFUSE(w->t, q->at->position, "Write a derivative of this order as diff(y, x, n).");
        if (may_differentiate(w, q->at))
            put_form(w, q->at, "diff(#1, #2, #3)", (span[]){q->operand, q->variable, q->order_above});
    } else if (is_empty(q->operand)) {
        if (may_differentiate(w, q->at))
            put_quotient(w, q, NULL);
    } else if (with_argument) {
        put_quotient(w, q, name);
        put_group(w, name + 1);
    } else if (named && is_single(q->operand) && name->role == ROLE_UNKNOWN) {
        put_quotient(w, q, name);
        if (!called)
            put_point(w, q->at);
    } else {
        put_of_formula(w, q);
    }
}

bool try_leibniz(writer *w, const lexeme *at, span above, span below)
{
    const lexeme *next = below.to;
    above = without_braces(above);
    below = without_braces(below);
    quotient q = {.at = at};
    if (is_empty(above) || read_below(below, &q) != below.to || !is_differential(above.from))
        return false;
    q.operand = (span){above.from + 1, above.to};
    q.order_above = take_order(&q.operand);
    q.operand = without_braces(q.operand);
    put_leibniz(w, &q, opens_call(next));
    return true;
}

/* Outside LaTeX the language reads dy/dx itself, and only ∂ or a formula in brackets needs us. */
const lexeme *leibniz_slash(const writer *w, span rest, span *below)
{
    const lexeme *d = rest.from;
    if (is_empty(rest) || !is_differential(d) || d->role >= ROLE_VARIABLE)
        return NULL;
    rest.from++;
    take_order(&rest);
    const bool of_formula = !is_empty(rest) && rest.from->kind == LEXEME_OPEN;
    rest.from += !is_empty(rest) && rest.from->kind == LEXEME_NAME;
    rest.from = !is_empty(rest) && rest.from->kind == LEXEME_OPEN ? after(rest.from) : rest.from;
    if (is_empty(rest) || !is_sign(rest.from, "/") ||
        !(of_formula || d->kind == LEXEME_PARTIAL || w->t->marks & MARK_LATEX))
        return NULL;
    quotient q;
    *below = (span){rest.from + 1, read_below((span){rest.from + 1, rest.to}, &q)};
    return below->to ? rest.from : NULL;
}

/* \dv{y}{x}, \dv[2]{y}{x} or \dv{x} */
const lexeme *put_dv(writer *w, span rest)
{
    const lexeme *l = rest.from + 1, *end = argument_end(rest.from, rest.to);
    quotient q = {.at = rest.from};
    if (l < end && opens(l, SHAPE_SQUARE)) {
        q.order_above = q.order_below = inside(l);
        l = after(l);
    }
    if (l < end && after(l) < end) {
        q.operand = without_braces(alone(l));
        l = after(l);
    }
    q.variable = (span){l, end};
    if (is_one_name(q.variable))
        put_leibniz(w, &q, opens_call(end));
    else
        REFUSE(w->t, rest.from->position, "Write this derivative as \\dv{y}{x}, or as \\dv[2]{y}{x}.");
    return end;
}

/* The order that the x, xx or xxx of a subscript stands for; 0 if its letters differ. */
static int repeats(slice letters)
{
    int count = 1;
    while (count < letters.length && letters.start[count] == *letters.start)
        count++;
    return count == letters.length ? count : 0;
}

/* ∂_x, ∂_x^2 or ∂_{xx} */
const lexeme *put_partial(writer *w, span rest)
{
    quotient q = {.at = rest.from};
    const lexeme *end = read_scripts((span){rest.from + 1, rest.to}, &q.variable, &q.order_above);
    if (!is_one_name(q.variable)) {
        REFUSE(w->t, rest.from->position, "Write a derivative with ∂ as ∂y/∂x, or as ∂_x y.");
        return end;
    }
    lexeme variable = *q.variable.from, order = {.kind = LEXEME_NUMBER, .position = variable.position};
    const int count = variable.role == ROLE_FREE && is_empty(q.order_above) ? repeats(variable.text) : 0;
    if (count > 1 && count <= 9) {
        variable.text.length = 1;
        order.text = (slice){&"0123456789"[count], 1};
        q.order_above = alone(&order);
    }
    q.variable = alone(&variable);
    q.order_below = q.order_above;
    put_leibniz(w, &q, false);
    return end;
}
