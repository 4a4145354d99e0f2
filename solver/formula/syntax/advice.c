#include "solver/formula/syntax/advice.h"

#include "solver/formula/syntax/alphabet.h"

#include <stdio.h>

static bool means_something(const vocabulary *v, slice name)
{
    cplx number;
    return vocabulary_reserves(v, name) || vocabulary_unknown(v, name) >= 0 ||
           (builtin_constant(name, &number) && is_finite(number));
}

/* Spells a run of known names, such as kxy, as k*x*y. A function may come last: xsin(x). */
static bool spell_product(const vocabulary *v, slice name, char *out, int factors_left)
{
    if (factors_left == 0)
        return false;
    for (int length = name.length; length > 0; length--) {
        const slice head = {name.start, length};
        if (!means_something(v, head) || (length < name.length && builtin_function(head)))
            continue;
        memcpy(out, head.start, length);
        out[length] = length < name.length ? '*' : '\0';
        if (length == name.length ||
            spell_product(v, slice_from(name, length), out + length + 1, factors_left - 1))
            return true;
    }
    return false;
}

static slice other_spelling(const vocabulary *v, slice name)
{
    const slice twin = greek_twin(name), fixed[] = {v->variable, v->unknown, slice_of("pi")};
    if (twin.length && means_something(v, twin))
        return twin;
    for (size_t i = 0; i < 3; i++)
        if (same_but_for_case(name, fixed[i]))
            return fixed[i];
    for (size_t i = 0; i < v->count; i++)
        if (same_but_for_case(name, v->definitions[i].name))
            return v->definitions[i].name;
    for (size_t i = 0; builtin_at(i); i++)
        if (same_but_for_case(name, slice_of(builtin_at(i)->name)))
            return slice_of(builtin_at(i)->name);
    return (slice){0};
}

/* The length of the function that a name such as sinx starts with, or 0. */
static int leading_function(const vocabulary *v, slice name)
{
    const int length = name.length - v->variable.length;
    return length > 0 && slice_equal(slice_from(name, length), v->variable) &&
                   builtin_function((slice){name.start, length})
               ? length
               : 0;
}

void vocabulary_advise(const vocabulary *v, slice name, bool called, char *advice, size_t room)
{
    enum { LONGEST = 24, FACTORS = 4 }; /* bound the search for a product, which tries every split */
    const char *field = called ? "functions" : "parameters";
    const slice other = other_spelling(v, name), stem = {name.start, name.length - 1};
    const char last = name.start[stem.length];
    char product[LONGEST + FACTORS];
    if (other.length)
        (void)snprintf(advice, room, "Write `%.*s`, which is another name, or define it in `%s`.",
                       QUOTED(other), field);
    else if (name.length <= LONGEST && spell_product(v, name, product, FACTORS))
        (void)snprintf(advice, room, "For a product write `%s`; otherwise define it in `%s`.", product,
                       field);
    else if (last >= '2' && last <= '9' && slice_equal(stem, v->variable))
        (void)snprintf(advice, room, "For a power write `%.*s^%c`; otherwise define it in `%s`.",
                       QUOTED(stem), last, field);
    else if (leading_function(v, name))
        (void)snprintf(advice, room, "A function needs brackets: `%.*s(%.*s)`.", leading_function(v, name),
                       name.start, QUOTED(v->variable));
    else if (called)
        (void)snprintf(advice, room, "Define it in `functions` or, if it is a factor, in `parameters`.");
    else
        (void)snprintf(advice, room,
                       "Define it in `parameters` or, if it is the independent variable (now `%.*s`), set "
                       "`variable` to it.",
                       QUOTED(v->variable));
}
