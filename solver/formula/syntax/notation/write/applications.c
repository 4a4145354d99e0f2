/* Functions as LaTeX applies them: with an index, or to an argument whose end no bracket shows.
 *
 * The language reads \cos\omega t by itself. It cannot read \cos\sqrt{k}\,t, where it would find brackets
 * that the user never wrote. */
#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/notation/roles.h"
#include "solver/formula/syntax/notation/write/writer.h"

/* One factor of what may be an argument. */
typedef struct {
    span whole; /* with its exponent; empty if no factor comes next */
    bool built; /* a fraction, a root, or something in braces */
    bool varies;
} factor;

static factor factor_at(writer *w, span rest)
{
    const factor none = {.whole = {rest.from, rest.from}};
    const lexeme *l = rest.from;
    if (is_empty(rest) || opens_call(l) || l->gap >= GAP_WIDE)
        return none;
    factor f = {.whole = {l, argument_end(l, rest.to)},
                .built = l->kind == LEXEME_FRACTION || l->kind == LEXEME_ROOT || opens(l, SHAPE_INVISIBLE) ||
                         l->braced};
    const bool simple = l->kind == LEXEME_NUMBER ||
                        (l->kind == LEXEME_NAME && l->role != ROLE_BUILTIN && l->role < ROLE_FUNCTION);
    if (f.whole.to < rest.to && is_sign(f.whole.to, "^"))
        f.whole.to = argument_end(f.whole.to + 1, rest.to);
    proceed(w->t, 0.05 * (f.whole.to - l));
    for (; l < f.whole.to; l++) {
        if (l->role == ROLE_UNKNOWN || (is_differential(l) && l->role == ROLE_FREE))
            return none;
        f.varies = f.varies || (l->kind == LEXEME_NAME && (l->role == ROLE_VARIABLE || l->role == ROLE_FREE));
    }
    return f.built || simple ? f : none;
}

/* The factors up to the first that varies. *built says whether the language needs our help with them. */
static span bare_argument(writer *w, span rest, bool *built)
{
    span argument = {rest.from, rest.from};
    factor last = {0}, next = factor_at(w, rest);
    int count = 0;
    for (*built = false; !is_empty(next.whole) && !last.varies && !w->t->failed; count++) {
        last = next;
        *built = *built || last.built;
        argument.to = last.whole.to;
        next = factor_at(w, (span){argument.to, rest.to});
    }
    const bool closed =
        last.built && (next.varies || last.whole.from->braced || opens(last.whole.from, SHAPE_INVISIBLE));
    const bool doubtful =
        last.varies ? !is_empty(next.whole) && !closed && (*built || next.built) : *built && count > 1;
    if (doubtful)
        REFUSE(w->t, rest.from->position, "It is ambiguous where this argument ends. Put brackets round it.");
    return argument;
}

/* \log_{10} x, \log_b(x) */
static const lexeme *put_logarithm(writer *w, span rest)
{
    span parts[3];
    bool built;
    const lexeme *name = rest.from, *l = read_scripts((span){name + 1, rest.to}, &parts[1], &parts[2]);
    const bool bracketed = l < rest.to && opens_call(l);
    parts[0] = bracketed ? arguments_of(l) : bare_argument(w, (span){l, rest.to}, &built);
    const lexeme *end = bracketed ? after(l) : parts[0].to;
    if (is_empty(parts[0]) || is_empty(parts[1]) || (!bracketed && end < rest.to && is_sign(end, "/")))
        REFUSE(w->t, name->position, "Put brackets round the argument of this logarithm: \\log_{10}(x).");
    put_form(w, name, is_empty(parts[2]) ? "log(#1, #2)" : "(log(#1, #2)^@3)", parts);
    return end;
}

/* J_0(x) and Y_{n+1}(x), where the job has no such name. A plain index is already a part of the name. */
static const lexeme *try_bessel(writer *w, span rest)
{
    const lexeme *name = rest.from;
    if (name->role != ROLE_FREE || (*name->text.start != 'J' && *name->text.start != 'Y'))
        return NULL;
    span parts[3];
    const lexeme *open = read_scripts((span){name + 1, rest.to}, &parts[0], &parts[2]);
    const bool folded = name->text.length > 2 && name->text.start[1] == '_';
    lexeme index[3] = {[1] = {.kind = LEXEME_NAME,
                              .text = slice_from(name->text, folded ? 2 : 0),
                              .position = name->position}};
    index[1].role = role_in_vocabulary(w->t->names, index[1].text);
    index[1].kind = is_digit(*index[1].text.start) ? LEXEME_NUMBER : LEXEME_NAME;
    const bool indexed =
        folded ? is_empty(parts[0]) && (index[1].role == ROLE_PARAMETER || index[1].kind == LEXEME_NUMBER)
               : name->text.length == 1 && !is_empty(parts[0]);
    if (!indexed || open >= rest.to || !opens_call(open) ||
        (!is_empty(parts[2]) && small_whole_number(parts[2]) < 0))
        return NULL;
    parts[0] = folded ? alone(&index[1]) : parts[0];
    parts[1] = arguments_of(open);
    put_form(w, name, *name->text.start == 'J' ? "besselj(#1, #2)" : "bessely(#1, #2)", parts);
    if (!is_empty(parts[2]))
        put_form(w, open, "^#3 ", parts);
    return after(open);
}

const lexeme *try_application(writer *w, span rest)
{
    const lexeme *name = rest.from;
    if (!(w->t->marks & MARK_LATEX) || name + 1 == rest.to)
        return NULL;
    if (is_word(name, "Γ") && opens_call(name + 1)) {
        put_gap(w, name);
        put_function_name(w, name, slice_of("gamma"));
        return name + 1;
    }
    if (name->role != ROLE_BUILTIN || greek_twin(name->text).length)
        return try_bessel(w, rest);
    span lower, upper;
    const lexeme *l = read_scripts((span){name + 1, rest.to}, &lower, &upper);
    if (!is_empty(lower))
        return spells(name, "log") ? put_logarithm(w, rest) : NULL;
    bool built;
    const span argument = bare_argument(w, (span){l, rest.to}, &built);
    if (!built)
        return NULL;
    put_copy(w, name);
    if (!is_empty(upper))
        put_exponent(w, (span){name + 1, l});
    put_form(w, l, "(#1)", (span[]){without_braces(argument)});
    return argument.to;
}
