#include "solver/tasks/eigen/functions/outside.h"

#include "solver/equation/ends/system/outside.h"

#include <lapacke.h>

/* The first `n` entries of the state just outside an end. Without a matrix it does not jump there. */
static void state_outside(const solution_set *set, int solution, int side, int n, const cplx *to_outside,
                          cplx *state)
{
    const chain *c = set->chain;
    cplx inside[MAX_STATES];
    const double exponent = state_at_end(c, &set->solutions[solution], side ? c->count - 1 : 0, side, inside);
    for (int r = 0; r < c->order; r++)
        inside[r] = times_power_of_two(inside[r], exponent);
    if (to_outside)
        matrix_apply(n, to_outside, inside, state);
    else
        memcpy(state, inside, n * sizeof *state);
}

static bool refuse_coinciding(workspace *work, const solution_set *set)
{
    return refuse_normalising(work, set->chain->equation->problem, "two wavenumbers outside coincide");
}

/* The amplitudes are fixed by the first entries of the state. */
static bool fit_monic_waves(workspace *work, const solution_set *set, int side, outer_waves *out)
{
    const int half = out->count = set->chain->order / 2;
    outer_medium medium;
    if (!outer_medium_read(work, set->chain->equation, side, SHEET_PROPER, &medium))
        return false;
    cplx powers[MAX_ENTRIES], inverse[MAX_ENTRIES];
    for (int j = 0; j < half; j++) {
        out->rates[j] = medium.outward * medium.roots[j];
        for (int r = 0; r < half; r++)
            powers[r + half * j] = r ? powers[r - 1 + half * j] * medium.roots[j] : 1;
    }
    if (!matrix_invert(half, powers, inverse, NULL))
        return refuse_coinciding(work, set);
    for (int s = 0; s < set->count; s++) {
        cplx state[MAX_ORDER];
        state_outside(set, s, side, set->chain->order, medium.to_outside, state);
        matrix_apply(half, inverse, state, outer_amplitudes(out, s, 0));
    }
    return true;
}

/* The norm is a sum of products of two amplitudes, so at this ratio to the state it keeps six digits. */
static const double LARGEST_AMPLITUDE = 1e5;

/* The solutions of a uniform system: each eigenvector times the exponential of its root. */
typedef struct {
    int order;
    cplx roots[MAX_STATES];
    cplx *vectors, *inverse;
} eigenvectors;

static bool find_eigenvectors(workspace *work, const solution_set *set, int side, eigenvectors *out)
{
    frozen_system medium;
    if (!outside_system(work, set->chain->equation, side, &medium))
        return false;
    const int n = out->order = medium.order;
    const size_t entries = (size_t)n * (n + 1); /* a spare column: OpenBLAS reads past the last */
    out->vectors = workspace_take(work, 2 * entries + matrix_room(n), sizeof(cplx));
    if (!out->vectors || !workspace_spend(work, 0.03 * n * n * n))
        return false;
    out->inverse = out->vectors + entries;
    cplx *room = out->inverse + entries;
    double real_room[2 * MAX_STATES];
    return (LAPACKE_zgeev_work(LAPACK_COL_MAJOR, 'N', 'V', n, medium.matrix, n, out->roots, NULL, 1,
                               out->vectors, n, room, 3 * n, real_room) == 0 &&
            matrix_invert_in(n, out->vectors, out->inverse, NULL, room)) ||
           refuse_coinciding(work, set);
}

/* How much of each eigenvector every solution holds, by solutions. */
static cplx *find_shares(workspace *work, const solution_set *set, int side, const eigenvectors *modes,
                         const cplx *crossing)
{
    const int n = modes->order;
    cplx *shares = workspace_take(work, (size_t)set->count * n, sizeof *shares);
    for (int s = 0; shares && s < set->count; s++) {
        cplx state[MAX_STATES];
        double size = 0, largest = 0;
        state_outside(set, s, side, n, crossing, state);
        matrix_apply(n, modes->inverse, state, shares + s * n);
        for (int r = 0; r < n; r++) {
            size = larger(size, norm1(state[r]));
            largest = larger(largest, norm1(shares[s * n + r]));
        }
        if (!(largest <= LARGEST_AMPLITUDE * size) && !refuse_coinciding(work, set))
            return NULL;
    }
    return shares;
}

static bool fit_system_waves(workspace *work, const solution_set *set, int side, outer_waves *out)
{
    const chain *c = set->chain;
    const equation *eq = c->equation;
    outer_medium medium;
    eigenvectors modes;
    if (!outer_medium_read(work, eq, side, SHEET_PROPER, &medium) ||
        !find_eigenvectors(work, set, side, &modes))
        return false;
    const int n = modes.order;
    const cplx *shares = find_shares(work, set, side, &modes, medium.crossing);
    const piece *p =
        is_open(eq, side) ? c->panels[side ? c->count - 1 : 0].piece : equation_outside(work, eq, side);
    if (!shares || !p)
        return false;
    int decaying[MAX_STATES];
    out->count = 0;
    for (int j = 0; j < n; j++)
        if (medium.outward * creal(modes.roots[j]) < 0) {
            decaying[out->count] = j;
            out->rates[out->count++] = medium.outward * modes.roots[j];
        }
    if (out->count < medium.kept)
        return refuse_normalising(work, eq->problem, "it does not decay outside the domain");
    for (int u = 0; u < out->unknowns; u++) {
        cplx weights[MAX_STATES + 1];
        unknown_weights(eq, p, side ? p->to : p->from, u, weights);
        for (int k = 0; k < out->count; k++) {
            cplx part = 0;
            for (int r = 0; r < n; r++)
                part += weights[r] * modes.vectors[r + n * decaying[k]];
            for (int s = 0; s < set->count; s++)
                outer_amplitudes(out, s, k)[u] = part * shares[s * n + decaying[k]];
        }
    }
    return true;
}

const outer_waves *outer_waves_find(workspace *work, const solution_set *set, int side)
{
    const equation *eq = set->chain->equation;
    outer_waves *out = workspace_take(work, 1, sizeof *out);
    if (!out)
        return NULL;
    out->start = side ? eq->to : -eq->from;
    out->unknowns = unknown_count(eq);
    out->amplitudes = workspace_take(work, (size_t)set->count * eq->order * out->unknowns, sizeof(cplx));
    if (!out->amplitudes || !(eq->system ? fit_system_waves : fit_monic_waves)(work, set, side, out))
        return NULL;
    out->decay = INFINITY;
    for (int j = 0; j < out->count; j++)
        out->decay = smaller(out->decay, -creal(out->rates[j]));
    return out;
}
