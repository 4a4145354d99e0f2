/* All the formulas of a problem as one graph, in which equal expressions are one node and operands come
 * before their users. Constants are folded as nodes are made, and keep their noise. So ZERO and ONE are
 * exact, and a number that only comes out as 0 or 1, as cos(1e-9) does, is another node.
 *
 * Making a node can fail, for memory, time or size. It then sets the fault and `failed`, and gives ZERO, so
 * that callers may build a whole expression and look once. */
#ifndef DTMM_SOLVER_FORMULA_ALGEBRA_GRAPH_H
#define DTMM_SOLVER_FORMULA_ALGEBRA_GRAPH_H

#include "solver/formula/functions/dataset.h"
#include "solver/formula/functions/elementary.h"
#include "solver/formula/source.h"

enum { ZERO, ONE, VARIABLE }; /* the first nodes; an operand that is not used is ZERO */

/* What a node depends on. */
enum {
    VARIES = 1 << 0,   /* on x, within a piece */
    SWITCHED = 1 << 1, /* on which piece it is */
    SWEPT = 1 << 2,
    EIGEN = 1 << 3,
    CURVED = 1 << 4, /* on the eigenvalue, and not as u + E v */
    UNKNOWN = 1 << 5,
    IMPULSE = 1 << 6, /* on a delta */
    GATE = 1 << 7,    /* no dependence: a choice that may come out as 0 */

    ON_PATH = VARIES | SWITCHED,
    INPUTS = SWEPT | EIGEN,
    STRUCTURE = UNKNOWN | IMPULSE
};

typedef struct {
    uint8_t op, flags;
    bool vanishes; /* it is computed as 0 everywhere, though perhaps with noise */
    int a, b;
    int detail; /* the column of an entry; the index of an input, a dataset or an unknown; a sample_detail */
    int list, count; /* further operands, in graph.lists */
    int slot;        /* among the bound values, for what is free of x and not a number; else -1 */
    source_mark source;
    cplx number;
    double noise; /* of the number */
} node;

typedef struct {
    int *items;
    int count, room;
} int_list;

typedef struct {
    workspace *work; /* only while it is being built */
    bool failed;
    source_mark source; /* given to new nodes */
    node *nodes;
    int count, room, budget;
    int *buckets; /* 2 * room of them: node + 1, or 0 */
    int_list lists;
    int_list bound; /* the node in each slot */

    /* Function i has the datasets 2 i (layout) and 2 i + 1 (content); NULL where one is not a constant. */
    const dataset_plan *plans;
    const dataset **sets;
    int set_count;

    int *marks, *images, stamp; /* for graph_collect and its callers; `room` of each */
    int_list stack;
} graph;

bool list_push(workspace *work, int_list *list, int item);

bool graph_start(workspace *work, graph *g, size_t budget);
bool graph_copy(workspace *work, graph *copy, const graph *g);

static inline unsigned flags_of(const graph *g, int id)
{
    return g->nodes[id].flags;
}

static inline unsigned flags_of_all(const graph *g, const int *nodes, int count)
{
    unsigned flags = 0;
    for (int k = 0; k < count; k++)
        flags |= flags_of(g, nodes[k]);
    return flags;
}

static inline bool is_number(const graph *g, int id)
{
    return g->nodes[id].op == OP_NUMBER;
}

static inline estimate number_of(const graph *g, int id)
{
    return (estimate){g->nodes[id].number, g->nodes[id].noise};
}

/* A sample is a derivative of an unknown at a point. The parser caps the order below this unit. */
enum { UNKNOWN_UNIT = 1 << 20 };

static inline int sample_detail(int unknown, int derivative)
{
    return unknown * UNKNOWN_UNIT + derivative;
}

static inline int sample_unknown(const node *sample)
{
    return sample->detail / UNKNOWN_UNIT;
}

static inline int sample_derivative(const node *sample)
{
    return sample->detail % UNKNOWN_UNIT;
}

/* A node has 2 + count operands. */
static inline int operand(const graph *g, const node *n, int k)
{
    return k == 0 ? n->a : k == 1 ? n->b : g->lists.items[n->list + k - 2];
}

int graph_number(graph *g, cplx number); /* as the user wrote it */
int graph_estimate(graph *g, estimate number);
int graph_node(graph *g, operation op, int a, int b, int detail);
int graph_listed(graph *g, operation op, int a, int detail, const int *list, int count);

static inline int graph_apply(graph *g, operation op, int a, int b)
{
    return graph_node(g, op, a, b, 0);
}

/* One of three, as `test` is negative, zero or positive. */
int graph_by_sign(graph *g, int test, int negative, int zero, int positive);

/* The nodes under the roots that have one of `flags`, and only such nodes above them, operands first. */
int_list graph_collect(graph *g, const int *roots, int count, unsigned flags);

/* The value of a switch, entry or arithmetic node from those of its operands; NaN if it has none. */
cplx node_apply(const node *n, const dataset *const *sets, int set, cplx a, cplx b);

/* The same with its noise. A switch has none. */
estimate node_estimate(const node *n, const dataset *const *sets, int set, estimate a, estimate b);

/* With respect to x, within a piece. `id` holds no unknown and no delta. */
int graph_derivative(graph *g, int id);

/* The same expression with `argument` in place of x. */
int graph_substitute(graph *g, int id, int argument);

/* The product of `impulses`, which holds deltas but no unknown, and `carrier`, with the carrier moved inside
 * each delta: (E - delta(x)) y becomes E y - [delta(x) y]. */
int graph_carry(graph *g, int impulses, int carrier);

#endif
