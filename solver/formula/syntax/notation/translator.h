/* The state of one translation. It goes in three steps: read/ cuts the text into lexemes, roles.c says what
 * each name is, and write/ puts them out again in the language. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_TRANSLATOR_H
#define DTMM_SOLVER_FORMULA_SYNTAX_NOTATION_TRANSLATOR_H

#include "solver/formula/source.h"
#include "solver/formula/syntax/names.h"
#include "solver/formula/syntax/notation/lexeme.h"
#include "solver/formula/syntax/notation/marks.h"

enum { DEEPEST_NESTING = 1000 }; /* as much as the parser can be allowed */

typedef struct {
    workspace *work;
    const vocabulary *names;
    const origin *where;
    const char *text, *end; /* in plain characters */
    unsigned marks;
    bool dotted;
    bool failed; /* every step goes on to its end after a fault, doing nothing */
} translator;

/* Keeps an earlier fault. */
#define FAIL(t, code, at, ...)                                                           \
    ((void)((t)->failed || FORMULA_FAULT((t)->work, code, (t)->where, at, __VA_ARGS__)), \
     (void)((t)->failed = true))

#define REFUSE(t, at, ...) FAIL(t, FAULT_INVALID, at, __VA_ARGS__)

/* Whether to go on, after work of so many microseconds. */
static inline bool proceed(translator *t, double cost)
{
    t->failed = t->failed || !workspace_spend(t->work, cost);
    return !t->failed;
}

/* As workspace_take. */
static inline void *take_memory(translator *t, size_t count, size_t size)
{
    void *memory = t->failed ? NULL : workspace_take(t->work, count, size);
    t->failed = !memory;
    return memory;
}

static inline bool within_depth(translator *t, int depth, int position)
{
    if (depth > DEEPEST_NESTING)
        FAIL(t, FAULT_LIMIT, position,
             "The formula is nested more than %d levels deep. Move parts of it into `functions`.",
             DEEPEST_NESTING);
    return !t->failed;
}

/* Until the variable is inferred, it is most likely x. */
static inline slice likely_variable(const vocabulary *names)
{
    return names->variable.length ? names->variable : slice_of("x");
}

static inline bool knows_unknowns(const translator *t)
{
    return t->names->unknown.length > 0;
}

/* Whether the text may yet prove to be the language's own, with names such as Pi or Abs for its unknowns. It
 * is translated again once those are known. */
static inline bool is_provisional(const translator *t)
{
    return !knows_unknowns(t) && !(t->marks & MARK_FOREIGN);
}

#endif
