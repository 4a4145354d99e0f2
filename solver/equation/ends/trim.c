#include "solver/equation/ends/trim.h"

#include <string.h>

void ray_lay(const equation *eq, int side, const piece *real, double place, cplx heading, double length,
             piece *ray, branch *its_branch)
{
    *its_branch = (branch){.program = real->branch->program, .cells = real->branch->cells, .pivot = place};
    *ray = (piece){.from = side ? place : place - length,
                   .to = side ? place + length : place,
                   .length = length,
                   .start = outward_of(eq, side) * sense_of_side(side) * place,
                   .direction = sense_of_side(side) * heading,
                   .layer = real->layer,
                   .branch = its_branch};
}

static bool trim(workspace *work, const equation *eq, int side, piece *p)
{
    const double place = eq->ends[side].closure->place;
    branch *b = workspace_take(work, 1, sizeof *b);
    if (!b)
        return false;
    if (!(p->from < place && place < p->to))
        return END_FAULT(work, eq, side, FAULT_NOT_CONVERGED,
                         "A switch that moves with the eigenvalue comes too close to the end at %.15g.",
                         end_x(eq, side));
    *b = *p->branch;
    b->ends[side] = END_REGULAR;
    p->branch = b;
    *(side ? &p->to : &p->from) = place;
    p->start = outward_of(eq, 1) * p->from;
    /* The rounding of a jump is spread over the length of the piece. */
    p->jump_error = smaller(p->jump_error * p->length / (p->to - p->from), 1);
    p->length = p->to - p->from;
    return true;
}

bool ends_cut_again(workspace *work, equation *eq)
{
    const closure *closures[2] = {eq->ends[0].closure, eq->ends[1].closure};
    if (!closures[0] && !closures[1])
        return true;
    piece *room = workspace_take(work, eq->piece_count + 2, sizeof *room);
    branch *rays = workspace_take(work, 2, sizeof *rays);
    if (!room || !rays || !workspace_spend(work, 0.01 * (double)eq->piece_count))
        return false;
    piece *outermost[2] = {room + 1, room + eq->piece_count};
    memcpy(outermost[0], eq->pieces, eq->piece_count * sizeof *room);
    for (int side = 0; side < 2; side++)
        if (closures[side] && !trim(work, eq, side, outermost[side]))
            return false;
    for (int side = 0; side < 2; side++) {
        const closure *c = closures[side];
        piece *real = outermost[side];
        if (c && c->length > 0) {
            outermost[side] += side ? 1 : -1;
            ray_lay(eq, side, real, c->place, c->heading, c->length, outermost[side], &rays[side]);
        }
        if (c) {
            *(side ? &eq->to : &eq->from) = side ? outermost[side]->to : outermost[side]->from;
            *(side ? &eq->end : &eq->start) = outward_of(eq, 1) * c->place;
        }
    }
    eq->pieces = outermost[0];
    eq->piece_count = (size_t)(outermost[1] - outermost[0]) + 1;
    return true;
}
