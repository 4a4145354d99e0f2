#include "solver/formula/syntax/advice.h"

#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/si_constants.h"
#include "solver/formula/syntax/words.h"

#include <stdio.h>

/* A name that differs only in case, or one of several that are typeset alike. */
static slice other_spelling(const vocabulary *v, slice name)
{
    const slice fixed[] = {v->variable, v->unknown, slice_of("pi")};
    for (size_t i = 0; i < sizeof fixed / sizeof *fixed; i++)
        if (same_but_for_case(name, fixed[i]))
            return fixed[i];
    for (size_t i = 0; i < v->count; i++)
        if (same_but_for_case(name, v->definitions[i].name) || same_symbol(name, v->definitions[i].name))
            return v->definitions[i].name;
    for (size_t i = 0; builtin_at(i); i++)
        if (same_but_for_case(name, slice_of(builtin_at(i)->name)) && is_called(name))
            return slice_of(builtin_at(i)->name);
    return (slice){0};
}

static bool is_si_constant(slice name)
{
    for (int k = 0; k < SI_CONSTANT_COUNT; k++)
        if (same_symbol(name, slice_of(SI_CONSTANTS[k].name)))
            return true;
    return false;
}

/* How this language writes what a textbook means by such a function; NULL if it is none of those. */
static const char *textbook_function(slice name)
{
    static const char *const KNOWN[][2] = {
        {"u", "step(x)"},        {"H", "step(x)"},        {"θ", "step(x)"},        {"Θ", "step(x)"},
        {"J0", "besselj(0, x)"}, {"J1", "besselj(1, x)"}, {"Y0", "bessely(0, x)"}, {"Y1", "bessely(1, x)"},
        {"tg", "tan(x)"},        {"ctg", "cot(x)"},       {"cosec", "csc(x)"},     {"lg", "log10(x)"},
        {"sh", "sinh(x)"},       {"ch", "cosh(x)"},       {"th", "tanh(x)"},       {"rect", "(|x| < 1/2)"}};
    for (size_t i = 0; i < sizeof KNOWN / sizeof *KNOWN && is_called(name); i++)
        if (same_symbol(name, slice_of(KNOWN[i][0])))
            return KNOWN[i][1];
    return NULL;
}

static bool describes_an_end(slice word)
{
    static const char *const WORDS[] = {"bounded", "regular", "finite", "decaying", "outgoing"};
    for (size_t i = 0; i < sizeof WORDS / sizeof *WORDS; i++)
        if (same_but_for_case(word, slice_of(WORDS[i])))
            return true;
    return false;
}

/* The dx of dy = y dx. */
static bool is_differential(const vocabulary *v, slice word)
{
    const slice rest = slice_from(word, 1);
    return *word.start == 'd' && (slice_equal(rest, v->variable) || vocabulary_unknown(v, rest) >= 0);
}

#define SAY(...) (void)snprintf(said.text, sizeof said.text, __VA_ARGS__)

advice advise_on(workspace *work, const vocabulary *v, slice word, reading mode)
{
    advice said;
    const char *field = is_called(word) ? "functions" : "parameters";
    const slice other = other_spelling(v, word), stem = {word.start, word.length - 1};
    const slice part = undefined_part(work, v, word, mode);
    const char last = word.start[stem.length];
    const readings products = product_readings(work, v, word, mode, true);
    if (is_si_constant(word))
        SAY("For the physical constant set `constants` to \"SI\"; otherwise define it in `parameters`.");
    else if (mode < READ_FORMULA && is_unit(word))
        SAY("Formulas have no units. Convert the number, or define the unit in `parameters`.");
    else if (mode >= READ_EQUATION && describes_an_end(word))
        SAY("A condition in words stands alone, as in \"%.*s at 0\".", QUOTED(word));
    else if (textbook_function(word))
        SAY("Define it in `functions` or, if that is what you mean, write it like %s.",
            textbook_function(word));
    else if (other.length)
        SAY("Write `%.*s`, which is another name, or define it in `%s`.", QUOTED(other), field);
    else if (mode == READ_EQUATION && is_differential(v, word))
        SAY("Write a derivative as a quotient, d%.*s/d%.*s; for a product, define `d` in `parameters`.",
            QUOTED(v->unknown), QUOTED(v->variable));
    else if (part.length && part.length < word.length)
        SAY("If it is a product, define its factor `%.*s` in `parameters`; otherwise define the whole name.",
            QUOTED(part));
    else if (products.count > 0)
        SAY("For a product write `%s`; otherwise define it in `%s`.", products.text[0], field);
    else if (last >= '2' && last <= '9' && slice_equal(stem, v->variable))
        SAY("For a power write `%.*s^%c`; otherwise define it in `%s`.", QUOTED(stem), last, field);
    else if (slice_equal(word, slice_of("E")) || slice_equal(word, slice_of("I")))
        SAY("Define it in `%s`, or write %s.", field,
            last == 'E' ? "e for Euler's number" : "i for the imaginary unit");
    else if (slice_equal(word, slice_of("D")) && mode == READ_EQUATION)
        SAY("Define it in `parameters`. D is the derivative only where none is written in another way.");
    else if (is_called(word))
        SAY("Define it in `functions` or, if it is a factor, in `parameters`.");
    else if (mode == READ_FORMULA || mode == READ_EQUATION)
        SAY("Define it in `parameters` or, if it is the independent variable (now `%.*s`), set `variable` to "
            "it.",
            QUOTED(v->variable));
    else
        SAY("Define it in `parameters`.");
    return said;
}
