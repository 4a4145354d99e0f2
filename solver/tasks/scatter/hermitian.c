/* Write the equations as M Y'' + N Y' + Q Y = 0. Factors D conserve the flux if D M is Hermitian, and for two
 * channels that M does not couple, if D N is anti-Hermitian between them. Where N does not couple them
 * either, D Q must be Hermitian between them. So each pair is judged by the highest derivative that couples
 * it, and the diagonal, which holds the losses, is not judged at all. */
#include "solver/tasks/scatter/hermitian.h"

#include "solver/base/offsets.h"
#include "solver/equation/values/mass.h"
#include "solver/tasks/scatter/damping.h"

static const double MARGIN = 16; /* the safety factor on errors */

/* Two couplings agree if they do to this share: a constant that was typed to twelve digits still does. */
static const double AGREEMENT = 1e-11;

/* The error of any coupling, in the units of its equation: underflow leaves a smaller one without digits. */
static const double UNDERFLOW_ERROR = 1e-250;

enum { NODE_STRIDE = 5 }; /* a panel resolves its coefficients, so a few nodes show a ratio that varies */

/* What the couplings of channels i > j say about log(D_i / D_j). */
typedef struct {
    int derivative;      /* the highest that couples them, or -1 */
    double low, high;    /* the bounds that all places allow */
    double guess, error; /* from the place that tells it best */
} pair_ratio;

typedef struct {
    workspace *work;
    const equation *eq;
    const channels *all;
    pair_ratio *pairs; /* at [i + count j] */

    /* Where derivatives are written out, a channel's p is not its factor in M, but follows from Abel's
     * formula. Then these are the logarithms of the Wronskians, and their error. */
    bool by_abel;
    cplx wronskians[MAX_STATES / 2];
    double abel_error;
    damping damping;

    /* At the last place that was read. */
    cplx *matrix, *mass;
    double *noise, *mass_noise;
    double weights[MAX_STATES / 2]; /* of each channel's equation, with its sign */
} comparison;

static estimate mass_entry(const comparison *s, int i, int j)
{
    const int k = s->all->equations[i] + s->all->count * j;
    return (estimate){s->mass[k], s->mass_noise[k]};
}

/* False if the coefficients are not finite there. */
static bool read_place(comparison *s, const piece *p, double along, const cplx *wronskians)
{
    if (!equation_matrix_at(s->eq, p, along, s->matrix, s->noise) ||
        !equation_mass_at(s->eq, p, along, s->mass, s->mass_noise))
        return false;
    for (int i = 0; i < s->all->count; i++)
        s->weights[i] = copysign(
            s->by_abel ? exp(creal(wronskians[0] - wronskians[i])) / modulus(mass_entry(s, i, i).value) : 1,
            creal(channel_factor(&s->all->of[i])));
    return true;
}

/* The coupling of channel i to a derivative of channel j. Below the second it is an entry of M times the rows
 * that `step` has for the slopes, where `step` is A or the matrix of a junction. */
static estimate coupling(const comparison *s, const junction_matrix *step, int derivative, int i, int j)
{
    estimate sum = derivative == 2 ? mass_entry(s, i, j) : (estimate){0, 0};
    for (int m = 0; m < s->all->count && derivative < 2; m++) {
        const estimate mass = mass_entry(s, i, m);
        const int k = 2 * m + 1 + s->eq->order * (2 * j + derivative);
        if (mass.value == 0)
            continue;
        sum.value += mass.value * step->matrix[k];
        sum.error += norm1(mass.value) * step->errors[k] +
                     (mass.error + DBL_EPSILON * norm1(mass.value)) * norm1(step->matrix[k]);
    }
    const double error = sum.error + (s->abel_error + DBL_EPSILON) * norm1(sum.value) + UNDERFLOW_ERROR;
    return (estimate){s->weights[i] * sum.value, fabs(s->weights[i]) * error};
}

