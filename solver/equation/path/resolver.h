/* Which way every switch stands just after a place, until where, and the program that this leaves.
 *
 * Only what is needed is visited: the other arms of a piecewise, and a factor beside a comparison that is 0,
 * may be anything there. A switch is decided anew only when the march passes the end of its stretch. */
#ifndef DTMM_SOLVER_EQUATION_PATH_RESOLVER_H
#define DTMM_SOLVER_EQUATION_PATH_RESOLVER_H

#include "solver/equation/compiled.h"
#include "solver/equation/path/search.h"

typedef struct {
    int visit, alias; /* the node that it comes down to on this piece */
    int emission, reg;
    double until; /* where a switch under it changes */

    /* Of a switch. */
    bool decided, moves; /* moves: its argument varies with x */
    double decision, valid_until, until_error;
    int cell;
    size_t layer;
} node_state;

typedef enum {
    RESOLVE_STRETCH, /* from `at` towards `end` */
    RESOLVE_POINT,   /* just after `at`; a table that ends there gives its last row */
} resolution;

enum { CACHED_PROGRAMS = 32 };

typedef struct {
    workspace *work;
    const model *model;
    const bindings *bindings;
    bool complex_path;
    resolution mode;
    double direction; /* of a real path */
    double at, end;

    /* What the last resolve found. */
    double until, until_error;
    size_t layer;
    int lead; /* the first switch met that finds x itself in a stack; else ZERO */
    bool lead_met, lead_moved;
    stack_place place; /* of the lead */
    double horizon;    /* where the first of the other switches that follow x changes */
    bool others_moved;

    node_state *states;
    int visit, emission;
    int_list stack, cells;
    instruction *code;
    int count, room;
    double *decisions; /* of `cells` */
    int *results;
    registers registers; /* `room` of them */
    int longest;
    const program *cache[CACHED_PROGRAMS];
} resolver;

bool resolver_start(workspace *work, const equation *eq, resolver *r);

/* A program from another resolver, for this one to share if it comes to the same. */
void resolver_offer(resolver *r, const program *p);

/* Fills in the program and cells of the branch. */
bool resolve_roots(resolver *r, int_list roots, branch *out);

/* Writes the code of a resolved node and what it needs, after r->count instructions; gives its register. */
int emit_root(resolver *r, int id);
void emit_anew(resolver *r);
bool emit_program(resolver *r, int_list roots, branch *out);

/* Sets the decision of a switch whose argument is resolved. */
bool decide_switch(resolver *r, int id);

static inline int alias_of(const resolver *r, int id)
{
    return flags_of(&r->model->graph, id) & ON_PATH ? r->states[id].alias : id;
}

static inline double until_of(const resolver *r, int id)
{
    return flags_of(&r->model->graph, id) & ON_PATH ? r->states[id].until : r->end;
}

/* Places this close are one: boundaries that differ by rounding leave no sliver between them. */
static inline double slack_at(double along)
{
    return 4 * DBL_EPSILON * fabs(along);
}

#endif
