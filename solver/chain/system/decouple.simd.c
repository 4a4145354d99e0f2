/* Both W and X come from one step. If E is the system in the basis so far, and m_i the mean of its block i,
 * then (m_j - m_i) X_ij = G_ij - X_ij G_jj - X_ij',    G = (E - m) X, says that X uncouples it. Read as an
 * assignment, that is an iteration.
 *
 * Without the derivative it uncouples the matrix itself. A few passes go into W, E is computed anew, and so
 * on, which converges as Newton's method does. With the derivative each pass gains a power of the gap. That
 * series is asymptotic, as the correction of a wavenumber is, so it may stop falling before it reaches the
 * goal. */
#include "solver/chain/system/decouple.h"

#include "solver/chain/modes/modes.h"
#include "solver/chain/system/algebra.h"
#include "solver/chain/system/decoupler.h"
#include "solver/chain/system/envelope.h"

enum { MOST_BASES = 8, PASSES_A_BASIS = 4, MOST_CORRECTIONS = 30 };

/* The constants were chosen by experiment. W is good enough when a pass changes it by less than the first:
 * the rest goes into X. Passes on one basis go on while each change is below that share of the one before,
 * and a correction has stalled when it is above the next share. */
static const double SETTLED = 1e-5, QUICK_RATIO = 0.3, STALLED_RATIO = 0.8;

/* A basis has turned too far from the centre's if a pivot falls below the first, or if two modes take up the
 * second's share of each other in one step. */
static const double LEAST_PIVOT = 0.05, WILD_STEP = 2;

/* The gap between two clusters keeps at least this share of its value at the centre, along that direction. A
 * crossing between two nodes shows so, however small the coupling and however large the gap at the nodes. */
static const double KEPT_GAP = 0.02;

/* The shares of the goal that the tail of a mode may have, and below which coefficients are not
 * differentiated. */
static const double TAIL_SHARE = 2, CHOP_SHARE = 1.0 / 16;

static bool take_room(decoupler *k)
{
    enum { MATRICES = 6, PLAIN = 16 };
    const algebra *a = k->algebra;
    const size_t each = (size_t)a->stride * a->size, entries = (size_t)a->size * a->size,
                 groups = (size_t)a->splitting->count;
    nodal *next = workspace_take(a->work, MATRICES * each + groups * (groups + 1), sizeof *next);
    double *plain = workspace_take_zeros(a->work, PLAIN * entries, sizeof *plain);
    if (!next || !plain)
        return false;
    nodal **matrices[MATRICES] = {&k->centred, &k->w, &k->inverse, &k->e, &k->x, &k->g};
    double **plains[PLAIN] = {&k->gaps,
                              &k->centred_errors,
                              &k->w_sizes,
                              &k->x_sizes,
                              &k->changes,
                              &k->w_tails,
                              &k->x_tails,
                              &k->basis_sizes,
                              &k->room[2],
                              &k->noise,
                              &k->units,
                              &k->room[0],
                              &k->room[1],
                              &k->out->mode_sizes,
                              &k->out->mode_errors,
                              &k->out->block_errors};
    for (int i = 0; i < MATRICES; i++, next += each)
        *matrices[i] = next;
    for (int i = 0; i < PLAIN; i++, plain += entries)
        *plains[i] = plain;
    k->out->means = next;
    k->per_gap = next + groups;
    return true;
}

static void reflect_sizes(const algebra *a, double *sizes)
{
    const int n = a->size, *twin = a->splitting->twin;
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n && is_mirrored(a, j); i++)
            sizes[i + n * j] = sizes[twin[i] + n * twin[j]];
}

static const double *measure(const algebra *a, nodal *matrix, double *out)
{
    for (int j = 0; j < a->size; j++)
        for (int i = 0; i < a->size && !is_mirrored(a, j); i++)
            out[i + a->size * j] = nodal_size(entry(a, matrix, i, j));
    reflect_sizes(a, out);
    return out;
}

