/* The state of reading, and the steps that all notations share. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_READ_READER_H
#define DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_READ_READER_H

#include "solver/formula/syntax/notation/translator.h"

/* A bracket that is still open. */
typedef struct {
    lexeme *opener; /* NULL for the braces of \text and its kin, which leave no lexeme */
    int position;
    int wanted; /* once it is closed */
    bool is_argument;
} open_bracket;

typedef struct {
    translator *t;
    const char *next;
    int position;
    int start;     /* the position of what is being read */
    lexeme *last;  /* that was read */
    gap_width gap; /* since then */
    open_bracket *brackets;
    int depth;

    /* Of LaTeX. */
    bool latex;
    int wanted; /* arguments, each of which is one character unless it is in braces */
    enum { SIDE_NONE, SIDE_LEFT, SIDE_RIGHT } side; /* just after \left or \right */
    int environments;                               /* that are open */
    int dollar;                                     /* the position of the $ that is open, or -1 */
    bool integrates;

    /* Of the whole text, for dots.c. */
    bool surveyed, differentiates, raises;
    bool ends_free_name[128]; /* by ASCII letter */
} reader;

/* The text of a name that is put together. */
enum { LONGEST_NAME = 200 };

void skip_bytes(reader *r, int bytes);
bool skip_text(reader *r, const char *text); /* if it comes next */
slice take_bytes(reader *r, int bytes);
void widen_gap(reader *r, gap_width gap);

/* Adds a lexeme. In LaTeX it counts as one of the arguments that are wanted. */
lexeme *push_lexeme(reader *r, lexeme_kind kind, slice text);

void push_opening(reader *r, bracket_shape shape, slice text);
void push_closing(reader *r, bracket_shape shape, slice text);
void open_silently(reader *r); /* a brace that leaves no lexeme */

/* Lengthens the text of a lexeme. */
void extend_text(reader *r, lexeme *l, slice ending);

#endif