/* D_i `own` must be the conjugate of D_j `mirror`, or for a first derivative its negative. */
static void compare_couplings(pair_ratio *r, int derivative, estimate own, estimate mirror)
{
    const double a = modulus(own.value), b = modulus(mirror.value);
    const double a_slack = MARGIN * own.error + AGREEMENT * a,
                 b_slack = MARGIN * mirror.error + AGREEMENT * b;
    if (!(a > a_slack || b > b_slack))
        return;
    if (derivative > r->derivative)
        *r = (pair_ratio){derivative, -INFINITY, INFINITY, NAN, INFINITY};
    r->low = larger(r->low, log(larger(b - b_slack, 0) / (a + a_slack)));
    r->high = smaller(r->high, log((b + b_slack) / larger(a - a_slack, 0)));
    if (!(a > a_slack && b > b_slack))
        return;
    const cplx turn = (derivative == 1 ? -1 : 1) * (own.value / a) * (mirror.value / b);
    if (modulus(turn - 1) > 2 * (a_slack / a + b_slack / b))
        r->low = INFINITY;
    const double error = own.error / a + mirror.error / b;
    r->guess = error < r->error ? log(b / a) : r->guess;
    r->error = smaller(error, r->error);
}

/* At the last place that was read. A junction counts for the deltas that it holds. */
static bool compare_pairs(const comparison *s, const junction_matrix *jump)
{
    const int k = s->all->count;
    const junction_matrix *step = jump ? jump : &(junction_matrix){s->matrix, s->noise};
    for (int j = 0; j < k; j++)
        for (int i = j + 1; i < k; i++) {
            pair_ratio *r = &s->pairs[i + k * j];
            for (int d = jump ? 0 : 2; d >= 0 && d >= r->derivative; d--)
                compare_couplings(r, d, coupling(s, step, d, i, j), coupling(s, step, d, j, i));
        }
    return workspace_spend(s->work, 1 + 0.2 * k * k);
}

static bool compare_in_panel(comparison *s, const panel *p)
{
    const chebyshev *tables = s->work->tables;
    if (s->by_abel && !damping_sample(s->work, &s->damping, p))
        return false;
    const int stride = p->piece->constant && !s->by_abel ? NODES : NODE_STRIDE;
    for (int node = 0; node < NODES; node += stride) {
        const double t = tables->node[node];
        cplx wronskians[MAX_STATES / 2];
        double weights[NODES];
        memcpy(wronskians, s->wronskians, sizeof wronskians);
        for (int i = 0; i < NODES; i++)
            weights[i] = (t + 1) * tables->mean_from[i][node];
        if (s->by_abel)
            damping_integrate(&s->damping, weights, wronskians);
        if (read_place(s, p->piece, p->from + (p->to - p->from) * (t + 1) / 2, wronskians) &&
            !compare_pairs(s, NULL))
            return false;
    }
    if (s->by_abel)
        damping_integrate(&s->damping, tables->weight, s->wronskians);
    return true;
}

/* The junction leads to the place `along` of a piece, and the Wronskians move on to there. */
static bool compare_at_junction(comparison *s, const junction_matrix *j, const piece *p, double along,
                                cplx *wronskians)
{
    for (int i = 0; i < s->all->count && s->by_abel; i++)
        wronskians[i] += log(modulus(block_determinant(s->eq->order, j->matrix, i)));
    return !read_place(s, p, along, wronskians) || compare_pairs(s, j);
}

/* On the near side, `near` gets the logarithms of the Wronskians where the channels' p was read. */
static bool compare_at_end(comparison *s, int side, cplx *near)
{
    cplx far[MAX_STATES / 2];
    cplx *wronskians = memcpy(side == s->all->near ? near : far, s->wronskians, sizeof far);
    const piece *outside = s->all->of->outside[side];
    return !outside || compare_at_junction(s, &s->all->to_outside[side], outside, outside->from, wronskians);
}