static void to_centre_basis(const decoupler *k)
{
    algebra *a = k->algebra;
    const nodal_matrix *m = &k->draft->system;
    const splitting *s = a->splitting;
    const int n = a->size;
    for (int j = 0; j < n && may_go_on(a, m->row_start[n]); j++)
        for (int i = 0; i < n && !is_mirrored(a, j); i++) {
            cvec sum[VECTORS] = {0};
            for (const matrix_link *l = m->links + m->row_start[i]; l < m->links + m->row_start[i + 1]; l++) {
                const cvec factor = cvec_all(s->basis[l->column + n * j]);
                EACH_VECTOR (v)
                    sum[v] = m->real ? cvec_add(sum[v], cvec_scale(factor, get(l->values->re, v)))
                                     : cvec_multiply_add(factor, nodal_get(l->values, v), sum[v]);
            }
            EACH_VECTOR (v)
                nodal_set(entry(a, k->g, i, j), v, sum[v]);
        }
    multiply_numbers(a, s->inverse, k->g, k->centred);
    reflect(a, k->centred, true);
}

/* Every entry that is not 0 has an error, so the errors show which clusters have nothing to do with each
 * other. */
static bool are_coupled(const decoupler *k, const mode_group *first, const mode_group *second)
{
    const int n = k->algebra->size;
    for (int j = second->first; j < second->first + second->count; j++)
        for (int i = first->first; i < first->first + first->count; i++)
            if (k->out->block_errors[i + n * j] != 0 || k->out->block_errors[j + n * i] != 0)
                return true;
    return false;
}

/* Two clusters must stay apart all over the panel. Nor may one gain much on the other and then lose it again.
 */
static bool keep_apart(const decoupler *k, int first, int second)
{
    const splitting *s = k->algebra->splitting;
    const nodal *from = &k->out->means[first], *to = &k->out->means[second];
    nodal *forth = &k->per_gap[first + s->count * second], *back = &k->per_gap[second + s->count * first];
    k->gaps[first + s->count * second] = k->gaps[second + s->count * first] = INFINITY;
    if (!are_coupled(k, &s->groups[first], &s->groups[second])) {
        *forth = *back = (nodal){0};
        return true;
    }
    const cplx centre = CMPLX(to->re[HALF - 1] - from->re[HALF - 1], to->im[HALF - 1] - from->im[HALF - 1]);
    const cplx per_centre = reciprocal(centre);
    vec kept = vec_all(INFINITY), gained = {0}, lost = {0};
    EACH_VECTOR (v) {
        const cvec gap = cvec_subtract(nodal_get(to, v), nodal_get(from, v)),
                   share = cvec_multiply(gap, cvec_all(per_centre));
        const cvec inverse = cvec_scale(cvec_multiply((cvec){share.re, -share.im}, cvec_all(per_centre)),
                                        1 / (share.re * share.re + share.im * share.im));
        kept = vec_min(kept, share.re);
        gained += get(k->draft->tables->weight, v) * vec_max(gap.re, (vec){0});
        lost += get(k->draft->tables->weight, v) * vec_max(-gap.re, (vec){0});
        nodal_set(forth, v, inverse);
        nodal_set(back, v, (cvec){-inverse.re, -inverse.im});
    }
    const double least = vec_smallest(kept), gap = least * modulus(centre);
    k->gaps[first + s->count * second] = k->gaps[second + s->count * first] = gap;
    return least >= KEPT_GAP && gap >= k->least_gap / 4 &&
           smaller(vec_sum(gained), vec_sum(lost)) <= MOST_REGAINED;
}

/* Takes each block's mean out of E, and starts X anew. The constant state keeps its root at 0. */
static bool take_means(const decoupler *k)
{
    algebra *a = k->algebra;
    const splitting *s = a->splitting;
    for (int c = 0; c < s->count; c++) {
        const mode_group *g = &s->groups[c];
        nodal *mean = &k->out->means[c];
        nodal_fill(mean, 0);
        for (int i = g->first; i < g->first + g->count && !g->forced; i++)
            nodal_add(mean, 1.0 / g->count, entry(a, k->e, i, i));
        for (int i = g->first; i < g->first + g->count; i++)
            nodal_add(entry(a, k->e, i, i), -1, mean);
        for (int other = 0; other < c; other++)
            if (!keep_apart(k, other, c))
                return false;
    }
    for (int j = 0; j < a->size; j++)
        for (int i = 0; i < a->size && !is_mirrored(a, j); i++)
            nodal_fill(entry(a, k->x, i, j), i == j);
    return true;
}

