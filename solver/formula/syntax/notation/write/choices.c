/* Functions that are given piece by piece. */
#include "solver/formula/syntax/notation/write/writer.h"

/* The value where no case applies, if the notation gives none. The solver refuses it if it is ever chosen. */
static const char *const UNDEFINED = "1/0";

static void open_choice(writer *w, const lexeme *at)
{
    put_gap(w, at);
    put_function_name(w, at, slice_of("piecewise"));
    put_text(w, at, "(");
}

static void put_case(writer *w, span test, span result)
{
    const bool testing = w->testing;
    w->testing = true;
    put_argument(w, test);
    w->testing = testing;
    put_text(w, test.to, ", ");
    put_argument(w, result);
    put_text(w, result.to, ", ");
}

static void close_choice(writer *w, const lexeme *at, const span *otherwise, const char *fallback)
{
    if (otherwise)
        put_argument(w, *otherwise);
    else
        put_text(w, at, fallback);
    put_text(w, at, ")");
}

static bool always_holds(span test)
{
    return is_single(test) && is_any_word(test.from, "True true otherwise else elsewhere Otherwise ");
}

/* Writes a case, unless it is the last and holds always: then it closes the choice and returns true. */
static bool put_case_or_close(writer *w, span test, span result, bool first, bool last)
{
    if (!always_holds(test)) {
        put_case(w, test, result);
        return false;
    }
    if (!last)
        REFUSE(w->t, test.from->position, "The cases after this one can never be chosen. Put it last.");
    put_text(w, test.from, first ? "0, 0, " : "");
    close_choice(w, test.from, &result, NULL);
    return true;
}

static span without_punctuation(span s)
{
    while (!is_empty(s) && is_any_sign(s.to - 1, ", ; . : "))
        s.to--;
    while (!is_empty(s) && (is_any_sign(s.from, ", ; : ") || is_any_word(s.from, "if for when where ")))
        s.from++;
    return s;
}

/* The first lexeme, past the very first, that has such a gap before it; else s.to. */
static const lexeme *find_gap(span s, gap_width gap)
{
    const lexeme *l = after(s.from);
    while (l < s.to && l->gap < gap)
        l = after(l);
    return l;
}

/* Without an &, a comma, a word or a \quad parts the value from its test. */
static const lexeme *start_of_test(span row)
{
    const lexeme *cell = find_gap(row, GAP_CELL);
    if (cell < row.to)
        return cell;
    cell = find_any(row, ", if for when otherwise else ");
    return cell < row.to ? cell : find_gap(row, GAP_WIDE);
}

void put_cases(writer *w, const lexeme *open)
{
    open_choice(w, open);
    for (span rest = inside(open); !is_empty(rest) && proceed(w->t, 1);) {
        const span row = {rest.from, find_gap(rest, GAP_ROW)};
        const lexeme *cell = start_of_test(row);
        const span result = without_punctuation((span){row.from, cell}),
                   test = without_punctuation((span){cell, row.to});
        if (is_empty(result) || is_empty(test))
            REFUSE(w->t, row.from->position,
                   "Each case needs a value, an &, and a test or \\text{otherwise}.");
        rest.from = row.to;
        if (put_case_or_close(w, test, result, row.from == open + 1, is_empty(rest)))
            return;
    }
    close_choice(w, open + open->reach, NULL, UNDEFINED);
}

/* Mathematica has the pairs in a list, and 0 otherwise. SymPy has them as arguments. */
void put_pairs(writer *w, const lexeme *name)
{
    span arguments[2], pair[2];
    const int count = split_arguments(name + 1, arguments, 2);
    const bool in_list =
        count > 0 && count <= 2 && is_single(arguments[0]) && opens(arguments[0].from, SHAPE_CURLY);
    span rest = in_list ? inside(arguments[0].from) : arguments_of(name + 1);
    open_choice(w, name);
    for (bool first = true; !is_empty(rest) && proceed(w->t, 1); first = false) {
        const span item = take_item(&rest);
        if (!is_single(item) || item.from->kind != LEXEME_OPEN || split_arguments(item.from, pair, 2) != 2) {
            REFUSE(w->t, item.from->position,
                   "`Piecewise` takes pairs of a value and a test, such as (1, x < 0).");
            return;
        }
        if (put_case_or_close(w, pair[1], pair[0], first, is_empty(rest)))
            return;
    }
    close_choice(w, name, in_list && count == 2 ? &arguments[1] : NULL, in_list ? "0" : UNDEFINED);
}

static bool compares(span s)
{
    for (const lexeme *l = s.from; l < s.to; l++)
        if (is_comparison(l) || is_equals(l) || is_word(l, "True"))
            return true;
    return false;
}

/* Maple's piecewise is 0 where no test holds. MATLAB's, and Mathematica's Which, have no value there. */
bool try_tests_first(writer *w, const lexeme *name)
{
    const int count = split_arguments(name + 1, NULL, 0);
    span rest = arguments_of(name + 1);
    for (span check = rest; count % 2 == 0 && !is_empty(check); take_item(&check))
        if (!compares(take_item(&check)))
            return false;
    if (count < 2)
        return false;
    open_choice(w, name);
    for (int k = 0; k + 1 < count && proceed(w->t, 1); k += 2) {
        const span test = take_item(&rest);
        put_case(w, test, take_item(&rest));
    }
    const bool maple = spells(name, "piecewise") && !(w->t->marks & MARK_MATLAB);
    close_choice(w, after(name + 1) - 1, count % 2 ? &rest : NULL, maple ? "0" : UNDEFINED);
    return true;
}