static bool compare_along(comparison *s, const chain *c, cplx *near)
{
    for (int k = 0; k < s->all->count * s->all->count; k++)
        s->pairs[k] = (pair_ratio){-1, -INFINITY, INFINITY, NAN, INFINITY};
    s->abel_error = s->by_abel ? c->abel_error + (double)c->count * DBL_EPSILON : 0;
    if (!compare_at_end(s, 0, near))
        return false;
    for (const panel *p = c->panels; p < c->panels + c->count; p++)
        if (!(p->kind == PANEL_JUMP ? compare_at_junction(s, &(junction_matrix){p->right, p->state_error},
                                                          p->piece, p->from, s->wronskians)
                                    : compare_in_panel(s, p)))
            return false;
    return compare_at_end(s, 1, near);
}

static bool masses_are_coupled(const comparison *s)
{
    for (int k = 0; k < s->all->count * s->all->count; k++)
        if (s->pairs[k].derivative == 2)
            return true;
    return false;
}

/* Whether the factors with these logarithms, which have this error, suit every pair. */
static bool suits_all_pairs(const comparison *s, const double *offsets, double error)
{
    const int k = s->all->count;
    for (int m = 0; m < k * k; m++) {
        const double difference = offsets[m % k] - offsets[m / k];
        if (!(s->pairs[m].low <= difference + error && difference - error <= s->pairs[m].high))
            return false;
    }
    return true;
}

/* The factors that the equations already have are kept if they will do, since they are exact. */
static bool choose_factors(const comparison *s, const cplx *near, channels *all)
{
    const int k = all->count;
    double written[MAX_STATES / 2] = {0}, offsets[MAX_STATES / 2], errors[MAX_STATES / 2] = {0}, error = 0;
    for (int i = 0; i < k; i++)
        offsets[i] = written[i] =
            s->by_abel ? log(modulus(all->of[i].sides[all->near].p)) + creal(near[i] - near[0]) : 0;
    if (suits_all_pairs(s, written, 0))
        return true;
    offset_guesses guesses;
    if (!offset_guesses_start(s->work, k, &guesses))
        return false;
    for (int m = 0; m < k * k; m++)
        offset_guess(&guesses, m % k, m / k, s->pairs[m].guess, 1 / s->pairs[m].error);
    offsets_from_guesses(&guesses, offsets, errors);
    for (int i = 0; i < k; i++)
        error = larger(error, 2 * (errors[i] + DBL_EPSILON * fabs(offsets[i])));
    if (!suits_all_pairs(s, offsets, MARGIN * error))
        return true;
    all->factor_error = error;
    for (int i = 0; i < k; i++)
        for (int side = 0; side < 2; side++)
            all->of[i].p[side] = scaled_multiply(all->of[i].p[side], scaled_exp(offsets[i] - written[i]));
    return true;
}

bool channels_make_hermitian(workspace *work, const chain *c, channels *all)
{
    if (all->count == 1)
        return true;
    const size_t n = (size_t)c->order, entries = n * (n + 1), pairs = n * n / 4;
    /* At a wall, Liouville's formula has not borne out the factors as they are written. */
    comparison s = {.work = work,
                    .eq = c->equation,
                    .all = all,
                    .pairs = workspace_take(work, pairs, sizeof *s.pairs),
                    .by_abel = all->wall || !all->p_as_written,
                    .matrix = workspace_take(work, entries + pairs, sizeof *s.matrix),
                    .noise = workspace_take(work, entries + pairs, sizeof *s.noise)};
    if (!s.pairs || !s.matrix || !s.noise || (s.by_abel && !damping_start(work, s.eq, &s.damping)))
        return false;
    s.mass = s.matrix + entries;
    s.mass_noise = s.noise + entries;
    cplx near[MAX_STATES / 2] = {0};
    if (!compare_along(&s, c, near))
        return false;
    if (s.by_abel && masses_are_coupled(&s)) { /* then no channel has a Wronskian of its own */
        s.by_abel = false;
        if (!compare_along(&s, c, near))
            return false;
    }
    return choose_factors(&s, near, all);
}