/* Subtracts the derivative of entry (i, j) of W or X from *from, and judges its series. */
static void subtract_slope(const decoupler *k, const nodal *f, int i, int j, envelope *all, double *tails,
                           nodal *from)
{
    const chebyshev *t = k->draft->tables;
    const int index = i + k->algebra->size * j;
    const double noise = k->noise[index], goal = k->draft->goal * larger(k->units[index], k->w_sizes[index]),
                 noise_floor = noise + CHOP_SHARE * goal / resonance(k, i, j);
    nodal series, merged, slope;
    SIMD(nodal_series)(t, f, false, &series);
    EACH_VECTOR (v)
        set(merged.re, v, cvec_norm1(nodal_get(&series, v)));
    envelope_add(all, merged.re, TAIL_SHARE * goal + TAIL_PER_BOOKED * noise);
    series_chop(t, series.re, noise_floor);
    series_chop(t, series.im, noise_floor);
    vec chopped = {0};
    EACH_VECTOR (v)
        chopped = vec_max(chopped, get(merged.re, v) - cvec_norm1(nodal_get(&series, v)));
    tails[index] = larger(series_tail(merged.re), vec_largest(chopped));
    THROUGH_MEMORY(&series);
    apply_to_two(&t->series_derivative, &series, true, &slope);
    nodal_add(from, -1, &slope);
}

/* One pass of the iteration. With `all` it has the derivative. Gives the largest change, each measured
 * against `tolerance` of the mode and its own noise. */
static double correct(const decoupler *k, bool first, envelope *all, double tolerance)
{
    algebra *a = k->algebra;
    const splitting *s = a->splitting;
    const int n = a->size;
    nodal *g = first ? k->e : k->g;
    double worst = 0;
    if (!first)
        multiply(a, k->e, k->x, g);
    for (int j = 0; j < n && may_go_on(a, 20 * n); j++) {
        const mode_group *own = group_of(a, j);
        for (int i = 0; i < n && !own->mirror; i++) {
            const int pair = s->group_of[i] + s->count * s->group_of[j], index = i + n * j;
            if (group_of(a, i) == own || k->gaps[pair] == INFINITY)
                continue;
            nodal *x = entry(a, k->x, i, j), next = *entry(a, g, i, j), back;
            if (!first) {
                dot(own->count, entry(a, k->x, i, own->first), NULL, a->stride, entry(a, g, own->first, j),
                    &back);
                nodal_add(&next, -1, &back);
            }
            if (!first && all)
                subtract_slope(k, x, i, j, all, k->x_tails, &next);
            vec change = {0};
            EACH_VECTOR (v) {
                const cvec z = cvec_multiply(nodal_get(&next, v), nodal_get(&k->per_gap[pair], v));
                change = vec_max(change, cvec_norm1(cvec_subtract(z, nodal_get(x, v))));
                nodal_set(x, v, z);
            }
            k->changes[index] = vec_largest(change);
            worst = larger(worst, k->changes[index] / (tolerance / (all ? resonance(k, i, j) : 1) *
                                                           larger(k->units[index], k->w_sizes[index]) +
                                                       2 * k->noise[index]));
            if (isnan(worst))
                return INFINITY;
        }
    }
    return worst;
}

static bool is_wild(const decoupler *k)
{
    const int n = k->algebra->size;
    reflect_sizes(k->algebra, k->changes);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < j; i++)
            if (!(k->changes[i + n * j] * k->changes[j + n * i] <= WILD_STEP * WILD_STEP))
                return true;
    return false;
}

/* W becomes W X, and then each cluster's columns are combined so that their diagonal block is the identity
 * again. That makes W a smooth function of the subspaces, whatever steps led to it. */
static bool turn_basis(decoupler *k, bool first)
{
    algebra *a = k->algebra;
    const int n = a->size;
    if (first) {
        nodal *spare = k->w;
        k->w = k->x;
        k->x = spare;
        return true;
    }
    multiply(a, k->w, k->x, k->g);
    for (const mode_group *own = a->splitting->groups; own < a->splitting->groups + a->splitting->count;
         own++) {
        if (own->mirror)
            continue;
        for (int j = 0; j < own->count; j++)
            memcpy(entry(a, k->inverse, 0, j), entry(a, k->g, own->first, own->first + j),
                   own->count * sizeof(nodal));
        if (!(invert(a, own->count, k->inverse) >= LEAST_PIVOT))
            return false;
        for (int j = 0; j < own->count && may_go_on(a, n * own->count); j++)
            for (int i = 0; i < n; i++)
                if (group_of(a, i) == own)
                    nodal_fill(entry(a, k->w, i, own->first + j), i == own->first + j);
                else
                    dot(own->count, entry(a, k->g, i, own->first), NULL, a->stride,
                        entry(a, k->inverse, 0, j), entry(a, k->w, i, own->first + j));
    }
    return true;
}

