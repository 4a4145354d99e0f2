/* From uncoupled clusters to modes: a single root is a mode as it stands, and a larger cluster is a slow
 * system. */
#include "solver/chain/system/modes.h"

#include "solver/base/perron.h"
#include "solver/chain/modes/modes.h"
#include "solver/chain/system/algebra.h"
#include "solver/chain/system/decouple.h"
#include "solver/chain/system/envelope.h"
#include "solver/chain/system/interaction.h"
#include "solver/chain/system/sizes.h"

/* Constant coefficients need no gap at all, so there roots are told apart ever more finely, this many times.
 */
enum { FINER_TRIES = 4 };

static void spread_errors(const draft *d)
{
    for (int m = 0; m < d->entries.count; m++)
        d->system.errors[place_of(d, m).row + d->system.size * place_of(d, m).column] = d->entries.error[m];
}

verdict SIMD(system_slow_modes)(draft *d, panel *p)
{
    const nodal_matrix *m = &d->system;
    const int n = d->sampled.order;
    interior_draft inside = {0};
    if (m->radius <= 2 * d->reach && !interior_start(d, p, 1, false, &inside))
        return (verdict){.outcome = FAILED};
    spread_errors(d);
    const arena_mark mark = arena_here(&d->work->memory);
    fundamental_matrix z;
    const verdict result = SIMD(slow_system_solve)(d, m, &z);
    for (int c = 0; c < m->size && result.outcome == ACCEPTED; c++) {
        for (int i = 0; i < n; i++) {
            state_of(p, n, c, 0)[i] = z.ends[0][i + m->size * c];
            state_of(p, n, c, 1)[i] = z.ends[1][i + m->size * c];
            p->state_error[i + n * c] = z.errors[i + m->size * c];
        }
        if (inside.interior)
            memcpy(&inside.rows[c * n], &z.values[m->size * c], n * sizeof(nodal));
        if (c < n) {
            p->growth[c] = 0;
            p->growth_error[c] = z.growth_error;
        }
    }
    if (inside.interior)
        inside.clusters[0] = (cluster){0, n, false, NULL};
    p->kind = PANEL_SLOW;
    arena_release(&d->work->memory, mark);
    return result;
}

typedef struct {
    const draft *draft;
    panel *panel;
    interior_draft inside;
    splitting splitting;
    decoupled parts;
} assembly;

/* The constant state is no mode. */
static void set_rate(const assembly *a, int index, const nodal *rate, double growth_error)
{
    const mode_group *g = &a->splitting.groups[index];
    const cluster c = {g->first, g->count - g->forced, g->mirror, rate};
    const cplx growth = rate ? nodal_dot(a->draft->tables->weight, rate) : 0;
    enter_cluster(a->panel, &a->inside, index, c, growth, growth_error);
}

/* Whether a rate with this error is resolved. Adds to *growth_error. */
static verdict judge_rate(const draft *d, const nodal *rate, double error, double *growth_error)
{
    const double size = nodal_size(rate);
    *growth_error += error + DBL_EPSILON * size;
    if (d->piece->constant)
        return (verdict){ACCEPTED, INFINITY, INFINITY};
    nodal series;
    envelope only = {0};
    nodal_merged_series(d->tables, rate, false, &series);
    envelope_add(&only, series.re,
                 TAIL_PER_ERROR * d->goal + 2 * DBL_EPSILON * size + TAIL_PER_BOOKED * error);
    *growth_error += series_tail(series.re) / TAIL_PER_ERROR;
    return envelope_judge(d->tables, &only);
}

static cplx value_at_end(const draft *d, const nodal *f, int end)
{
    return d->piece->constant ? CMPLX(f->re[0], f->im[0]) : nodal_dot(d->tables->at_end[0][end], f);
}

/* A single root, or the particular solution where no root is near 0. */
static verdict finish_single(assembly *a, int index)
{
    const draft *d = a->draft;
    const decoupled *parts = &a->parts;
    const mode_group *g = &a->splitting.groups[index];
    const int n = d->sampled.order, size = d->system.size, mode = g->first;
    const nodal *column = entry(&parts->algebra, parts->modes, 0, mode);
    for (int i = 0; i < n; i++) {
        for (int end = 0; end < 2; end++)
            state_of(a->panel, n, mode, end)[i] = value_at_end(d, &column[i], end);
        a->panel->state_error[i + n * mode] = parts->mode_errors[i + size * mode];
    }
    if (a->inside.interior)
        memcpy(&a->inside.rows[mode * n], column, n * sizeof(nodal));
    if (g->forced) {
        set_rate(a, index, NULL, 0);
        return (verdict){ACCEPTED, INFINITY, INFINITY};
    }
    double growth_error = 0;
    nodal_add(&parts->means[index], 1, entry(&parts->algebra, parts->blocks, mode, mode));
    const verdict result =
        judge_rate(d, &parts->means[index], parts->block_errors[mode + size * mode], &growth_error);
    set_rate(a, index, &parts->means[index], growth_error);
    return result;
}

