/* From plain text (see typography.h) to tokens. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_LEXER_H
#define DTMM_SOLVER_FORMULA_SYNTAX_LEXER_H

#include "solver/formula/syntax/names.h"

/* A token's kind is one of these or the ASCII character that it stands for: + - * / ^ ( ) , ; = < > | ! */
enum {
    TOKEN_END = 0,
    TOKEN_NUMBER = 128,
    TOKEN_IMAGINARY,
    TOKEN_NAME,
    TOKEN_PRIMES,      /* `number` of them */
    TOKEN_SUPERSCRIPT, /* a raised whole `number` */
    TOKEN_LEIBNIZ,     /* d^number text / d by^number; `text` is empty in d/dx */
    TOKEN_DEGREE,
    TOKEN_AT, /* the word, as in y = 1 at x = 0 */
    TOKEN_AT_MOST,
    TOKEN_AT_LEAST,
    TOKEN_UNEQUAL,
    TOKEN_INVALID /* `complaint` says why */
};

typedef struct {
    int kind;
    int position; /* in characters */
    bool spaced;  /* from the token before */
    slice text;
    double number;
    union {
        const char *complaint;
        slice by;
    };
} token;

typedef struct {
    const char *next;
    int position;
    const int *positions; /* of a translation; NULL for none */
    const vocabulary *names;
} lexer;

token lexer_next(lexer *from);

/* Gives back the last bytes of the name that was just read, so that they come next. */
void lexer_unread(lexer *l, int bytes);

/* After a ^, reads the order of y^(4) or y^(iv). Is 0 and reads nothing if there is none: y^(2) is a power.
 */
double lexer_raised_order(lexer *after_caret);

#endif