/* E = inverse(W) (inverse(V) B V W - W'), where the derivative comes only with the last basis. */
static verdict change_basis(const decoupler *k, bool last)
{
    algebra *a = k->algebra;
    const int n = a->size;
    envelope all = {0};
    reflect(a, k->w, true);
    memcpy(k->inverse, k->w, (size_t)a->stride * n * sizeof(nodal));
    if (!(invert(a, n, k->inverse) >= LEAST_PIVOT))
        return unresolved(WELL_NARROWER);
    multiply(a, k->centred, k->w, k->g);
    measure(a, k->w, k->w_sizes);
    if (last)
        decoupler_find_noise(k, measure(a, k->inverse, k->room[1]));
    for (int j = 0; j < n && last && !k->draft->piece->constant && may_go_on(a, 20 * n); j++)
        for (int i = 0; i < n && !is_mirrored(a, j); i++)
            if (group_of(a, i) != group_of(a, j) && k->w_sizes[i + n * j] > 0)
                subtract_slope(k, entry(a, k->w, i, j), i, j, &all, k->w_tails, entry(a, k->g, i, j));
    multiply(a, k->inverse, k->g, k->e);
    reflect(a, k->e, true);
    return last && !k->draft->piece->constant ? envelope_judge(k->draft->tables, &all)
                                              : (verdict){ACCEPTED, INFINITY, INFINITY};
}

static verdict follow_subspaces(decoupler *k)
{
    memcpy(k->e, k->centred, (size_t)k->algebra->stride * k->algebra->size * sizeof(nodal));
    for (int round = 0; round < MOST_BASES && !k->algebra->stopped; round++) {
        if (!take_means(k))
            break;
        double change = correct(k, true, NULL, SETTLED), before = 1 / SETTLED;
        if (is_wild(k))
            break;
        for (int pass = 1; pass < PASSES_A_BASIS && change > 1 && change < QUICK_RATIO * before; pass++) {
            before = change;
            change = correct(k, false, NULL, SETTLED);
        }
        if (!turn_basis(k, round == 0))
            break;
        const verdict result = change_basis(k, change <= 1);
        if (change <= 1 || result.outcome != ACCEPTED)
            return result;
    }
    return unresolved(WELL_NARROWER);
}

static verdict correct_modes(const decoupler *k)
{
    const bool varies = !k->draft->piece->constant;
    double before = INFINITY;
    if (!take_means(k))
        return unresolved(WELL_NARROWER);
    for (int pass = 0; !k->algebra->stopped; pass++) {
        envelope all = {0};
        const double change = correct(k, pass == 0, varies ? &all : NULL, k->draft->goal);
        const bool stalled = pass == MOST_CORRECTIONS || (pass > 2 && !(change < STALLED_RATIO * before));
        if (change <= 1 || (stalled && change <= 16))
            return varies && pass > 0 ? envelope_judge(k->draft->tables, &all)
                                      : (verdict){ACCEPTED, INFINITY, INFINITY};
        if (stalled)
            break;
        before = change;
    }
    return unresolved(NARROWER);
}

static void finish(const decoupler *k)
{
    algebra *a = k->algebra;
    measure(a, k->x, k->x_sizes);
    decoupler_finish_errors(k);
    multiply(a, k->e, k->x, k->out->blocks = k->g);
    multiply(a, k->w, k->x, k->inverse);
    multiply_numbers(a, a->splitting->basis, k->inverse, k->out->modes = k->centred);
}

verdict SIMD(decouple)(const draft *d, const splitting *s, double least_gap, decoupled *out)
{
    const int n = d->system.size;
    out->algebra = (algebra){d->work, s, n, n | 1, false};
    decoupler k = {.draft = d, .algebra = &out->algebra, .out = out, .least_gap = least_gap};
    if (!take_room(&k))
        return (verdict){.outcome = FAILED};
    to_centre_basis(&k);
    decoupler_start_errors(&k);
    verdict result = follow_subspaces(&k);
    if (result.outcome == ACCEPTED)
        result = combined(result, correct_modes(&k));
    if (result.outcome == ACCEPTED)
        finish(&k);
    return out->algebra.stopped ? (verdict){.outcome = FAILED} : result;
}
