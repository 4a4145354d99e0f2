#include "solver/tasks/eigen/complex_plane/determinant.h"

#include "solver/boundary/boundary.h"
#include "solver/equation/ends/ends.h"

#include <string.h>

/* The largest relative error at which the determinant's argument and slope are trusted; empirical. */
static const double USABLE = 0.02;

static const double LARGEST_ERROR = 1e300; /* an infinite one is kept for "undefined" */
enum { FIRST_ROOM = 256 };                 /* of the hash table: a power of 2 */

/* The logarithm of the factor that the determinant of a system would have, were the media at its infinite
 * ends to fill the path. It is analytic on each sheet. A Coulomb tail may be thousands of e-folds long, and
 * with that factor left in, the edges of a box would need many more nodes. */
static bool add_tail_growth(workspace *work, const equation *eq, const sheet *sheets, cplx *log)
{
    const bool both = eq->ends[0].nature == INFINITE_END && eq->ends[1].nature == INFINITE_END;
    const double middle = smaller(larger(0, eq->from), eq->to);
    for (int side = 0; side < 2; side++) {
        if (eq->ends[side].nature != INFINITE_END || !decays_outside(eq, side))
            continue;
        const double length = !both ? eq->to - eq->from : side ? eq->to - middle : middle - eq->from;
        outer_medium medium;
        if (!outer_medium_read(work, eq, side, sheets[side], &medium))
            return false;
        /* Along the path the solutions that the start keeps grow, and those that the end does not. */
        for (int j = side ? medium.kept : 0; j < (side ? eq->order : medium.kept); j++)
            *log += (side ? length : -length) * medium.outward * medium.roots[j];
    }
    return true;
}

bool determinant_read(determinant *d, cplx at, determinant_value *out)
{
    workspace *work = d->work;
    const bool framed = needs_frame(d->eq);
    if (!workspace_spend(work, 5) || (framed && !frame_reserve(work, d->eq, &d->frame)))
        return false;
    const arena_mark mark = arena_here(&work->memory);
    trial t;
    scaled found;
    cplx divisor = 0;
    const bool done = trial_build(work, d->eq, at, d->sheets, false, &t) &&
                      boundary_determinant(work, t.chain, t.conditions, &found, &out->error) &&
                      (!framed || (frame_log(work, &t, d->sheets, &d->frame, &divisor) &&
                                   add_tail_growth(work, t.chain->equation, d->sheets, &divisor)));
    d->budget--;
    if (done) {
        d->panels = t.chain->count;
        out->log = scaled_log(found) - divisor - (is_closed(d->eq) ? rays_growth(t.chain->equation) : 0);
        out->real = t.real;
        out->error = found.mantissa == 0 || !is_finite(divisor)
                         ? 1
                         : smaller(out->error + DBL_EPSILON * norm1(divisor), LARGEST_ERROR);
        d->ever_usable |= out->error <= USABLE;
    } else {
        *out = (determinant_value){.log = NAN, .error = INFINITY};
        d->failure = work->fault;
    }
    arena_release(&work->memory, mark);
    const bool hopeless = d->regular && !d->ever_usable && work->fault.code == FAULT_NOT_CONVERGED;
    return done || (!hopeless && eigenvalue_forgiven(work));
}

/* Linear probing. The multipliers are those of the generator SplitMix64. */
static node *slot_of(node *nodes, size_t room, cplx at, int variant)
{
    uint64_t bits[2];
    memcpy(bits, &at, sizeof bits);
    uint64_t hash = (bits[0] ^ bits[0] >> 32) * 0x9e3779b97f4a7c15U + (bits[1] ^ bits[1] >> 32);
    hash = (hash ^ hash >> 29) * 0xbf58476d1ce4e5b9U;
    for (size_t i = hash >> 32;; i++) {
        node *slot = &nodes[i & (room - 1)];
        if (slot->step == 0 || (slot->at == at && slot->variant == variant))
            return slot;
    }
}

static bool make_room(determinant *d)
{
    if (2 * d->node_count < d->node_room)
        return true;
    const size_t room = d->node_room ? 4 * d->node_room : FIRST_ROOM;
    node *nodes = workspace_take_zeros(d->work, room, sizeof *nodes);
    if (!nodes)
        return false;
    for (size_t i = 0; i < d->node_room; i++)
        if (d->nodes[i].step != 0)
            *slot_of(nodes, room, d->nodes[i].at, d->nodes[i].variant) = d->nodes[i];
    d->nodes = nodes;
    d->node_room = room;
    return true;
}

/* The step, as a share of the reach, is the square root of the determinant's error, as usual for a forward
 * difference, but kept between these. */
static const double LEAST_STEP = 1e-6, LARGEST_STEP = 0.03;

/* If the logarithm changes by LARGEST_CHANGE or more, the step is divided by STEP_DIVISOR and tried again.
 * All three are empirical. */
static const double LARGEST_CHANGE = 0.3, STEP_DIVISOR = 300;
enum { MOST_ATTEMPTS = 3 };

static const double STEP_ROUNDING = 4 * DBL_EPSILON; /* relative: a shorter step might not move the place */
static const double REUSABLE_STEP = 0.25; /* of the reach: a stored slope from a longer step is taken again */

/* Takes the slope by a forward difference. Its step must be long enough for the change to exceed the
 * determinant's error, and short enough for the logarithm to be straight. */
static bool measure(determinant *d, double reach, node *n)
{
    determinant_value here, beside;
    if (!determinant_read(d, n->at, &here))
        return false;
    n->log = here.log;
    n->error = here.error;
    n->usable = false;
    n->step = DBL_MIN;
    if (!(here.error <= USABLE))
        return true;
    n->step = reach * smaller(larger(sqrt(here.error), LEAST_STEP), LARGEST_STEP);
    for (int attempt = 0; attempt < MOST_ATTEMPTS && !n->usable; attempt++) {
        if (attempt)
            n->step /= STEP_DIVISOR;
        n->step = larger(n->step, STEP_ROUNDING * norm1(n->at));
        const cplx there = n->at + n->step;
        if (!determinant_read(d, there, &beside))
            return false;
        const cplx change = log_change(here.log, beside.log, 0);
        n->slope = change / (there - n->at);
        n->usable = norm1(change) < LARGEST_CHANGE;
    }
    return true;
}

bool determinant_node(determinant *d, cplx at, double reach, node *out)
{
    if (!make_room(d))
        return false;
    const int variant = (d->frames * SHEETS + (int)d->sheets[0]) * SHEETS + (int)d->sheets[1];
    node *slot = slot_of(d->nodes, d->node_room, at, variant);
    if (slot->step == 0 || slot->step > reach * REUSABLE_STEP) {
        d->node_count += slot->step == 0;
        *slot = (node){.at = at, .variant = variant};
        if (!measure(d, reach, slot))
            return false;
    }
    *out = *slot;
    return true;
}