/* A cluster's block of L as a system of its own. */
static bool take_block(const assembly *a, int index, nodal_matrix *out)
{
    const decoupled *parts = &a->parts;
    const mode_group *g = &a->splitting.groups[index];
    const int m = g->count, size = a->draft->system.size;
    *out = (nodal_matrix){.size = m, .forced = g->forced, .real = g->real};
    out->links = workspace_take(a->draft->work, (size_t)m * m + 1,
                                sizeof(matrix_link) + 4 * sizeof(double) + sizeof(int));
    if (!out->links)
        return false;
    out->sizes = (double *)(out->links + m * m);
    out->errors = out->sizes + m * m;
    out->gains = out->errors + m * m;
    out->lengths = out->gains + m * m;
    out->row_start = (int *)(out->lengths + m);
    for (int j = 0; j < m; j++) {
        out->lengths[j] = DBL_MIN;
        for (int i = 0; i < a->draft->sampled.order; i++)
            out->lengths[j] = larger(parts->mode_sizes[i + size * (g->first + j)], out->lengths[j]);
    }
    out->row_start[0] = 0;
    for (int i = 0, count = 0; i < m; out->row_start[++i] = count)
        for (int j = 0; j < m; j++) {
            nodal *values = entry(&parts->algebra, parts->blocks, g->first + i, g->first + j);
            if (i == j && !g->shifted)
                nodal_add(values, 1, &parts->means[index]);
            out->sizes[i + m * j] = g->forced && i == m - 1 ? 0 : nodal_size(values);
            out->errors[i + m * j] = parts->block_errors[g->first + i + size * (g->first + j)];
            if (out->sizes[i + m * j] != 0)
                out->links[count++] = (matrix_link){values, j};
        }
    out->radius = matrix_typical_root(m, out->sizes);
    return true;
}

/* One row of a cluster's modes: that of its basis times the solutions of its block. */
static void set_cluster_row(const assembly *a, const mode_group *g, const fundamental_matrix *z, int i)
{
    const draft *d = a->draft;
    const decoupled *parts = &a->parts;
    const int n = d->sampled.order, m = g->count, size = d->system.size, stride = parts->algebra.stride;
    const nodal *row = entry(&parts->algebra, parts->modes, i, g->first);
    for (int end = 0; end < 2; end++) {
        cplx there[MAX_STATES + 1];
        for (int l = 0; l < m; l++)
            there[l] = value_at_end(d, &row[l * stride], end);
        for (int c = 0; c < m; c++) {
            cplx sum = 0;
            for (int l = 0; l < m; l++)
                sum += there[l] * z->ends[end][l + m * c];
            state_of(a->panel, n, g->first + c, end)[i] = sum;
        }
    }
    for (int c = 0; c < m; c++) {
        double sum = 0, largest = 0;
        for (int l = 0; l < m; l++) {
            const int k = i + size * (g->first + l);
            const double term =
                parts->mode_errors[k] * z->sizes[l + m * c] + parts->mode_sizes[k] * z->errors[l + m * c];
            sum += term;
            largest = larger(term, largest);
        }
        a->panel->state_error[i + n * (g->first + c)] = sqrt(sum) * sqrt(largest); /* as in sizes_multiply */
        if (a->inside.interior)
            dot(m, row, NULL, stride, &z->values[m * c], &a->inside.rows[(g->first + c) * n + i]);
    }
}

static verdict finish_cluster(assembly *a, int index)
{
    const draft *d = a->draft;
    const mode_group *g = &a->splitting.groups[index];
    const nodal *rate = g->shifted ? &a->parts.means[index] : NULL;
    nodal_matrix block;
    fundamental_matrix z;
    if (!take_block(a, index, &block))
        return (verdict){.outcome = FAILED};
    double growth_error = 0, error = 0;
    for (int i = 0; i < g->count; i++)
        error += block.errors[i + g->count * i] / g->count;
    verdict result =
        rate ? judge_rate(d, rate, error, &growth_error) : (verdict){ACCEPTED, INFINITY, INFINITY};
    if (result.outcome == ACCEPTED)
        result = combined(result, SIMD(slow_system_solve)(d, &block, &z));
    if (result.outcome != ACCEPTED)
        return result;
    set_rate(a, index, rate, growth_error + z.growth_error);
    for (int i = 0; i < d->sampled.order; i++) {
        if (!may_go_on(&a->parts.algebra, 2 * g->count * g->count))
            return (verdict){.outcome = FAILED};
        set_cluster_row(a, g, &z, i);
    }
    return result;
}

