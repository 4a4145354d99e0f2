/* A call of DSolve, NDSolve or dsolve round the equations. Its range becomes the domain, and nothing else
 * that it says is dropped. */
#include "solver/formula/syntax/notation/functions.h"
#include "solver/formula/syntax/notation/write/writer.h"

static bool mentions(writer *w, span s, slice name)
{
    proceed(w->t, 0.01 * (s.to - s.from));
    for (const lexeme *l = s.from; l < s.to; l++)
        if (slice_equal(l->text, name))
            return true;
    return false;
}

/* y, y[x], {u, v} or x */
static bool only_repeats_names(writer *w, span argument, span equations)
{
    for (const lexeme *l = argument.from; l < argument.to && !w->t->failed; l++) {
        const bool repeated =
            l->kind == LEXEME_NAME && l->role != ROLE_PARAMETER &&
            (l->role == ROLE_VARIABLE || is_word(l, "numeric") || mentions(w, equations, l->text));
        if (!repeated && l->kind != LEXEME_OPEN && l->kind != LEXEME_CLOSE && !is_sign(l, ","))
            return false;
    }
    return true;
}

/* MATLAB's y(0) == 1 and SymPy's ics={...}, but not an option such as range = 0..1 */
static bool holds_conditions(span argument)
{
    const span bare = without_brackets(argument);
    if (is_empty(bare) || (bare.from->kind == LEXEME_NAME && is_sign(bare.from + 1, "=")))
        return !is_empty(bare) && spells(bare.from, "ics");
    return find_any(bare, "= == Eq ") < bare.to;
}

/* {x, 0, 10} */
static bool is_range(span argument, span *parts)
{
    return is_single(argument) && opens(argument.from, SHAPE_CURLY) &&
           split_arguments(argument.from, parts, 3) == 3 && is_one_name(parts[0]) &&
           (parts[0].from->role == ROLE_VARIABLE || parts[0].from->role == ROLE_FREE);
}

bool try_solver(writer *w, span statement)
{
    const lexeme *name = statement.from;
    if (name->kind != LEXEME_NAME || name->role != ROLE_FREE || !opens_call(name + 1) ||
        after(name + 1) != statement.to)
        return false;
    const foreign_function *f = next_foreign_function(name->text, NULL);
    if (!f || f->kind != CALL_SOLVER)
        return false;
    span rest = arguments_of(name + 1);
    const span equations = take_item(&rest);
    put_statements(w, equations, true);
    while (!is_empty(rest) && !w->t->failed) {
        const span argument = take_item(&rest);
        span range[3];
        if (holds_conditions(argument))
            put_statements(w, argument, true);
        else if (is_range(argument, range))
            put_interval(w, argument.from, range);
        else if (!only_repeats_names(w, argument, equations))
            REFUSE(
                w->t, argument.from->position,
                "This argument of `%.*s` belongs in a field of the job: a range in `domain`, conditions in "
                "`conditions`, an accuracy in `tolerance`. Keep the equations here.",
                QUOTED(name->text));
    }
    return true;
}
