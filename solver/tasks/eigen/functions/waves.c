/* Inside the domain the waves are the clusters of a panel. Outside they are the exponentials that decay. */
#include "solver/tasks/eigen/functions/waves.h"

double state_at_end(const chain *c, const trajectory *t, size_t index, bool at_to, cplx *state)
{
    const int n = c->order;
    const amplitude *amplitudes = (at_to ? t->at_to : t->at_from) + index * n;
    double top = -INFINITY;
    for (int j = 0; j < n; j++)
        top = larger(logb(norm1(amplitudes[j].mantissa)) + amplitudes[j].exponent, top);
    top = isfinite(top) ? top : 0;
    cplx weights[MAX_STATES];
    for (int j = 0; j < n; j++)
        weights[j] = times_power_of_two(amplitudes[j].mantissa, amplitudes[j].exponent - top);
    matrix_apply(n, at_to ? c->panels[index].right : c->panels[index].left, weights, state);
    return top;
}

bool waves_start(workspace *work, const solution_set *set, waves *w)
{
    const chain *c = set->chain;
    *w = (waves){.set = *set, .unknowns = unknown_count(c->equation)};
    w->most = has_outer_medium(c->equation, 0) || has_outer_medium(c->equation, 1) ? c->order : 1;
    for (const panel *p = c->panels; p < c->panels + c->count; p++)
        if (p->interior && p->interior->cluster_count > w->most)
            w->most = p->interior->cluster_count;
    w->phases = workspace_take(work, (size_t)w->most, sizeof *w->phases);
    w->amplitudes = workspace_take(work, (size_t)set->count * w->most * w->unknowns, sizeof *w->amplitudes);
    w->modes = workspace_take(work, (size_t)w->unknowns * (c->order + 1), sizeof *w->modes);
    return w->phases && w->amplitudes && w->modes;
}

static double place_of(const workspace *work, double from, double to, int point)
{
    return point < NODES    ? from + (to - from) / 2 * (1 + work->tables->node[point])
           : point == NODES ? from
                            : to;
}

/* A place in a panel, at which many entries of the modes are read. */
typedef struct {
    const chain *chain;
    const panel *panel;
    const cplx *end;      /* the states there, if it is an end */
    double shares[NODES]; /* otherwise those of the values at the nodes */
} reading;

/* By the barycentric formula, whose weights at Chebyshev's points are +-sqrt(1 - t^2). */
static void reading_start(const chebyshev *tables, const chain *c, const panel *p, double along, reading *out)
{
    const double t = ((along - p->from) - (p->to - along)) / (p->to - p->from);
    *out = (reading){c, p, along <= p->from ? p->left : along >= p->to ? p->right : NULL, {0}};
    double sum = 0;
    for (int k = 0; k < NODES; k++) {
        const int i = node_index(k);
        const double node = tables->node[i], distance = t != node ? t - node : DBL_EPSILON * DBL_EPSILON;
        out->shares[i] = (k % 2 ? -1 : 1) * sqrt((1 - node) * (1 + node)) / distance;
        sum += out->shares[i];
    }
    for (int i = 0; i < NODES; i++)
        out->shares[i] /= sum;
}

/* Adds a multiple of one entry of the state to each of the modes. */
static void add_row(const reading *at, int row, cplx weight, cplx *modes)
{
    const int n = at->chain->order;
    for (int j = 0; j < n; j++) {
        const nodal *f = &at->panel->interior->rows[j * at->chain->rows + row];
        cplx sum = at->end ? at->end[row + n * j] : 0;
        for (int i = 0; i < NODES && !at->end; i++)
            sum += at->shares[i] * CMPLX(f->re[i], f->im[i]);
        modes[j] += weight * sum;
    }
}

void unknown_weights(const equation *eq, const piece *p, double along, int unknown, cplx *weights)
{
    const system_unknown u = unknown_of(eq, unknown);
    double noise[MAX_STATES + 1];
    if (u.order > 0 || !equation_eliminated_at(eq, p, along, unknown, weights, noise))
        for (int r = 0; r < eq->order; r++)
            weights[r] = u.order > 0 && r == u.first;
}

static bool read_unknowns(workspace *work, waves *w, double along)
{
    const chain *c = w->set.chain;
    const int n = c->order;
    reading at;
    reading_start(work->tables, c, &c->panels[w->panel], along, &at);
    for (int u = 0; u < w->unknowns; u++) {
        cplx weights[MAX_STATES + 1];
        unknown_weights(c->equation, at.panel->piece, along, u, weights);
        memset(w->modes + u * n, 0, n * sizeof *w->modes);
        for (int r = 0; r < n; r++) {
            if (weights[r] == 0)
                continue;
            add_row(&at, r, weights[r], w->modes + u * n);
            if (!workspace_spend(work, 0.04 * n))
                return false;
        }
    }
    return true;
}

