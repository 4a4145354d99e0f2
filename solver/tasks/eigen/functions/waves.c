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
    cplx weights[MAX_ORDER];
    for (int j = 0; j < n; j++)
        weights[j] = times_power_of_two(amplitudes[j].mantissa, amplitudes[j].exponent - top);
    matrix_apply(n, at_to ? c->panels[index].right : c->panels[index].left, weights, state);
    return top;
}

bool waves_start(workspace *work, const solution_set *set, waves *w)
{
    w->set = *set;
    w->outer = NULL;
    w->amplitudes = workspace_take(work, (size_t)set->count * set->chain->order, sizeof *w->amplitudes);
    return w->amplitudes != NULL;
}

static double place_of(const workspace *work, double from, double to, int point)
{
    return point < NODES    ? from + (to - from) / 2 * (1 + work->tables->node[point])
           : point == NODES ? from
                            : to;
}

/* Each cluster is measured from the end of the panel at which it is larger. */
static void read_point(const workspace *work, waves *w, double along, int point)
{
    const chain *c = w->set.chain;
    const panel *p = &c->panels[w->panel];
    const int n = c->order;
    cplx states[MAX_ORDER + 1], from_start[MAX_ORDER + 1], from_end[MAX_ORDER + 1];
    chain_modes_at(work, c, w->panel, along, 0, states, from_start, from_end);
    for (int k = 0; k < w->count; k++) {
        const cluster *group = &p->interior->clusters[k];
        const bool grows = creal(p->growth[group->first]) > 0;
        w->phases[k][point] = (grows ? from_end : from_start)[group->first];
        for (int s = 0; s < w->set.count; s++) {
            const trajectory *t = &w->set.solutions[s];
            const amplitude *a = (grows ? t->at_to : t->at_from) + w->panel * n;
            cplx sum = 0;
            for (int j = group->first; j < group->first + group->count; j++)
                sum += states[j] * times_power_of_two(a[j].mantissa, a[j].exponent);
            wave_amplitude(w, s, k)[point] = sum;
        }
    }
}

static void read_outer_point(waves *w, double along, int point)
{
    const outer_waves *outer = w->outer;
    for (int k = 0; k < w->count; k++) {
        w->phases[k][point] = outer->medium.outward * outer->medium.roots[k] * (along - outer->start);
        for (int s = 0; s < w->set.count; s++)
            wave_amplitude(w, s, k)[point] = outer->amplitudes[s][k];
    }
}

void waves_read(const workspace *work, waves *w, double from, double to)
{
    const chain *c = w->set.chain;
    w->count = w->outer ? c->order / 2 : c->panels[w->panel].interior->cluster_count;
    for (int i = 0; i < POINTS; i++) {
        if (w->outer)
            read_outer_point(w, place_of(work, from, to, i), i);
        else
            read_point(work, w, place_of(work, from, to, i), i);
    }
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
                wave_amplitude(w, s, 0)[i] =
                    (k ? wave_amplitude(w, s, 0)[i] : 0) + wave * wave_amplitude(w, s, k)[i];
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
        for (int s = 0; s < w->set.count; s++)
            largest = larger(largest, modulus(wave_amplitude(w, s, k)[point]));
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

/* The amplitudes are fixed by the first entries of the state. */
const outer_waves *outer_waves_find(workspace *work, const solution_set *set, int side)
{
    const chain *c = set->chain;
    const int n = c->order, half = n / 2;
    outer_waves *out = workspace_take(work, 1, sizeof *out);
    if (!out || !outer_medium_read(work, c->equation, side, SHEET_PROPER, &out->medium))
        return NULL;
    cplx powers[MAX_ENTRIES], inverse[MAX_ENTRIES];
    out->start = side ? c->equation->to : -c->equation->from;
    out->decay = INFINITY;
    for (int j = 0; j < half; j++) {
        out->decay = smaller(out->decay, -out->medium.outward * creal(out->medium.roots[j]));
        for (int r = 0; r < half; r++)
            powers[r + half * j] = r ? powers[r - 1 + half * j] * out->medium.roots[j] : 1;
    }
    if (!matrix_invert(half, powers, inverse, NULL)) {
        refuse_normalising(work, c->equation->problem, "two wavenumbers outside coincide");
        return NULL;
    }
    out->amplitudes = workspace_take(work, (size_t)set->count, sizeof *out->amplitudes);
    for (int s = 0; out->amplitudes && s < set->count; s++) {
        cplx inside[MAX_ORDER], outside[MAX_ORDER];
        const double exponent = state_at_end(c, &set->solutions[s], side ? c->count - 1 : 0, side, inside);
        for (int r = 0; r < n; r++)
            inside[r] = times_power_of_two(inside[r], exponent);
        matrix_apply(n, out->medium.to_outside, inside, outside);
        matrix_apply(half, inverse, outside, out->amplitudes[s]);
    }
    return out->amplitudes ? out : NULL;
}

bool refuse_normalising(workspace *work, const problem *p, const char *reason)
{
    return fault_set(&work->fault, FAULT_NOT_CONVERGED, p->sample_count ? FIELD("samples") : FIELD("eigen"),
                     "An eigenfunction cannot be normalised, since %s. Leave out `samples`%s to get the "
                     "eigenvalues alone.",
                     reason, p->eigen.element_count ? " and `elements`" : "");
}
