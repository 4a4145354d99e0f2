/* What a run of letters means: one name, another spelling of one, or several names that touch.
 *
 * A word is a slice of its formula, and what follows it there counts too: `gamma` is a function only before a
 * bracket. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_WORDS_H
#define DTMM_SOLVER_FORMULA_SYNTAX_WORDS_H

#include "solver/formula/syntax/names.h"

typedef enum {
    MEANS_NOTHING,
    MEANS_VARIABLE,
    MEANS_UNKNOWN, /* differentiated `order` times, as in u_xx */
    MEANS_DEFINITION,
    MEANS_BUILTIN,
    MEANS_INTEGRAL,
    MEANS_OPERATOR, /* D, or D2 with its `order` */
    MEANS_CONSTANT
} meaning_kind;

typedef struct {
    meaning_kind kind;
    int length; /* in bytes, of as much of the word as has this meaning */
    int order;
    slice name; /* as the problem spells it */
    const definition *definition;
    const builtin *builtin;
    cplx number;
} meaning;

/* The meaning of exactly this name. */
meaning name_meaning(const vocabulary *v, slice name, reading mode);

/* That, or else the meaning of the word's first factor, if the word reads as a product in exactly one way. */
meaning word_meaning(workspace *work, const vocabulary *v, slice word, reading mode);

/* Whether these letters, which may be part of a longer word, read as factors. Empty ones do. */
bool are_factors(workspace *work, const vocabulary *v, slice letters);

/* The name in a word that lacks a meaning: the k of kx, or else the whole word. Empty if nothing does. */
slice undefined_part(workspace *work, const vocabulary *v, slice word, reading mode);

enum { LONGEST_PRODUCT = 31 }; /* bytes; a longer word is always one name */

/* The first two ways to read a word as a product, each written with * between the names. */
typedef struct {
    int count;
    char text[2][2 * LONGEST_PRODUCT];
} readings;

/* With `unlikely`, also those that word_meaning declines, such as x*i for xi. */
readings product_readings(workspace *work, const vocabulary *v, slice word, reading mode, bool unlikely);

bool is_called(slice word); /* a bracket follows it */
bool is_unit(slice word);   /* such as nm */

#endif
