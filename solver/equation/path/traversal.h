/* Walking the graph, operands first, without recursion: a sum may be thousands of nodes deep. */
#ifndef DTMM_SOLVER_EQUATION_PATH_TRAVERSAL_H
#define DTMM_SOLVER_EQUATION_PATH_TRAVERSAL_H

#include "solver/equation/path/resolver_state.h"

/* What a step gives in place of an operand that must come first. */
enum { FAILED = -2, NONE = -1 };

/* Runs `step` on a node until it asks for no more operands, and likewise on those. */
static inline bool depth_first(resolver *r, int root, int (*step)(resolver *, int))
{
    const int base = r->stack.count;
    for (int id = root;;) {
        const int next = step(r, id);
        if (next == FAILED || !workspace_spend(r->work, 0.01) ||
            (next != NONE && !list_push(r->work, &r->stack, id)))
            return false;
        if (next == NONE && r->stack.count == base)
            return true;
        id = next != NONE ? next : r->stack.items[--r->stack.count];
    }
}

#endif
