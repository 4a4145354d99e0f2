/* How names are spelled: which characters make one, and the two spellings of a Greek letter. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_ALPHABET_H
#define DTMM_SOLVER_FORMULA_SYNTAX_ALPHABET_H

#include "solver/formula/syntax/slice.h"
#include "solver/formula/syntax/typography.h"

/* Each of these is a name by itself, so that 2πx is a product. */
enum { PI_SIGN = 0x3C0, ROOT_SIGN = 0x221A };

static inline bool is_digit(int c)
{
    return c >= '0' && c <= '9';
}

bool is_foreign_letter(int c); /* beyond ASCII; π is none */

static inline bool is_letter(int c)
{
    return c < 0x80 ? ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '_' : is_foreign_letter(c);
}

/* The name that `text` starts with, or an empty one, and its length in characters. */
static inline slice name_at(const char *text, int *characters)
{
    int length = 0;
    for (*characters = 0;; ++*characters) {
        int bytes = 1;
        const int c = text[length] & 0x80 ? character_at(text + length, &bytes) : text[length];
        if (length == 0 && (c == PI_SIGN || c == ROOT_SIGN)) {
            *characters = 1;
            return (slice){text, bytes};
        }
        if (!is_letter(c) && !(length > 0 && is_digit(c)))
            return (slice){text, length};
        length += bytes;
    }
}

bool is_name(slice text);

/* ω for omega and omega for ω; empty for any other name. */
slice greek_twin(slice name);

/* Whether two names would be typeset alike: ω₀, omega_0 and omega0 are, and so are ε, eps and epsilon. */
bool same_symbol(slice a, slice b);

/* Whether it is one letter, or the name of a Greek one, with or without an index: k, k0, n_eff, omega. */
bool is_symbol(slice name);

/* Whether a name could begin at this byte of a word: not inside a character, and not at an index. */
bool can_begin_at(slice word, int offset);

#endif
