#include "solver/equation/model/reading/unknowns.h"

#include "solver/formula/source.h"
#include "solver/formula/syntax/alphabet.h"

/* How strong the sign is that a word is an unknown. A weaker one counts only if the stronger ones are too
 * few, since a free name inside a differentiated group is more often a parameter that was forgotten. */
typedef enum {
    SIGN_DIFFERENTIATED,
    SIGN_OPERAND,
    SIGN_USUAL_VARIABLE, /* an operand, but t, r or z */
    SIGN_BUILTIN,        /* an operand, but a function such as gamma(x) */
    SIGN_X,
    SIGN_FREE, /* it has no other meaning */
    SIGN_FREE_VARIABLE,
    SIGN_NONE
} sign;

static bool is_x(slice name)
{
    return slice_equal(name, slice_of("x"));
}

static bool is_reserved(const word *w)
{
    return w->meaning == MEANS_VARIABLE || w->meaning == MEANS_DEFINITION;
}

static sign sign_of(const census *c, const word *w)
{
    const slice variable = c->names->variable;
    if (!(w->marks & WORD_STATES) || is_reserved(w) || slice_equal(w->text, variable))
        return SIGN_NONE;
    const bool usual = !variable.length && is_usual_variable(w->text), x = usual && is_x(w->text);
    if (w->marks & WORD_PRIMED || (w->marks & WORD_IN_DIFF && !x))
        return SIGN_DIFFERENTIATED;
    if (!(w->marks & (WORD_IN_DIFF | WORD_RAISED | WORD_OPERAND)) || (x && c->has_integral))
        return usual || w->meaning ? SIGN_FREE_VARIABLE : SIGN_FREE;
    return x                        ? SIGN_X
           : w->meaning             ? SIGN_BUILTIN
           : usual                  ? SIGN_USUAL_VARIABLE
           : w->marks & WORD_RAISED ? SIGN_DIFFERENTIATED
                                    : SIGN_OPERAND;
}

/* The length of the u of u_tt, or 0. */
static int before_index(const census *c, slice text)
{
    const slice last = slice_from(text, text.length - 1), variable = c->names->variable;
    int stem = text.length - 1;
    while (stem > 0 && text.start[stem] == *last.start)
        stem--;
    const bool fits = variable.length ? slice_equal(last, variable) : is_usual_variable(last);
    return fits && text.start[stem] == '_' ? stem : 0;
}

/* The y of D2y; empty for any other kind of word. */
static slice after_d(slice text)
{
    const char *d = memchr(text.start, 'D', text.length);
    int offset = d ? (int)(d - text.start) + 1 : text.length;
    offset += offset < text.length && is_digit(text.start[offset]);
    return is_symbol(slice_from(text, offset)) ? slice_from(text, offset) : (slice){0};
}

/* u_xx, Dy and D are derivatives only where there is no plainer one. Elsewhere they are more likely names
 * that were left undefined, as k_x and the D of diffusion are. */
static void read_shorthands(census *c)
{
    bool indexed = false;
    for (word *w = c->words; w < c->words + c->count; w++) {
        const int stem = w->meaning ? 0 : before_index(c, w->text);
        if (stem == 0)
            continue;
        if (!c->names->variable.length)
            c->names->variable = slice_from(w->text, w->text.length - 1);
        w->text.length = stem;
        w->marks |= WORD_PRIMED;
        indexed = true;
    }
    c->names->d_is_operator = !indexed && !vocabulary_defines(c->names, slice_of("D"));
    for (word *w = c->words; w < c->words + c->count && c->names->d_is_operator; w++) {
        const slice operand = w->meaning ? (slice){0} : after_d(w->text);
        if (operand.length) {
            w->text = operand;
            w->marks |= WORD_PRIMED;
        } else if (w->text.start[w->text.length - 1] == 'D' || slice_equal(w->text, slice_of("D2"))) {
            w->meaning = MEANS_DEFINITION;
        }
    }
}

