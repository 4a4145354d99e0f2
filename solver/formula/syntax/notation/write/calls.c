/* Calls of the functions that other notations have. */
#include "solver/formula/syntax/notation/functions.h"
#include "solver/formula/syntax/notation/write/writer.h"

enum { MOST_ARGUMENTS = 3 }; /* that a form takes by number */

/* subs(f, x, 0), eval(f, x = 0) or Maple's subs(x = 0, f) */
static void put_substitution_call(writer *w, const lexeme *name, const span *arguments, int count)
{
    put_gap(w, name);
    if (count == 3)
        put_substitution(w, arguments[0], arguments[1], arguments[2]);
    else if (count == 2 && spells(name, "subs"))
        put_evaluation(w, arguments[1], arguments[0]);
    else if (count == 2)
        put_evaluation(w, arguments[0], arguments[1]);
    else
        REFUSE(w->t, name->position,
               "Give `%.*s` a formula, a name and its value, or write y'(0) for a derivative at a point.",
               QUOTED(name->text));
}

static const lexeme *try_entry(writer *w, span rest, const foreign_function *f, const span *arguments,
                               int count)
{
    const lexeme *name = rest.from, *end = after(name + 1);
    switch (f->kind) {
    case CALL_BY_FORM:
        put_form(w, name, f->form, arguments);
        return end;
    case CALL_D:
        return count >= 2 ? put_derivative_call(w, rest) : NULL;
    case CALL_DERIVATIVE:
        return put_derivative_call(w, rest);
    case CALL_PAIRS:
        put_pairs(w, name);
        return end;
    case CALL_TESTS_FIRST:
        return try_tests_first(w, name) ? end : NULL;
    case CALL_SUBSTITUTION:
        put_substitution_call(w, name, arguments, count);
        return end;
    default:
        REFUSE(w->t, name->position,
               "`%.*s` cannot stand inside a formula. Give the equations that it holds.", QUOTED(name->text));
        return end;
    }
}

/* Maple's log[10](x). In the language itself that is a product. */
static const lexeme *try_indexed_logarithm(writer *w, span rest)
{
    const lexeme *name = rest.from, *open = after(name + 1);
    if (!(w->t->marks & MARK_MAPLE) || !spells(name, "log") || !opens(name + 1, SHAPE_SQUARE) ||
        open >= rest.to || !opens(open, SHAPE_ROUND))
        return NULL;
    put_form(w, name, "log(#1, #2)", (span[]){inside(open), inside(name + 1)});
    return after(open);
}

/* Whether a diff has an x$2, an (x, 2) or an [x, x] after its formula. */
static bool has_foreign_order(const lexeme *name)
{
    span rest = arguments_of(name + 1);
    for (take_item(&rest); !is_empty(rest);) {
        const span item = without_brackets(take_item(&rest));
        if (find_any(item, ", $ ") < item.to)
            return true;
    }
    return false;
}

/* A diff that the language reads as it stands is left so. */
static bool applies(const writer *w, const foreign_function *f, const lexeme *name)
{
    if (spells(name, "diff"))
        return is_at_point(w) || has_foreign_order(name);
    return !f->marks || f->marks & (w->t->marks | name->marks);
}

const lexeme *try_call(writer *w, span rest)
{
    const lexeme *name = rest.from;
    if (name->role > ROLE_BUILTIN || name + 1 >= rest.to || !opens_call(name + 1))
        return NULL;
    span arguments[MOST_ARGUMENTS];
    const int count = split_arguments(name + 1, arguments, MOST_ARGUMENTS);
    bool known = false;
    for (const foreign_function *f = NULL; (f = next_foreign_function(name->text, f));) {
        if (applies(w, f, name) && (f->count == count || f->count == ANY_COUNT))
            return try_entry(w, rest, f, arguments, count);
        known = known || applies(w, f, name);
    }
    if (known && !builtin_function(name->text))
        REFUSE(
            w->t, name->position,
            "`%.*s` with %d argument%s has no one meaning. Write it with the language's own functions, such "
            "as log(x, base), or define it in `functions`.",
            QUOTED(name->text), count, count == 1 ? "" : "s");
    const builtin *b = capitalised_function(name->text);
    if (!b)
        return try_indexed_logarithm(w, rest);
    put_gap(w, name);
    put_function_name(w, name, slice_of(b->name));
    return name + 1;
}
