/* On a panel a solution is a sum over clusters of a slow amplitude times exp(phase), so a product of two is a
 * sum of terms F exp(Phi). Where Phi changes little, quadrature takes the term. Elsewhere Levin's method
 * does: the slow solution of P' + Phi' P = F makes P exp(Phi) an antiderivative. */
#include "solver/tasks/eigen/functions/overlap.h"

#include "solver/equation/conditions/implied.h"

#include <lapacke.h>
#include <string.h>

enum { POINTS = NODES + 2 }; /* the nodes, then both ends */

/* The largest change of Phi that is left to quadrature. The nodes resolve about that much, and with less,
 * Levin's system comes close to singular. */
static const double GENTLE = 12;

/* Against the norm so far: the tail that counts as resolved, and a term that is below rounding. */
static const double RESOLVED = 1e-12, NEGLIGIBLE = 1e-18;

static const double PLACE_ROUNDING = 30 * DBL_EPSILON; /* of the nodes, with a safety factor */

/* Empirical. A stretch that is not resolved is halved, down to LEAST_SHARE of its panel or a relative
 * LEAST_WIDTH. The next is GROWTH times as wide, and may widen by LAST_STRETCH to leave no sliver. */
static const double LEAST_SHARE = 1e-7, LEAST_WIDTH = 1e3 * DBL_EPSILON, GROWTH = 1.5, LAST_STRETCH = 1.01;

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

/* Weights on F at the nodes: for the integral of F exp(Phi), and for two measures of its error. */
enum { INTEGRAL, LAST_EVEN, LAST_ODD, FUNCTIONALS };
typedef struct {
    cplx weights[FUNCTIONALS][NODES];
} rule;

typedef struct {
    workspace *work;
    const chain *chain;
    const trajectory *solutions;
    int count;
    cplx *total; /* count x count */

    /* One stretch of a panel. */
    double half_width;
    cplx (*amplitudes)[POINTS]; /* [solution * order + cluster] */
    cplx phases[MAX_ORDER][POINTS];
    cplx *sums;     /* count x count; the conjugate transpose has yet to be added */
    double *errors; /* of their diagonal */

    double derivative[NODES][NODES]; /* [i][j]: the share of value i in the derivative at node j */
    double last_terms[2][NODES];     /* of the Chebyshev series, even and odd */
    cplx system[NODES * NODES];
} integrator;

static void unfold_tables(const chebyshev *tables, integrator *g)
{
    for (int i = 0; i < HALF; i++) {
        for (int j = 0; j < HALF; j++) {
            const double even = tables->derivative.even[i][j], odd = tables->derivative.odd[i][j];
            g->derivative[i][j] = even + odd;
            g->derivative[HALF + i][j] = even - odd;
            g->derivative[i][HALF + j] = odd - even;
            g->derivative[HALF + i][HALF + j] = -even - odd;
        }
        g->last_terms[0][i] = g->last_terms[0][HALF + i] = tables->series.even[i][HALF - 1];
        g->last_terms[1][i] = tables->series.odd[i][HALF - 1];
        g->last_terms[1][HALF + i] = -g->last_terms[1][i];
    }
}

/* Each cluster is measured from the end of the panel at which it is larger. */
static void read_point(integrator *g, size_t index, double along, int point)
{
    const panel *p = &g->chain->panels[index];
    const int n = g->chain->order;
    cplx states[MAX_ORDER * (MAX_ORDER + 1)], from_start[MAX_ORDER + 1], from_end[MAX_ORDER + 1];
    chain_modes_at(g->work, g->chain, index, along, states, from_start, from_end);
    for (int k = 0; k < p->interior->cluster_count; k++) {
        const cluster *group = &p->interior->clusters[k];
        const bool grows = creal(p->growth[group->first]) > 0;
        g->phases[k][point] = (grows ? from_end : from_start)[group->first];
        for (int s = 0; s < g->count; s++) {
            const amplitude *a = (grows ? g->solutions[s].at_to : g->solutions[s].at_from) + index * n;
            cplx sum = 0;
            for (int j = group->first; j < group->first + group->count; j++)
                sum += states[n * j] * times_power_of_two(a[j].mantissa, a[j].exponent);
            g->amplitudes[s * n + k][point] = sum;
        }
    }
}

static void quadrature_rule(const integrator *g, const cplx *phase, rule *out)
{
    for (int i = 0; i < NODES; i++) {
        const cplx wave = g->half_width * cexp(phase[i]);
        out->weights[INTEGRAL][i] = g->work->tables->weight[i] * wave;
        out->weights[LAST_EVEN][i] = g->last_terms[0][i] * wave;
        out->weights[LAST_ODD][i] = g->last_terms[1][i] * wave;
    }
}

