/* From plain text (see typography.h) to tokens. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_LEXER_H
#define DTMM_SOLVER_FORMULA_SYNTAX_LEXER_H

#include "solver/formula/syntax/names.h"

/* A token's kind is one of these or the ASCII character that it stands for: + - * / ^ ( ) , = < > | */
enum {
    TOKEN_END = 0,
    TOKEN_NUMBER = 128,
    TOKEN_IMAGINARY,
    TOKEN_NAME,
    TOKEN_PRIMES,      /* `number` of them */
    TOKEN_SUPERSCRIPT, /* a raised whole `number` */
    TOKEN_LEIBNIZ,     /* d^number text / d variable^number; `text` is empty in d/dx */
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
    const char *complaint;
} token;

typedef struct {
    const char *next;
    int position;
    const int *positions; /* of a translation; NULL for none */
    const vocabulary *names;
} lexer;

token lexer_next(lexer *from);

#endif
