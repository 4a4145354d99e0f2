/* The stages that bind an equation to its path. Each fills in its part of *eq and of its state. */
#ifndef DTMM_SOLVER_EQUATION_PATH_PATH_H
#define DTMM_SOLVER_EQUATION_PATH_PATH_H

#include "solver/equation/compiled.h"

typedef struct {
    piece *items;
    size_t count, room;
} piece_list;

/* Whether the inputs among these flags have their values yet. */
static inline bool is_known(const equation *eq, unsigned flags)
{
    return !(flags & INPUTS & ~eq->state->bindings.known);
}

static inline bool takes_open_ends(const problem *p)
{
    return p->task != TASK_FLOQUET && p->method == METHOD_AUTO;
}

/* Room for one more piece, which the caller fills in. */
piece *piece_append(workspace *work, piece_list *list);

bool lay_path(workspace *work, equation *eq);

/* At the vertices and switching points, into state->cuts. */
bool cut_path(workspace *work, equation *eq);
void set_jump_errors(const equation *eq); /* of each cut; needs the registers */
const piece *cut_outside(workspace *work, const equation *eq, int side);

/* Refuses poles, marks singular ends, and divides the cuts at the other singular points into eq->pieces. Sets
 * *postponed instead if that takes an input which is not known yet. */
bool examine_pieces(workspace *work, equation *eq, bool *postponed);

/* Refuses a pole at a place on the piece, and blames the instruction `cause`. At an end of a real domain it
 * marks that end as singular instead, and inside it sets *integrable where it lets a singularity pass. */
bool check_bounded(workspace *work, equation *eq, const piece *p, double along, int cause, bool *integrable);

/* Refuses a piece on which a coefficient is nowhere finite, among those whose inputs are known. */
bool check_finite(workspace *work, const equation *eq);

#endif
