#include "solver/tasks/eigen/plane/contour.h"

#include "solver/boundary/boundary.h"
#include "solver/tasks/eigen/spectrum.h"

#include <string.h>

static const double USABLE = 0.02; /* relative error */
enum { MOST_HALVINGS = 22 };

bool determinant_read(determinant *d, cplx at, reading *out)
{
    workspace *work = d->work;
    if (!workspace_spend(work, 5))
        return false;
    const arena_mark mark = arena_here(&work->memory);
    trial t;
    scaled found;
    const bool done = trial_build(work, d->eq, at, d->sheets, false, &t) &&
                      boundary_determinant(work, t.chain, t.conditions, &found, &out->error);
    d->budget--;
    if (done) {
        d->panels = t.chain->count;
        out->log = scaled_log(found);
        out->real = t.real;
        out->error = found.mantissa == 0 ? 1 : smaller(out->error, 1e300);
        d->ever_usable |= out->error <= USABLE;
    } else {
        *out = (reading){.log = NAN, .error = INFINITY};
        d->failure = work->fault;
    }
    arena_release(&work->memory, mark);
    return done || trial_forgiven(work);
}

static node *slot_of(node *nodes, size_t room, cplx at, int sheets)
{
    uint64_t bits[2];
    memcpy(bits, &at, sizeof bits);
    uint64_t hash = (bits[0] ^ bits[0] >> 32) * 0x9e3779b97f4a7c15U + (bits[1] ^ bits[1] >> 32);
    hash = (hash ^ hash >> 29) * 0xbf58476d1ce4e5b9U;
    for (size_t i = hash >> 32;; i++) {
        node *slot = &nodes[i & (room - 1)];
        if (slot->step == 0 || (slot->at == at && slot->sheets == sheets))
            return slot;
    }
}

static bool make_room(determinant *d)
{
    if (2 * d->node_count < d->node_room)
        return true;
    const size_t room = d->node_room ? 4 * d->node_room : 256;
    node *nodes = workspace_take_zeros(d->work, room, sizeof *nodes);
    if (!nodes)
        return false;
    for (size_t i = 0; i < d->node_room; i++)
        if (d->nodes[i].step != 0)
            *slot_of(nodes, room, d->nodes[i].at, d->nodes[i].sheets) = d->nodes[i];
    d->nodes = nodes;
    d->node_room = room;
    return true;
}

/* The difference of two logarithms, on the branch nearest to a guess. */
static cplx log_change(cplx from, cplx to, cplx guess)
{
    return to - from + 2 * M_PI * I * rint(cimag(guess - (to - from)) / (2 * M_PI));
}

/* The step must be long against the noise, and short against the determinant's own changes. */
static bool measure(determinant *d, double reach, node *n)
{
    reading here, beside;
    if (!determinant_read(d, n->at, &here))
        return false;
    n->log = here.log;
    n->usable = false;
    n->step = DBL_MIN;
    if (!(here.error <= USABLE))
        return true;
    n->step = reach * smaller(larger(sqrt(here.error), 1e-6), 0.03);
    for (int attempt = 0; attempt < 3 && !n->usable; attempt++) {
        if (attempt)
            n->step /= 300;
        n->step = larger(n->step, 4 * DBL_EPSILON * norm1(n->at));
        const cplx there = n->at + n->step;
        if (!determinant_read(d, there, &beside))
            return false;
        const cplx change = log_change(here.log, beside.log, 0);
        n->slope = change / (there - n->at);
        n->usable = norm1(change) < 0.3;
    }
    return true;
}

bool determinant_node(determinant *d, cplx at, double reach, node *out)
{
    if (!make_room(d))
        return false;
    const int sheets = (int)(3 * d->sheets[0] + d->sheets[1]);
    node *slot = slot_of(d->nodes, d->node_room, at, sheets);
    if (slot->step == 0 || slot->step > reach / 4) {
        d->node_count += slot->step == 0;
        *slot = (node){.at = at, .sheets = sheets};
        if (!measure(d, reach, slot))
            return false;
    }
    *out = *slot;
    return true;
}

cplx box_corner(box b, int k)
{
    return CMPLX(creal((k + 1) & 2 ? b.high : b.low), cimag(k & 2 ? b.high : b.low));
}

/* Adds the integrals of 1, w and w^2 against d log, by parts, with the cubic through both nodes for log. */
static void add_segment(box b, const node *from, const node *to, cplx change, census *sums)
{
    const double radius = box_radius(b);
    const cplx start = (from->at - box_centre(b)) / radius, end = (to->at - box_centre(b)) / radius;
    const cplx middle = change / 2 + (to->at - from->at) * (from->slope - to->slope) / 8;
    sums->count += cimag(change);
    sums->moments[0] += end * change - (end - start) * (4 * middle + change) / 6;
    sums->moments[1] += end * end * change - (end - start) * (2 * (start + end) * middle + end * change) / 3;
}

/* A logarithm is known only up to whole turns. The slopes at both ends settle their number, if they agree
 * with each other and with the change that was read; a zero near the segment spoils that. */
static bool integrate(determinant *d, box b, const node *from, const node *to, int halvings, census *sums)
{
    sums->counted &= from->usable && to->usable && d->budget > 0;
    if (!sums->counted)
        return true;
    const cplx length = to->at - from->at, guess = length * (from->slope + to->slope) / 2;
    const cplx change = log_change(from->log, to->log, guess);
    if (cabs(change - guess) < 0.25 && cabs(length * (to->slope - from->slope)) < 1.6) {
        add_segment(b, from, to, change, sums);
        return true;
    }
    if (halvings == MOST_HALVINGS || norm1(length) < 64 * DBL_EPSILON * norm1(to->at)) {
        sums->counted = false;
        return true;
    }
    node nodes[3];
    const cplx places[3] = {from->at, (from->at + to->at) / 2, to->at};
    for (int i = 0; i < 3; i++)
        if (!determinant_node(d, places[i], norm1(length) / 2, &nodes[i]))
            return false;
    return integrate(d, b, &nodes[0], &nodes[1], halvings + 1, sums) &&
           integrate(d, b, &nodes[1], &nodes[2], halvings + 1, sums);
}

bool contour_census(determinant *d, box b, census *out)
{
    *out = (census){.counted = d->budget > 0};
    for (int k = 0; k < 4 && out->counted; k++) {
        if (!determinant_node(d, box_corner(b, k), box_radius(b), &out->corners[k]))
            return false;
        out->counted = out->corners[k].usable;
    }
    for (int k = 0; k < 4; k++)
        if (!integrate(d, b, &out->corners[k], &out->corners[(k + 1) % 4], 0, out))
            return false;
    out->count = rint(out->count / (2 * M_PI));
    for (int j = 0; j < 2; j++)
        out->moments[j] /= 2 * M_PI * I;
    return workspace_spend(d->work, 5);
}
