#include "solver/tasks/eigen/self_adjoint/factors.h"

static const double REAL_RATIO = 1e-9; /* the imaginary part that counts as rounding, generously */

/* The barycentric formula for Chebyshev points of the first kind. */
void interpolation_weights(const chebyshev *tables, double t, double *weights)
{
    double sum = 0;
    for (int k = 0; k < NODES; k++) {
        const int i = node_index(k);
        const double node = tables->node[i], distance = t == node ? DBL_EPSILON * DBL_EPSILON : t - node;
        weights[i] = (k % 2 ? -1 : 1) * sqrt(1 - node * node) / distance;
        sum += weights[i];
    }
    for (int i = 0; i < NODES; i++)
        weights[i] /= sum;
}

/* In four sums, which the processor works on side by side. */
double interpolated_value(const double *weights, const double *values)
{
    double sums[4] = {0};
    for (int i = 0; i < NODES; i += 4)
        for (int k = 0; k < 4; k++)
            sums[k] += weights[i + k] * values[i + k];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* D_i' / D_i at the nodes, with respect to t. */
static bool read_slopes(workspace *work, const factor_table *table, const panel *p, double (*slopes)[NODES])
{
    const double per_t = (p->to - p->from) / 2 * creal(p->piece->direction);
    const arena_mark mark = arena_here(&work->memory);
    energy_form form;
    for (int node = 0; node < NODES; node++) {
        if ((node == 0 || !p->piece->constant) &&
            !energy_form_read(work, &table->layout, table->chain->equation, p->piece,
                              place_in_panel(p, work->tables->node[node]), &form))
            return false;
        for (int i = 0; i < table->layout.count; i++) {
            const double slope = form.slopes[i] - (table->coupled ? 0 : form.slopes[0]);
            slopes[i][node] = isfinite(slope) ? per_t * slope : 0;
        }
        arena_release(&work->memory, mark);
    }
    return true;
}

/* Replaces slopes by their integral from *start, which moves to the end of the panel. */
static void integrate(const chebyshev *tables, double *values, double *start)
{
    double means[NODES] = {0}, whole = 0;
    for (int i = 0; i < NODES; i++) {
        whole += tables->weight[i] * values[i];
        for (int node = 0; node < NODES && values[i] != 0; node++)
            means[node] += tables->mean_from[i][node] * values[i];
    }
    for (int node = 0; node < NODES; node++)
        values[node] = *start + (tables->node[node] + 1) * means[node];
    *start += whole;
}

/* A jump adds only positions to the momenta. So the share of a channel's last state in its first momentum,
 * times D, is the same on both sides. */
static bool cross_jump(workspace *work, const factor_table *table, const panel *jump, double *logarithms,
                       const char **obstacle)
{
    const channel_layout *l = &table->layout;
    const arena_mark mark = arena_here(&work->memory);
    energy_form after;
    if (!energy_form_read(work, l, table->chain->equation, jump->piece, jump->from, &after))
        return false;
    for (int i = 0; i < l->count; i++) {
        const channel *c = &l->channels[i];
        const int last = c->state + 2 * c->half - 1;
        cplx ratio = 0;
        for (int state = 0; state < l->order; state++)
            if (jump->right[state + l->order * last] != 0)
                ratio +=
                    *dense_entry(after.momenta, c->position, state) * jump->right[state + l->order * last];
        ratio /= *dense_entry(after.momenta, c->position, last);
        if (!(creal(ratio) > 0 && fabs(cimag(ratio)) <= REAL_RATIO * creal(ratio)))
            *obstacle = "the factor of a highest derivative does not keep its sign across a jump";
        logarithms[i] -= log(creal(ratio));
    }
    arena_release(&work->memory, mark);
    return true;
}

bool factors_integrate(workspace *work, factor_table *table, const char **obstacle)
{
    const chain *c = table->chain;
    const int count = table->layout.count;
    double logarithms[MAX_CHANNELS] = {0};
    table->logarithms = workspace_take(work, c->count * count, sizeof *table->logarithms);
    for (size_t k = 0; table->logarithms && k < c->count && !*obstacle; k++) {
        const panel *p = &c->panels[k];
        double(*own)[NODES] = table->logarithms + k * count;
        if (!(p->kind == PANEL_JUMP ? cross_jump(work, table, p, logarithms, obstacle)
                                    : read_slopes(work, table, p, own)))
            return false;
        for (int i = 0; i < count && !*obstacle; i++) {
            if (p->kind != PANEL_JUMP)
                integrate(work->tables, own[i], &logarithms[i]);
            if (!(fabs(logarithms[i]) < LARGEST_OFFSET))
                *obstacle = "the factor that would make it self-adjoint passes the range of a double";
        }
    }
    return table->logarithms != NULL;
}

void factors_at(const workspace *work, const factor_table *table, double along, bool earlier, double *factors)
{
    const panel *panels = table->chain->panels;
    size_t k = chain_find(table->chain, along);
    while (earlier && k > 0 && (panels[k].from >= along || panels[k].kind == PANEL_JUMP))
        k--;
    const panel *p = &panels[k];
    double weights[NODES];
    const double t = p->to > p->from ? ((along - p->from) - (p->to - along)) / (p->to - p->from) : 0;
    interpolation_weights(work->tables, smaller(larger(t, -1), 1), weights);
    for (int i = 0; i < table->layout.count; i++)
        factors[i] = exp(table->offsets[i] +
                         interpolated_value(weights, table->logarithms[k * table->layout.count + i]));
}