static void finish_mirror(const assembly *a, int index)
{
    const mode_group *g = &a->splitting.groups[index];
    nodal rate;
    nodal_conjugate(&a->parts.means[index - 1], &rate);
    set_rate(a, index, g->shifted ? &rate : NULL, a->panel->growth_error[g->first - 1]);
    mirror_modes(a->draft, a->panel, &a->inside, g->first, g->count);
}

/* All that the roots at the centre can show to be wrong. */
static verdict judge_groups(const assembly *a)
{
    double room = INFINITY;
    for (const mode_group *g = a->splitting.groups; g < a->splitting.groups + a->splitting.count; g++) {
        if (g->spread > HOPELESS_REACH * a->draft->reach)
            room = smaller(room, 2 * a->draft->reach / g->spread);
        if (g->shifted && g->count > 1)
            room = smaller(room, room_near_peak(a->draft, g->mean));
    }
    return room < 1 ? (verdict){TOO_LONG, INFINITY, room} : (verdict){ACCEPTED, INFINITY, INFINITY};
}

static verdict from_outcome(split_outcome outcome)
{
    return outcome == SPLIT_FAILED ? (verdict){.outcome = FAILED} : unresolved(WELL_NARROWER);
}

static verdict assemble(assembly *a, const schur_form *schur, double gap)
{
    verdict result = judge_groups(a);
    if (result.outcome != ACCEPTED)
        return result;
    const split_outcome found = splitting_find_basis(a->draft, schur, &a->splitting);
    if (found != SPLIT_FOUND)
        return from_outcome(found);
    result = SIMD(decouple)(a->draft, &a->splitting, gap, &a->parts);
    for (int k = 0; k < a->splitting.count && result.outcome == ACCEPTED; k++) {
        const mode_group *g = &a->splitting.groups[k];
        if (g->mirror)
            finish_mirror(a, k);
        else
            result = combined(result, g->count == 1 ? finish_single(a, k) : finish_cluster(a, k));
    }
    if (a->inside.interior)
        a->inside.interior->cluster_count = a->splitting.count;
    a->panel->kind = a->splitting.count == 1 && a->draft->sampled.order > 1 ? PANEL_SLOW : PANEL_FAST;
    return result;
}

/* Where a cluster is too wide for its series, a narrower panel would only merge more of them. */
static verdict try_groupings(assembly *a, const schur_form *schur)
{
    const draft *d = a->draft;
    const int tries = d->piece->constant ? 1 + FINER_TRIES : d->system.size > 2 ? 2 : 1;
    const arena_mark mark = arena_here(&d->work->memory);
    verdict usual = {TOO_LONG, INFINITY, 0};
    double gap = least_gap(d);
    for (int k = 0, count = 0; k < tries && usual.outcome == TOO_LONG; k++, gap *= CLOSE_SHARE) {
        arena_release(&d->work->memory, mark);
        if (!splitting_group(d, schur, gap, &a->splitting))
            return (verdict){.outcome = FAILED};
        if (a->splitting.count == count)
            continue;
        count = a->splitting.count;
        const verdict result = assemble(a, schur, gap);
        if (k == 0 || result.outcome == ACCEPTED || result.outcome == FAILED)
            usual = result;
    }
    return usual;
}

verdict SIMD(system_modes_by_clusters)(draft *d, panel *p)
{
    /* Roots this small have no gaps to speak of, and two or three series cost less than finding that out. */
    const double radius = d->system.radius;
    if (!d->piece->constant && d->system.size > 1 && radius > d->reach && radius < least_gap(d) / 2)
        return (verdict){TOO_LONG, INFINITY, 0};
    assembly a = {.draft = d, .panel = p};
    spread_errors(d);
    if (!interior_start(d, p, d->system.size, true, &a.inside))
        return (verdict){.outcome = FAILED};
    const arena_mark mark = arena_here(&d->work->memory);
    schur_form schur;
    const split_outcome found = schur_at_centre(d, &schur);
    const verdict result = found == SPLIT_FOUND ? try_groupings(&a, &schur) : from_outcome(found);
    arena_release(&d->work->memory, mark);
    return result;
}
