#include "solver/tasks/eigen/complex_plane/argument_principle.h"

/* Empirical limits for one segment. The change of the logarithm must agree with the trapezoidal rule on its
 * slopes to within AGREEMENT, which is far below the 2 pi of a whole turn. The two slopes, times the length,
 * must agree to within MOST_BEND; a simple zero beside the middle breaks that within about 0.6 lengths. */
static const double AGREEMENT = 0.25, MOST_BEND = 1.6;

/* Halving stops at 2^-22 of an edge, or at a relative length of a few dozen roundings. */
enum { MOST_HALVINGS = 22 };
static const double SHORTEST = 64 * DBL_EPSILON;

/* Adds the integrals of 1, w and w^2 against d log along a segment. The last two are taken by parts, with
 * Simpson's rule; Hermite's cubic through both nodes gives the logarithm in the middle. */
static void add_segment(box b, const node *from, const node *to, cplx change, zero_count *sums)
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
static bool integrate(determinant *d, box b, const node *from, const node *to, int halvings, zero_count *sums)
{
    sums->counted &= from->usable && to->usable && d->budget > 0;
    if (!sums->counted)
        return true;
    const cplx length = to->at - from->at, guess = length * (from->slope + to->slope) / 2;
    const cplx change = log_change(from->log, to->log, guess);
    if (cabs(change - guess) < AGREEMENT && cabs(length * (to->slope - from->slope)) < MOST_BEND) {
        add_segment(b, from, to, change, sums);
        return true;
    }
    if (halvings == MOST_HALVINGS || norm1(length) < SHORTEST * norm1(to->at)) {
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

bool count_zeros(determinant *d, box b, zero_count *out)
{
    *out = (zero_count){.counted = d->budget > 0};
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
