/* Characters that only other notations have. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_CHARACTERS_H
#define DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_CHARACTERS_H

#include "solver/formula/syntax/slice.h"

enum { PARTIAL_SIGN = 0x2202, INTEGRAL_SIGN = 0x222B };

static inline bool is_blank_character(int c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

/* How many dots a character carries, or 0. *base is its letter, or 0 for dots that combine with the one
 * before. */
int dots_of(int c, int *base);

/* Where a name has a letter such as ü or ż, which may be meant as a derivative; NULL if nowhere. */
const char *first_dotted_letter(slice name);

/* The character of which this one is the raised form; empty if there is none. */
slice lowered(int c);

/* How ∧, ∨, ¬ and → are spelled in ASCII; NULL for other characters. */
const char *logical_sign(int c);

/* The length of one of Mathematica's named characters, such as \[Omega], or 0. */
int named_character_length(const char *text);

#endif
