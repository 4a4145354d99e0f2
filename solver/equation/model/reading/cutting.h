/* Cutting one text into the statements that it holds. Each becomes a value whose positions still point into
 * the whole text. */
#ifndef DTMM_SOLVER_EQUATION_MODEL_READING_CUTTING_H
#define DTMM_SOLVER_EQUATION_MODEL_READING_CUTTING_H

#include "solver/formula/syntax/lexer.h"

/* Between two places of a lexer. */
typedef struct {
    lexer from, to;
} stretch;

typedef struct {
    const value *source;
    bool dotted;
    bool is_all; /* of that value */
    stretch text;
} statement;

typedef struct {
    workspace *work;
    const problem *problem;
    const vocabulary *names;
    statement *items;
    size_t count, capacity;
} statements;

/* False only if the text surely is one plain statement. It is quick. */
bool may_hold_several(const char *text);

/* Appends the statements of a text. They are parted by commas, semicolons, line breaks or a word such as
 * `and`. */
bool cut_statements(statements *all, const value *source);

/* The next token of a stretch, which shrinks; TOKEN_END at its end. */
token stretch_next(stretch *s);

/* The next token outside all brackets. *before is where the text before it ends. */
token stretch_next_outside(stretch *s, lexer *before);

/* The value whose text is these stretches of a statement in a row; with none, that of the whole statement. */
bool value_of(workspace *work, const statement *s, const stretch *parts, int count, value *out);

#endif
