#include "solver/equation/ends/system/frozen.h"

#include "solver/base/matrix.h"
#include "solver/equation/ends/system/schur.h"

/* Growth is rounding if it is below this share of its block's norm, and far below the rate of turning. */
static const double ONLY_ROUNDING = 64 * DBL_EPSILON, FAR_BELOW = 1e-6;

static const double SCHUR_ERROR = 2 * DBL_EPSILON; /* the backward error, as a share of a block's norm */

bool is_fast_root(int n, const cplx *rates, int index, int slow)
{
    int below = 0;
    for (int j = 0; j < n; j++)
        below +=
            norm1(rates[j]) < norm1(rates[index]) || (norm1(rates[j]) == norm1(rates[index]) && j < index);
    return below >= slow;
}

static cplx rate_at(const block_schur *s, int place, cplx heading)
{
    const cplx rate = schur_root(s, place) * heading;
    const double noise = smaller(ONLY_ROUNDING * s->norms[place], FAR_BELOW * fabs(cimag(rate)));
    return fabs(creal(rate)) <= noise ? CMPLX(0, cimag(rate)) : rate;
}

/* The places on the diagonal in the order of their roots, and the rates at those places. */
static void sort_by_growth(const block_schur *s, cplx heading, int *places, cplx *rates)
{
    for (int i = 0; i < s->size; i++) {
        const cplx rate = rate_at(s, i, heading);
        int k = i;
        for (; k > 0 && (creal(rate) != creal(rates[k - 1]) ? creal(rate) < creal(rates[k - 1])
                                                            : cimag(rate) > cimag(rates[k - 1]));
             k--) {
            places[k] = places[k - 1];
            rates[k] = rates[k - 1];
        }
        places[k] = i;
        rates[k] = rate;
    }
}

bool frozen_roots(workspace *work, const frozen_system *s, cplx heading, cplx *roots)
{
    const arena_mark mark = arena_here(&work->memory);
    block_schur form;
    int places[MAX_STATES];
    if (!schur_find(work, s->order, s->matrix, false, &form))
        return false;
    sort_by_growth(&form, heading, places, roots);
    for (int j = 0; j < form.size; j++)
        roots[j] *= conj(heading);
    arena_release(&work->memory, mark);
    return true;
}

bool frozen_units(workspace *work, const frozen_system *s, double *units)
{
    const int n = s->order;
    double *sizes = workspace_take(work, (size_t)n * (n + 1), sizeof *sizes);
    for (int k = 0; sizes && k < n * n; k++)
        sizes[k] = norm1(s->matrix[k]);
    if (sizes)
        balancing_units(n, sizes, units);
    return sizes != NULL;
}

/* Brings the roots at these places to the top, in this order. */
static void bring_up(block_schur *form, const int *places, int count)
{
    for (int k = 0; k < count; k++) {
        int place = places[k];
        for (int before = 0; before < k; before++)
            place += places[before] > places[k];
        schur_move(form, place, k);
    }
}

/* A vector of an invariant subspace is as far off as the matrix is, over the distance of its root from those
 * outside the subspace. Where that distance vanishes, the error is a square root instead. */
static double mode_error(const frozen_system *s, const block_schur *form, int column, int count)
{
    const int n = s->order;
    double noise = 0, apart = INFINITY;
    for (int k = 0; s->noise && k < n * n; k++)
        if (form->vectors[k % n + n * column] != 0)
            noise = larger(noise, s->noise[k] / form->units[k % n] * form->units[k / n]);
    noise = LIKELY_NOISE_SHARE * noise + SCHUR_ERROR * form->norms[column];
    for (int k = count; k < n; k++)
        apart = smaller(apart, modulus(schur_root(form, k) - schur_root(form, column)));
    return DBL_EPSILON + (noise > 0 ? noise / larger(apart, sqrt(noise * form->norms[column]) + noise) : 0);
}

static bool read_subspace(workspace *work, const frozen_system *s, block_schur form, const int *places,
                          int count, estimate *states)
{
    const int n = s->order;
    const size_t entries = (size_t)n * (n + 1);
    cplx *copy = workspace_take(work, 2 * entries, sizeof *copy);
    if (!copy || !workspace_spend(work, 0.02 * count * n * n))
        return false;
    form.triangle = memcpy(copy, form.triangle, entries * sizeof *copy);
    form.vectors = memcpy(copy + entries, form.vectors, entries * sizeof *copy);
    bring_up(&form, places, count);
    for (int j = 0; j < count; j++) {
        const double error = mode_error(s, &form, j, count);
        for (int r = 0; r < n; r++) {
            const cplx entry = form.vectors[r + n * j];
            states[r + n * j] = (estimate){entry * form.units[r], entry != 0 ? error * form.units[r] : 0};
        }
    }
    return true;
}

bool frozen_modes(workspace *work, const frozen_system *s, cplx heading, int slow, int kept, estimate *states)
{
    const int n = s->order;
    const arena_mark mark = arena_here(&work->memory);
    block_schur form;
    int places[MAX_STATES] = {0}, fast = 0;
    cplx rates[MAX_STATES] = {0};
    if (!schur_find(work, n, s->matrix, true, &form))
        return false;
    sort_by_growth(&form, heading, places, rates);
    for (int j = 0; j < n; j++)
        if (is_fast_root(n, rates, j, slow))
            places[fast++] = places[j];
    if (!read_subspace(work, s, form, places, kept, states) ||
        !read_subspace(work, s, form, places + kept, fast - kept, states + n * kept))
        return false;
    arena_release(&work->memory, mark);
    return true;
}

bool frozen_level(workspace *work, const frozen_system *s, estimate *level)
{
    const int n = s->order;
    const cplx *forcing = s->matrix + n * n;
    bool forced = false;
    for (int r = 0; r < n; r++) {
        level[r] = (estimate){0, 0};
        forced |= forcing[r] != 0;
    }
    if (!forced)
        return true;
    cplx *inverse = workspace_take(work, (size_t)n * n + matrix_room(n), sizeof *inverse);
    if (!inverse)
        return false;
    const bool regular = matrix_invert_in(n, s->matrix, inverse, NULL, inverse + n * n);
    double residual[MAX_STATES] = {0}; /* what errors in A and f leave of each equation */
    for (int k = 0; k < n * n; k++)
        level[k % n].value -= regular ? inverse[k] * forcing[k / n] : NAN;
    for (int k = 0; k < n * (n + 1) && regular; k++)
        residual[k % n] += (DBL_EPSILON * norm1(s->matrix[k]) + (s->noise ? s->noise[k] : 0)) *
                           (k < n * n ? norm1(level[k / n].value) : 1);
    for (int k = 0; k < n * n && regular; k++)
        level[k % n].error += norm1(inverse[k]) * residual[k / n];
    return workspace_spend(work, 0.005 * n * n * n);
}