/* Until the variable is known, any of the usual ones may be a factor. */
static bool are_known_factors(const census *c, slice letters, bool with_usual_variables)
{
    vocabulary names = *c->names;
    names.unknown = (slice){0};
    names.unknown_count = 0;
    bool known = are_factors(c->work, &names, letters);
    for (const char *v = USUAL_VARIABLES; *v && !known && with_usual_variables && !c->names->variable.length;
         v++) {
        names.variable = (slice){v, 1};
        known = are_factors(c->work, &names, letters);
    }
    return known;
}

static bool is_free(const census *c, slice name)
{
    cplx ignored;
    return !vocabulary_reserves(c->names, name) && !builtin_constant(name, &ignored);
}

/* Whether the end of a word also stands alone, or at the end of another short word, as x does in mx'' + kx.
 */
static bool is_attested(const census *c, slice text, slice end)
{
    for (const word *w = c->words; w < c->words + c->count && workspace_spend(c->work, 0.01); w++) {
        const slice head = {w->text.start, w->text.length - end.length};
        if (head.length >= 0 && slice_equal(slice_from(w->text, head.length), end) &&
            !slice_equal(w->text, text) &&
            (head.length == 0 || is_symbol(head) || are_known_factors(c, head, true)))
            return true;
    }
    return false;
}

/* The unknown within a word that may begin with its coefficient. With `guess`, that may be undefined. */
static slice unknown_within(const census *c, slice text, bool guess)
{
    if (text.length > LONGEST_PRODUCT || (text.length > 2 && is_symbol(text)))
        return text;
    for (int offset = 1; offset < text.length; offset++) {
        const slice head = {text.start, offset}, end = slice_from(text, offset);
        if (!can_begin_at(text, offset) || !is_free(c, end))
            continue;
        const bool attested = guess && is_attested(c, text, end), usual = slice_equal(end, slice_of("y"));
        if ((attested || is_symbol(end)) && are_known_factors(c, head, attested || usual || !guess))
            return end;
        if (attested && is_symbol(end) && is_symbol(head) && !is_symbol(text))
            return end;
    }
    return text;
}

slice symbol_after_factors(const census *c, slice text)
{
    const slice end = unknown_within(c, text, false);
    return end.length < text.length ? end : (slice){0};
}

bool all_words_are_unknowns(const census *c)
{
    const vocabulary *v = c->names;
    if (v->variable.length && !c->problem->variable && !is_x(v->variable))
        return false;
    const slice factor = {v->unknown.start, v->unknown.length - 1};
    if (!v->unknowns && factor.length && factor.start[factor.length] == 'y' &&
        (vocabulary_reserves(v, factor) || (!v->variable.length && is_x(factor))))
        return false;
    for (const word *w = c->words; w < c->words + c->count; w++) {
        const bool variable = v->variable.length ? slice_equal(w->text, v->variable) : is_x(w->text);
        if (!w->meaning && vocabulary_unknown(v, w->text) < 0 && !(variable && w->marks & WORD_MAY_VARY))
            return false;
    }
    return true;
}

/* Whether an unknown has a second letter, and so may be a product. */
static bool has_long_unknown(const vocabulary *v)
{
    for (int k = 0; k < (v->unknowns ? v->unknown_count : 1); k++) {
        const slice name = v->unknowns ? v->unknowns[k] : v->unknown;
        for (int offset = 1; offset < name.length; offset++)
            if (can_begin_at(name, offset))
                return true;
    }
    return false;
}

/* Of equal signs: a name before a constant, y before other operands, and a short word before a long one. */
static int rank_of(const census *c, const word *w)
{
    const sign s = sign_of(c, w);
    const int length = w->text.length < LONGEST_PRODUCT ? w->text.length : LONGEST_PRODUCT;
    const bool y = s > SIGN_DIFFERENTIATED && slice_equal(w->text, slice_of("y"));
    return ((int)s * 2 + (w->meaning != MEANS_NOTHING)) * (LONGEST_PRODUCT + 1) + (y ? 0 : length);
}

