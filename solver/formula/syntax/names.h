/* The names that a formula may use: the problem's own, and the built-in ones. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_NAMES_H
#define DTMM_SOLVER_FORMULA_SYNTAX_NAMES_H

#include "solver/base/workspace.h"
#include "solver/formula/syntax/builtins.h"
#include "solver/problem.h"

/* What a formula is read as, which decides the names that it may use. */
typedef enum {
    READ_CONSTANT,
    READ_PLACE,   /* a constant, or infinity */
    READ_FORMULA, /* may use the variable */
    READ_EQUATION,
    READ_CONDITION
} reading;

typedef struct {
    slice name;
    const char *key;    /* as the problem spells it, such as "V(r)"; NULL for a constant of the SI */
    slice argument;     /* of a function that names its own */
    value *value;       /* of a parameter that is not swept */
    function *function; /* NULL for a parameter */
    int input;          /* 0 or 1 for a swept parameter, MAX_SWEPT for the eigenvalue, else -1 */
} definition;

typedef struct {
    slice variable;          /* empty until it is known */
    slice unknown;           /* the first, which messages take as their example */
    const slice *unknowns;   /* all those of a system; NULL for one equation */
    int unknown_count;       /* of a system */
    definition *definitions; /* sorted by name */
    size_t count;
    bool d_is_operator; /* the equations have no other sign of a derivative, so D is not a name left undefined
                         */
} vocabulary;

/* Refuses a name that no formula could spell, or that has two meanings. */
bool vocabulary_build(workspace *work, problem *p, vocabulary *out);

/* Adds what was inferred since, and refuses a variable that is also defined. */
bool vocabulary_complete(workspace *work, const problem *p, vocabulary *v);

const definition *vocabulary_find(const vocabulary *v, slice name);

/* Whether it is the variable, an unknown, a parameter or a function of the problem. */
bool vocabulary_defines(const vocabulary *v, slice name);

/* The index of the unknown with this name, or -1. */
int vocabulary_unknown(const vocabulary *v, slice name);

/* Takes the unknowns that the problem lists, or names those of its matrix. */
bool vocabulary_name_unknowns(workspace *work, const problem *p, vocabulary *v);

/* Whether the name is the variable, a definition or a built-in function that does not yield. */
bool vocabulary_reserves(const vocabulary *v, slice name);

#endif
