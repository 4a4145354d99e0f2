/* What the resolver knows of each node while it walks along the path: see resolver.h. */
#ifndef DTMM_SOLVER_EQUATION_PATH_RESOLVER_STATE_H
#define DTMM_SOLVER_EQUATION_PATH_RESOLVER_STATE_H

#include "solver/equation/compiled.h"

typedef struct {
    int visit, alias; /* the node that it comes down to on this piece */
    int emission, reg;
    double until; /* where a switch under it changes */

    /* Of a switch. */
    bool decided, moves; /* moves: its argument varies with x */
    double decision, valid_until, until_error;
    double last_stretch; /* the length on which its last decision held */
    int cell;
    size_t layer;
} node_state;

typedef enum {
    RESOLVE_STRETCH, /* from `at` towards `end` */
    RESOLVE_POINT,   /* just after `at`; a table that ends there gives its last row */
} resolution;

static const char ENDLESS_SWITCHING[] =
    "An infinite end cannot be treated unless the switching stops before it. Let one formula hold from some "
    "place on, with piecewise.";

enum { CACHED_PROGRAMS = 32 };

typedef struct {
    workspace *work;
    const model *model;
    const bindings *bindings;
    bool complex_path;
    bool endless; /* the domain is infinite */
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

static inline int alias_of(const resolver *r, int id)
{
    return flags_of(&r->model->graph, id) & ON_PATH ? r->states[id].alias : id;
}

static inline double until_of(const resolver *r, int id)
{
    return flags_of(&r->model->graph, id) & ON_PATH ? r->states[id].until : r->end;
}

#endif