static const word *likeliest(const census *c)
{
    const word *best = NULL;
    for (const word *w = c->words; w < c->words + c->count; w++)
        if (sign_of(c, w) < SIGN_NONE && (!best || rank_of(c, w) < rank_of(c, best)))
            best = w;
    return best;
}

/* The first word with one of these marks that cannot be an unknown, since it is something else. */
static bool refuse_if_reserved(const census *c, unsigned marks)
{
    for (const word *w = c->words; w < c->words + c->count; w++) {
        const bool variable = slice_equal(w->text, c->names->variable);
        if (w->marks & marks && w->marks & WORD_MAY_VARY && (variable || w->meaning == MEANS_DEFINITION))
            return FORMULA_FAULT(c->work, FAULT_INVALID, w->where, w->position,
                                 "`%.*s` is differentiated, so it is %s unknown, but it is also %s.",
                                 QUOTED(w->text), problem_is_system(c->problem) ? "an" : "the",
                                 variable ? "the variable. Set `variable` to another name, such as \"t\""
                                          : "a parameter. Rename one of them");
    }
    return true;
}

static bool find_the_unknown(census *c)
{
    vocabulary *v = c->names;
    const word *best = likeliest(c);
    if ((!best || sign_of(c, best) > SIGN_BUILTIN) && !refuse_if_reserved(c, WORD_DIFFERENTIATED))
        return false;
    const bool unlikely =
        !best || (sign_of(c, best) == SIGN_FREE_VARIABLE && is_x(best->text) && best->marks & WORD_MAY_VARY);
    v->unknown = unlikely ? slice_of("y") : best->text;
    if (!has_long_unknown(v))
        return true;
    if (!census_extend(c, CENSUS_OF_ALL))
        return false;
    if (!all_words_are_unknowns(c))
        v->unknown = unknown_within(c, v->unknown, true);
    return true;
}

/* `list` has room for one more than a system may have. */
static bool collect(census *c, slice *list, bool take_apart)
{
    vocabulary *v = c->names;
    v->unknown_count = 0;
    for (sign weakest = 0; weakest < SIGN_FREE && (size_t)v->unknown_count < c->problem->equations.count;
         weakest++) {
        v->unknown_count = 0;
        for (const word *w = c->words; w < c->words + c->count && v->unknown_count <= MAX_STATES; w++) {
            if (!workspace_spend(c->work, 0.1))
                return false;
            if (sign_of(c, w) > weakest)
                continue;
            const slice name = take_apart ? unknown_within(c, w->text, true) : w->text;
            if (vocabulary_unknown(v, name) < 0)
                list[v->unknown_count++] = name;
        }
    }
    return true;
}

static bool find_those_of_a_system(census *c)
{
    vocabulary *v = c->names;
    const value_list equations = c->problem->equations;
    slice *list = workspace_take(c->work, MAX_STATES + 1, sizeof *list);
    v->unknowns = list;
    if (!list || !refuse_if_reserved(c, WORD_PRIMED) || !collect(c, list, false))
        return false;
    if (has_long_unknown(v) && !census_extend(c, CENSUS_OF_ALL))
        return false;
    if (has_long_unknown(v) && !all_words_are_unknowns(c) &&
        !(collect(c, list, true) && ((size_t)v->unknown_count == equations.count || collect(c, list, false))))
        return false;
    if (v->unknown_count == 0)
        return fault_set(&c->work->fault, FAULT_INVALID, &equations.items->where,
                         "No unknown is differentiated. Write a derivative as u' or diff(u, 1).");
    v->unknown = list[0];
    return true;
}

bool find_unknowns(census *c)
{
    const problem *p = c->problem;
    if (!c->has_derivative && !c->has_integral && !p->coefficients.items && c->count > 0)
        read_shorthands(c);
    if (p->unknowns.items || p->matrix.items)
        return vocabulary_name_unknowns(c->work, p, c->names);
    return p->equations.items ? find_those_of_a_system(c) : find_the_unknown(c);
}