/* Solving with the transpose turns weights on P into weights on F. False if the system is singular. */
static bool levin_rule(integrator *g, const cplx *phase, rule *out)
{
    const cplx waves[2] = {g->half_width * cexp(phase[NODES]), g->half_width * cexp(phase[NODES + 1])};
    for (int j = 0; j < NODES; j++) {
        cplx rate = 0;
        for (int i = 0; i < NODES; i++) {
            g->system[i + NODES * j] = g->derivative[i][j];
            rate += g->derivative[i][j] * (phase[i] - phase[j]);
        }
        g->system[j + NODES * j] += rate;
        out->weights[INTEGRAL][j] =
            g->work->tables->at_end[0][1][j] * waves[1] - g->work->tables->at_end[0][0][j] * waves[0];
        out->weights[LAST_EVEN][j] = g->last_terms[0][j] * (norm1(waves[0]) + norm1(waves[1]));
        out->weights[LAST_ODD][j] = g->last_terms[1][j] * (norm1(waves[0]) + norm1(waves[1]));
    }
    lapack_int pivots[NODES];
    return LAPACKE_zgesv_work(LAPACK_COL_MAJOR, NODES, FUNCTIONALS, g->system, NODES, pivots, out->weights[0],
                              NODES) == 0;
}

static cplx weighted(const cplx *weights, const cplx *a, const cplx *b)
{
    cplx sum = 0;
    for (int i = 0; i < NODES; i++)
        sum += weights[i] * (a[i] * conj(b[i]));
    return sum;
}

/* Whether the product of two clusters is far below the norm so far, in every solution. */
static bool is_negligible(const integrator *g, int first, int second, const cplx *phase)
{
    const int n = g->chain->order;
    double height = -INFINITY;
    for (int i = 0; i < POINTS; i++)
        height = larger(height, creal(phase[i]));
    double shares[2] = {0, 0};
    for (int s = 0; s < g->count; s++) {
        const double scale = 1 / sqrt(creal(g->total[s + g->count * s]) + DBL_MIN);
        for (int i = 0; i < POINTS; i++) {
            shares[0] = larger(shares[0], scale * norm1(g->amplitudes[s * n + first][i]));
            shares[1] = larger(shares[1], scale * norm1(g->amplitudes[s * n + second][i]));
        }
    }
    return shares[0] * shares[1] * exp(height) * g->half_width <= NEGLIGIBLE;
}

/* The terms of cluster `first` in one solution and cluster `second` in the other. */
static void add_terms(integrator *g, int first, int second)
{
    const int n = g->chain->order, m = g->count;
    cplx phase[POINTS];
    double change = 0;
    for (int i = 0; i < POINTS; i++) {
        phase[i] = g->phases[first][i] + conj(g->phases[second][i]);
        change = larger(change, norm1(phase[i] - phase[0]));
    }
    if (is_negligible(g, first, second, phase))
        return;
    rule r;
    if (change <= GENTLE || !levin_rule(g, phase, &r))
        quadrature_rule(g, phase, &r);
    for (int a = 0; a < m; a++) {
        const cplx *own = g->amplitudes[a * n + first], *partner = g->amplitudes[a * n + second];
        for (int b = 0; b < m; b++)
            g->sums[a + m * b] += (first == second ? 0.5 : 1) *
                                  weighted(r.weights[INTEGRAL], own, g->amplitudes[b * n + second]);
        g->errors[a] += norm1(weighted(r.weights[LAST_EVEN], own, partner)) +
                        norm1(weighted(r.weights[LAST_ODD], own, partner));
    }
}

/* Fills in the sums, and tells whether they are resolved. */
static bool integrate_stretch(integrator *g, size_t index, double from, double to)
{
    const int clusters = g->chain->panels[index].interior->cluster_count, m = g->count;
    g->half_width = (to - from) / 2;
    for (int i = 0; i < NODES; i++)
        read_point(g, index, from + g->half_width * (1 + g->work->tables->node[i]), i);
    read_point(g, index, from, NODES);
    read_point(g, index, to, NODES + 1);
    memset(g->sums, 0, (size_t)m * m * sizeof *g->sums);
    memset(g->errors, 0, (size_t)m * sizeof *g->errors);
    for (int first = 0; first < clusters; first++)
        for (int second = first; second < clusters; second++)
            add_terms(g, first, second);
    /* In a thin layer far from 0, the nodes' own places are rounded. */
    const double allowed = RESOLVED + PLACE_ROUNDING * (fabs(from) + fabs(to)) / g->half_width;
    bool resolved = true;
    for (int a = 0; a < m; a++)
        resolved &= /* halving will not mend a NaN */
            !(g->errors[a] > allowed * fabs(creal(g->total[a + m * a] + 2 * g->sums[a + m * a])) + DBL_MIN);
    return resolved;
}