/* Each cluster is measured from the end of the panel at which it is larger. */
static bool read_point(workspace *work, waves *w, double along, int point)
{
    const chain *c = w->set.chain;
    const panel *p = &c->panels[w->panel];
    const int n = c->order;
    cplx from_start[MAX_STATES + 1], from_end[MAX_STATES + 1];
    chain_modes_at(work, c, w->panel, along, 0, w->modes, from_start, from_end);
    if (c->equation->system && !read_unknowns(work, w, along))
        return false;
    for (int k = 0; k < w->count; k++) {
        const cluster *group = &p->interior->clusters[k];
        const bool grows = creal(p->growth[group->first]) > 0;
        w->phases[k][point] = (grows ? from_end : from_start)[group->first];
        for (int s = 0; s < w->set.count; s++) {
            const trajectory *t = &w->set.solutions[s];
            const amplitude *a = (grows ? t->at_to : t->at_from) + w->panel * n;
            for (int u = 0; u < w->unknowns; u++)
                wave_amplitude(w, s, k, u)[point] = 0;
            for (int j = group->first; j < group->first + group->count; j++) {
                const cplx weight = times_power_of_two(a[j].mantissa, a[j].exponent);
                for (int u = 0; u < w->unknowns; u++)
                    wave_amplitude(w, s, k, u)[point] += w->modes[u * n + j] * weight;
            }
        }
    }
    return true;
}

static void read_outer_point(waves *w, double along, int point)
{
    const outer_waves *outer = w->outer;
    for (int k = 0; k < w->count; k++) {
        w->phases[k][point] = outer->rates[k] * (along - outer->start);
        for (int s = 0; s < w->set.count; s++)
            for (int u = 0; u < w->unknowns; u++)
                wave_amplitude(w, s, k, u)[point] = outer_amplitudes(outer, s, k)[u];
    }
}

bool waves_read(workspace *work, waves *w, double from, double to)
{
    const chain *c = w->set.chain;
    w->count = w->outer ? w->outer->count : c->panels[w->panel].interior->cluster_count;
    for (int i = 0; i < POINTS; i++) {
        if (w->outer)
            read_outer_point(w, place_of(work, from, to, i), i);
        else if (!read_point(work, w, place_of(work, from, to, i), i))
            return false;
        if (!workspace_spend(work, c->order * (0.5 + 0.02 * w->set.count * w->unknowns)))
            return false;
    }
    return true;
}

void waves_merge(waves *w)
{
    for (int k = 0; k < w->count; k++)
        if (!(phase_change(w->phases[k]) <= GENTLE / 2)) /* a product has two of them */
            return;
    for (int i = 0; i < POINTS; i++) {
        for (int k = 0; k < w->count; k++) {
            const cplx wave = cexp(w->phases[k][i]);
            for (int s = 0; s < w->set.count; s++)
                for (int u = 0; u < w->unknowns; u++) {
                    cplx *sum = &wave_amplitude(w, s, 0, u)[i];
                    *sum = (k ? *sum : 0) + wave * wave_amplitude(w, s, k, u)[i];
                }
        }
        w->phases[0][i] = 0;
    }
    w->count = 1;
}

double waves_envelope(const waves *w, int point)
{
    double envelope = 0;
    for (int k = 0; k < w->count; k++) {
        double largest = 0;
        for (int s = 0; s < w->set.count; s++) {
            double size = modulus(wave_amplitude(w, s, k, 0)[point]);
            for (int u = 1; u < w->unknowns; u++)
                size = modulus(CMPLX(size, modulus(wave_amplitude(w, s, k, u)[point])));
            largest = larger(largest, size);
        }
        envelope = hypot(envelope, largest * exp(creal(w->phases[k][point])));
    }
    return envelope;
}

double waves_longest_phase(const waves *w)
{
    double longest = 0;
    for (int k = 0; k < w->count; k++)
        longest = larger(longest, larger(norm1(w->phases[k][NODES]), norm1(w->phases[k][NODES + 1])));
    return longest;
}

bool refuse_normalising(workspace *work, const problem *p, const char *reason)
{
    return fault_set(&work->fault, FAULT_NOT_CONVERGED, p->sample_count ? FIELD("samples") : FIELD("eigen"),
                     "An eigenfunction cannot be normalised, since %s. Leave out `samples`%s to get the "
                     "eigenvalues alone.",
                     reason, p->eigen.element_count ? " and `elements`" : "");
}
