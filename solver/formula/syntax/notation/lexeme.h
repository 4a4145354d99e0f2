/* The pieces into which a text of any notation is cut, and stretches of them.
 *
 * They lie in one array, with a LEXEME_END on either side, so each has two neighbours. Brackets are matched.
 */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_LEXEME_H
#define DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_LEXEME_H

#include "solver/formula/syntax/slice.h"

typedef enum {
    LEXEME_END,
    LEXEME_NAME,
    LEXEME_NUMBER,
    LEXEME_PRIMES,
    LEXEME_RAISED, /* without a letter, as in x⁻² or y⁽⁴⁾ */
    LEXEME_SIGN,
    LEXEME_OPEN,
    LEXEME_CLOSE,

    /* LaTeX's commands that build something. The last two are folded into a name where they stand on one. */
    LEXEME_FRACTION,
    LEXEME_ROOT,
    LEXEME_DERIVATIVE, /* \dv */
    LEXEME_PARTIAL,
    LEXEME_INTEGRAL,
    LEXEME_FUNCTION, /* of one argument in braces; its text is the language's name for it */
    LEXEME_DOTS,     /* its text is the primes */
    LEXEME_ACCENT    /* its text is the ending that the name gets */
} lexeme_kind;

typedef enum {
    SHAPE_ROUND,
    SHAPE_SQUARE,
    SHAPE_CURLY,
    SHAPE_INVISIBLE, /* LaTeX's braces */
    SHAPE_BARS,
    SHAPE_FLOOR,
    SHAPE_CEILING,
    SHAPE_BLANK, /* \left. */
    SHAPE_CASES
} bracket_shape;

/* What parts a lexeme from the one before, from the least to the most. */
typedef enum {
    GAP_NONE,
    GAP_APART, /* no space, yet they are two, as in \omega{t} */
    GAP_SPACE,
    GAP_LINE,
    GAP_WIDE, /* \quad, or the edge of a formula between $ and $ */
    GAP_CELL, /* & */
    GAP_ROW   /* \\ */
} gap_width;

typedef enum {
    ROLE_FREE, /* it means nothing, or nothing yet */
    ROLE_BUILTIN,
    ROLE_CONSTANT,
    ROLE_VARIABLE, /* this and the following are the job's own */
    ROLE_PARAMETER,
    ROLE_FUNCTION,
    ROLE_UNKNOWN
} name_role;

typedef struct {
    lexeme_kind kind;
    gap_width gap;
    slice text;
    int position;
    int reach;           /* from a bracket to its partner; 0 for all else */
    bracket_shape shape; /* of a bracket */
    name_role role;      /* of a name */
    unsigned marks;      /* of a name, from its library's prefix */
    bool braced;         /* it stood alone in LaTeX's braces */
} lexeme;

typedef struct {
    const lexeme *from, *to;
} span;

static inline bool is_empty(span s)
{
    return s.from >= s.to;
}

/* What follows a lexeme, or the whole group that it opens. */
static inline const lexeme *after(const lexeme *l)
{
    return l + 1 + (l->kind == LEXEME_OPEN ? l->reach : 0);
}

static inline span inside(const lexeme *open)
{
    return (span){open + 1, open + open->reach};
}

/* One lexeme, or one group. */
static inline span alone(const lexeme *l)
{
    return (span){l, after(l)};
}

static inline bool is_single(span s)
{
    return !is_empty(s) && after(s.from) == s.to;
}

static inline bool spells(const lexeme *l, const char *text)
{
    return l->text.length > 0 && *l->text.start == *text && slice_equal(l->text, slice_of(text));
}

static inline bool is_sign(const lexeme *l, const char *text)
{
    return l->kind == LEXEME_SIGN && spells(l, text);
}

/* A word of another notation, unless the job has taken it for a name. */
static inline bool is_word(const lexeme *l, const char *text)
{
    return l->kind == LEXEME_NAME && l->role < ROLE_VARIABLE && spells(l, text);
}

static inline bool opens(const lexeme *l, bracket_shape shape)
{
    return l->kind == LEXEME_OPEN && l->shape == shape;
}

/* Whether it opens the arguments of a call. */
static inline bool opens_call(const lexeme *l)
{
    return opens(l, SHAPE_ROUND) || opens(l, SHAPE_SQUARE) ||
           (opens(l, SHAPE_INVISIBLE) && opens(l + 1, SHAPE_ROUND) && is_single(inside(l)));
}

static inline bool is_one_name(span s)
{
    return is_single(s) && s.from->kind == LEXEME_NAME;
}

/* The d of dy, or ∂. */
static inline bool is_differential(const lexeme *l)
{
    return l->kind == LEXEME_PARTIAL || (l->kind == LEXEME_NAME && spells(l, "d"));
}

/* A list of words or signs has a space after each. */
bool is_listed(slice text, const char *list);
bool is_any_sign(const lexeme *l, const char *signs);
bool is_any_word(const lexeme *l, const char *words);

bool is_equals(const lexeme *l);     /* =, == or := */
bool is_comparison(const lexeme *l); /* < and its kin, but not = */
bool ends_operand(const lexeme *l);

/* The first lexeme outside brackets that is one of these signs or words, or s.to. */
const lexeme *find_any(span s, const char *texts);

/* Takes what stands before the first comma off *rest, and the comma. */
span take_item(span *rest);

/* What stands between the brackets of a call. */
span arguments_of(const lexeme *open);

/* Puts the first `room` arguments of a call into `out`, and returns how many it has. */
int split_arguments(const lexeme *open, span *out, int room);

span without_braces(span s);   /* LaTeX's, however many stand round the whole */
span without_brackets(span s); /* those, and ( ), [ ] and { } */

/* The end of what LaTeX takes as one argument: a lexeme, a group, or a command with its own arguments. */
const lexeme *argument_end(const lexeme *l, const lexeme *limit);

/* The value of a span that is a whole number of one or two digits, else -1. */
int small_whole_number(span s);

/* Whether a name of this role stands anywhere in it. */
bool holds_role(span s, name_role role);

#endif