static bool integrate_panel(integrator *g, size_t index)
{
    const panel *p = &g->chain->panels[index];
    const int n = g->chain->order, m = g->count;
    const double whole = p->to - p->from;
    for (double from = p->from, width = whole; from < p->to;) {
        const double to = from + LAST_STRETCH * width < p->to ? from + width : p->to;
        if (!workspace_spend(g->work, n * n * (10 + 0.05 * m * m)))
            return false;
        if (!integrate_stretch(g, index, from, to) && width > LEAST_SHARE * whole &&
            width > LEAST_WIDTH * fabs(from)) {
            width = (to - from) / 2;
            continue;
        }
        for (int a = 0; a < m; a++)
            for (int b = 0; b < m; b++)
                g->total[a + m * b] += g->sums[a + m * b] + conj(g->sums[b + m * a]);
        width *= GROWTH;
        from = to;
    }
    return true;
}

/* Outside, a solution is a sum of the decaying exponentials, fixed by the first entries of its state. */
static bool integrate_outside(integrator *g, int side)
{
    const chain *c = g->chain;
    const int n = c->order, half = n / 2, m = g->count;
    outer_medium medium;
    if (!outer_medium_read(g->work, c->equation, side, SHEET_PROPER, &medium))
        return false;
    cplx powers[MAX_ENTRIES], inverse[MAX_ENTRIES];
    for (int j = 0; j < half; j++)
        for (int r = 0; r < half; r++)
            powers[r + half * j] = r ? powers[r - 1 + half * j] * medium.roots[j] : 1;
    if (!matrix_invert(half, powers, inverse, NULL))
        return fault_set(&g->work->fault, FAULT_NOT_CONVERGED, FIELD("samples"),
                         "An eigenfunction cannot be normalised, since two wavenumbers outside coincide. "
                         "Leave out `samples`.");
    cplx(*weights)[POINTS] = g->amplitudes;
    for (int s = 0; s < m; s++) {
        cplx inside[MAX_ORDER], outside[MAX_ORDER];
        const double exponent = state_at_end(c, &g->solutions[s], side ? c->count - 1 : 0, side, inside);
        for (int r = 0; r < n; r++)
            inside[r] = times_power_of_two(inside[r], exponent);
        matrix_apply(n, medium.to_outside, inside, outside);
        matrix_apply(half, inverse, outside, weights[s]);
    }
    for (int i = 0; i < half; i++)
        for (int j = 0; j < half; j++) {
            const cplx length = -medium.outward / (medium.roots[i] + conj(medium.roots[j]));
            for (int k = 0; k < m * m; k++)
                g->total[k] += length * weights[k % m][i] * conj(weights[k / m][j]);
        }
    return true;
}

/* The panel where the first solution peaks goes first, so that negligible ones are known as such. */
static size_t peak_panel(const chain *c, const trajectory *t)
{
    size_t peak = 0;
    double top = -INFINITY;
    for (size_t i = 0; i < c->count * (size_t)c->order; i++) {
        const double size = logb(norm1(t->at_from[i].mantissa)) + t->at_from[i].exponent;
        peak = size > top ? i / (size_t)c->order : peak;
        top = larger(size, top);
    }
    return peak;
}

cplx *overlap_integrals(workspace *work, const chain *c, const trajectory *solutions, int count)
{
    const size_t m = (size_t)count;
    integrator *g = workspace_take(work, 1, sizeof *g);
    if (!g)
        return NULL;
    g->work = work;
    g->chain = c;
    g->solutions = solutions;
    g->count = count;
    g->total = workspace_take_zeros(work, m * m, sizeof *g->total);
    g->sums = workspace_take(work, m * m, sizeof *g->sums);
    g->errors = workspace_take(work, m, sizeof *g->errors);
    g->amplitudes = workspace_take(work, m * c->order, sizeof *g->amplitudes);
    if (!g->total || !g->sums || !g->errors || !g->amplitudes)
        return NULL;
    unfold_tables(work->tables, g);
    const size_t peak = peak_panel(c, solutions);
    for (size_t k = 0; k < c->count; k++)
        if (!integrate_panel(g, (peak + k) % c->count))
            return NULL;
    const bool decaying = c->equation->problem->condition_kind == CONDITIONS_DECAYING;
    return !decaying || (integrate_outside(g, 0) && integrate_outside(g, 1)) ? g->total : NULL;
}
