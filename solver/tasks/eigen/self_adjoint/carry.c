/* A panel may hold any number of waves, so the plane is not followed through them. Its angle comes from that
 * of a reference, which is spanned by whole modes: those that decay, and those that carry flux forward. The
 * angle of the reference is the phase of its modes, and a slowly varying rest that a few steps follow.
 *
 * Write W = V + i U and X = (V - i U) / W, with a 0 for the reference. The flux between two solutions is
 * constant, and so is its matrix between the two planes, W0^H (1 - X0^H X) W. No flux of the reference is
 * negative, so X0 is a contraction and the eigenvalues of the middle factor stay in the right half plane.
 * Thus the change of arg det W is that of arg det W0, less that of an argument that needs only the two ends.
 *
 * The sum of the Pruefer angles is half of arg det (V + i U) - arg det (V - i U). The second changes as the
 * negative of the first, but for the phase of the Wronskian, which a real problem does not have. */
#include "solver/tasks/eigen/self_adjoint/carry.h"

#include <stdlib.h>

/* The first steps through a panel. The modes of a cluster turn by up to 18 radians, so by less than pi in
 * one.
 */
enum { CLUSTER_STEPS = 8, SINGLE_STEPS = 4 };
enum { MOST_HALVINGS = 400 }; /* in a panel. A badly scaled turn takes one for each bit of its width */

static const double SMALL_STEP = 0.7; /* in the logarithm of an eigenvalue; well below a right angle */

/* Of the flux of a mode of size 1. Below it the growth decides whether a mode belongs to the reference. */
static const double NO_FLUX = 1e-7;

typedef struct {
    workspace *work;
    const factor_table *table;
    const chain *chain;
    const panel *panel;
    bool backward;
    chart centre;
    dense reference; /* the amplitudes of the modes in each of its solutions */
    double phase;    /* the sum of theirs over the panel */
    int halvings_left;
} crossing;

/* Here and below t runs from -1 to 1 in the direction of travel. */
static bool chart_at(const crossing *x, double t, chart *out)
{
    const panel *p = x->panel;
    const double own = x->backward ? -t : t;
    const site at = {(size_t)(p->piece - x->chain->equation->pieces), place_in_panel(p, own), own > 0,
                     x->backward};
    if (out != &x->centre && p->piece->constant) {
        *out = x->centre;
        factors_at(x->work, x->table, at.along, at.earlier, out->factors);
    } else if (!chart_read(x->work, x->table, x->chain->equation, at, out)) {
        return false;
    }
    if (out != &x->centre)
        chart_scale(out, x->centre.wavenumbers);
    return true;
}

/* The modes' states without their exponentials: where the panel is entered or left, and inside. */
static dense modes_at_end(const crossing *x, bool exit)
{
    const int n = x->chain->order;
    return (dense){n, n, exit == x->backward ? x->panel->left : x->panel->right};
}

static dense modes_at(const crossing *x, double t)
{
    const int n = x->chain->order;
    const panel *p = x->panel;
    const double own = x->backward ? -t : t;
    if (fabs(t) == 1)
        return modes_at_end(x, t > 0);
    const dense modes = workspace_spend(x->work, 0.04 * n * n) ? dense_zeros(x->work, n, n) : (dense){0};
    double weights[NODES];
    interpolation_weights(x->work->tables, own, weights);
    for (int k = 0; modes.at && k < n * n; k++) {
        const nodal *row = &p->interior->rows[k];
        modes.at[k] = CMPLX(interpolated_value(weights, row->re), interpolated_value(weights, row->im));
    }
    return modes;
}

static cplx growth_of(const crossing *x, int mode)
{
    return x->backward ? -x->panel->growth[mode] : x->panel->growth[mode];
}

/* A solution within one cluster, and how well it suits the reference. */
typedef struct {
    double merit;
    int column;
} candidate;

static int by_merit(const void *a, const void *b)
{
    return compare_doubles(&((const candidate *)b)->merit, &((const candidate *)a)->merit);
}

static cplx inner_product(dense a, int i, int j)
{
    cplx sum = 0;
    for (int row = 0; row < a.rows; row++)
        sum += conj(*dense_entry(a, row, i)) * *dense_entry(a, row, j);
    return sum;
}

/* The solutions of a cluster between which there is no flux, as columns of `amplitudes`, and the flux of
 * each.
 */
static bool separate_fluxes(workspace *work, cayley_pair modes, const cluster *group, dense amplitudes,
                            double *fluxes)
{
    const int first = group->first, count = group->count;
    const dense flux = dense_zeros(work, count, count);
    double sizes[MAX_STATES];
    for (int j = 0; j < count; j++)
        sizes[j] = sqrt(creal(inner_product(modes.plus, first + j, first + j) +
                              inner_product(modes.minus, first + j, first + j)));
    for (int j = 0; flux.at && j < count; j++)
        for (int i = j; i < count; i++)
            *dense_entry(flux, i, j) = (inner_product(modes.plus, first + i, first + j) -
                                        inner_product(modes.minus, first + i, first + j)) /
                                       sizes[i] / sizes[j];
    if (!dense_diagonalise(work, flux, fluxes + first))
        return false;
    for (int j = 0; j < count; j++)
        for (int i = 0; i < count; i++)
            *dense_entry(amplitudes, first + i, first + j) = *dense_entry(flux, i, j) / sizes[i];
    return true;
}

/* As many solutions have positive flux as negative, and those without any pair off, one growing and one
 * decaying. So the better half is what is wanted, however the roots fell into clusters. Growth is measured
 * from the mean, which is that of the integrating factors. */
static bool choose_reference(crossing *x)
{
    workspace *work = x->work;
    const int n = x->chain->order;
    const interior *inside = x->panel->interior;
    const cayley_pair modes = cayley_of(work, &x->centre, NULL, modes_at(x, 0));
    const dense amplitudes = dense_zeros(work, n, n);
    x->reference = dense_zeros(work, n, n / 2);
    if (!modes.plus.at || !amplitudes.at || !x->reference.at)
        return false;
    double fluxes[MAX_STATES] = {0};
    for (const cluster *group = inside->clusters; group < inside->clusters + inside->cluster_count; group++)
        if (!separate_fluxes(work, modes, group, amplitudes, fluxes))
            return false;
    const double mean = (x->backward ? -1 : 1) * creal(x->panel->abel) / n;
    candidate candidates[MAX_STATES];
    for (int j = 0; j < n; j++) {
        const double growth = creal(growth_of(x, j)) - mean;
        candidates[j] = (candidate){fluxes[j] - NO_FLUX * growth / (1 + fabs(growth)), j};
    }
    qsort(candidates, n, sizeof *candidates, by_merit);
    for (int j = 0; j < n / 2; j++) {
        memcpy(dense_entry(x->reference, 0, j), dense_entry(amplitudes, 0, candidates[j].column),
               n * sizeof(cplx));
        x->phase += cimag(growth_of(x, candidates[j].column));
    }
    return true;
}

static cayley_pair reference_in(const crossing *x, const chart *c, double t)
{
    return cayley_of(x->work, c, NULL, dense_product(x->work, modes_at(x, t), x->reference));
}

static dense reference_at(const crossing *x, double t)
{
    chart there;
    return chart_at(x, t, &there) ? reference_in(x, &there, t).plus : (dense){0};
}

/* The change of arg det W0 over a step, from the quotient of the two W0. It is trusted if that turns no
 * vector by a right angle or, where it is far from a normal matrix, if all its eigenvalues are near 1. */
static bool turn_of_step(workspace *work, dense quotient, bool *trusted, double *turn)
{
    cplx values[MAX_CHANNELS];
    if (!dense_is_positive(work, quotient, 1, 0, trusted))
        return false;
    *turn = *trusted ? dense_accretive_argument(quotient) : 0;
    if (*trusted)
        return true;
    if (!dense_eigenvalues(work, quotient, values))
        return false;
    *trusted = true;
    for (int j = 0; j < quotient.rows; j++) {
        *trusted &= norm1(clog(values[j])) < SMALL_STEP;
        *turn += carg(values[j]);
    }
    return true;
}

/* Adds that change, in halves if need be. */
static bool follow_step(crossing *x, double from, double to, dense before, dense after)
{
    workspace *work = x->work;
    const arena_mark mark = arena_here(&work->memory);
    const dense quotient = dense_product(work, after, dense_inverse(work, before, NULL));
    bool trusted;
    double turn;
    if (!turn_of_step(work, quotient, &trusted, &turn))
        return false;
    if (trusted) {
        x->phase += turn;
    } else {
        const double middle = (from + to) / 2;
        if (x->halvings_left-- == 0)
            return lose_count(work);
        const dense between = reference_at(x, middle);
        if (!follow_step(x, from, middle, before, between) || !follow_step(x, middle, to, between, after))
            return false;
    }
    arena_release(&work->memory, mark);
    return true;
}

static bool follow_reference(crossing *x, dense first, dense last)
{
    const bool singles = x->panel->interior->cluster_count == x->chain->order;
    const int steps = !singles ? CLUSTER_STEPS : x->panel->piece->constant ? 1 : SINGLE_STEPS;
    dense before = first;
    for (int step = 1; step <= steps; step++) {
        const double to = 2.0 * step / steps - 1;
        const dense after = step == steps ? last : reference_at(x, to);
        if (!follow_step(x, to - 2.0 / steps, to, before, after))
            return false;
        before = after;
    }
    return true;
}

/* arg det (1 - X0^H X). At a far end the reference has X0 = 0. */
static bool argument_between(workspace *work, cayley_pair reference, const plane *p, double *out)
{
    const int half = reference.plus.rows;
    const dense contraction = dense_product(work, reference.minus, dense_inverse(work, reference.plus, NULL));
    const dense middle = dense_product(work, dense_adjoint(work, contraction),
                                       dense_block(work, p->unitary, 0, 0, half, half));
    if (!middle.at)
        return false;
    for (int k = 0; k < half * half; k++)
        middle.at[k] = (k % (half + 1) == 0) - middle.at[k];
    *out = dense_accretive_argument(middle);
    return true;
}

/* Replaces the near states by a matrix times them. */
static bool transform(workspace *work, dense matrix, plane *p)
{
    const int n = matrix.rows;
    const dense near = dense_product(work, matrix, dense_block(work, p->states, 0, 0, n, p->states.columns));
    for (int j = 0; near.at && j < near.columns; j++)
        memcpy(dense_entry(p->states, 0, j), dense_entry(near, 0, j), n * sizeof(cplx));
    return near.at != NULL;
}

static dense entry_inverse(const crossing *x)
{
    const int n = x->chain->order;
    return x->backward ? dense_inverse(x->work, modes_at_end(x, false), NULL)
                       : (dense){n, n, x->panel->inverse};
}

/* Among the columns from `first` on, the entry that is the largest when its row has grown by its weight. */
static bool find_pivot(dense a, const double *weights, int first, int *row, int *column)
{
    double best = -INFINITY;
    for (int i = 0; i < a.rows; i++) {
        int own = first;
        for (int j = first + 1; j < a.columns; j++)
            own = norm1(*dense_entry(a, i, j)) > norm1(*dense_entry(a, i, own)) ? j : own;
        const double size = log(norm1(*dense_entry(a, i, own))) + weights[i];
        if (size > best) {
            best = size;
            *row = i;
            *column = own;
        }
    }
    return isfinite(best);
}

/* Swaps the pivot's column into place and takes its row out of the later ones. */
static void clear_row(dense a, int row, int column, int place)
{
    for (int i = 0; i < a.rows; i++) {
        const cplx entry = *dense_entry(a, i, column);
        *dense_entry(a, i, column) = *dense_entry(a, i, place);
        *dense_entry(a, i, place) = entry;
    }
    const cplx inverse = reciprocal(*dense_entry(a, row, place));
    for (int j = place + 1; j < a.columns; j++) {
        const cplx share = *dense_entry(a, row, j) * inverse;
        for (int i = 0; i < a.rows && share != 0; i++)
            *dense_entry(a, i, j) -= share * *dense_entry(a, i, place);
        *dense_entry(a, row, j) = 0;
    }
}

/* The logarithm of the size that each mode has at the exit, and that of each far state. */
static void weigh_rows(const crossing *x, const chart *exit, const chart *far, double *weights)
{
    const int n = x->chain->order;
    const dense modes = modes_at_end(x, true);
    double scales[MAX_STATES] = {0};
    chart_state_scales(exit, scales);
    for (int j = 0; j < n; j++) {
        double size = 0;
        for (int i = 0; i < n; i++)
            size = larger(size, scales[i] * norm1(*dense_entry(modes, i, j)));
        weights[j] = log(size);
    }
    if (far)
        chart_state_scales(far, scales);
    for (int i = 0; far && i < n; i++)
        weights[n + i] = log(scales[i]);
}

/* The mode that grows most would swamp all others in every solution. So the amplitudes are first brought to
 * echelon form, in the order of their sizes at the exit, and each solution is scaled by its own leading mode.
 */
static bool grow(const crossing *x, const chart *exit, plane *p)
{
    const int n = x->chain->order;
    const dense a = p->states;
    cplx growths[2 * MAX_STATES] = {0};
    double sizes[2 * MAX_STATES] = {0}, weights[2 * MAX_STATES] = {0};
    if (!transform(x->work, entry_inverse(x), p))
        return false;
    weigh_rows(x, exit, p->far, sizes);
    for (int i = 0; i < a.rows; i++) {
        growths[i] = i < n ? growth_of(x, i) : 0;
        weights[i] = sizes[i] + creal(growths[i]);
    }
    for (int j = 0; j < a.columns; j++) {
        int row = 0, column = j;
        if (!find_pivot(a, weights, j, &row, &column))
            return lose_count(x->work);
        clear_row(a, row, column, j);
        const double size = log(norm1(*dense_entry(a, row, j))) + sizes[row], scale = exp(-size);
        p->log_size += size + creal(growths[row]);
        for (int i = 0; i < a.rows; i++)
            if (*dense_entry(a, i, j) != 0)
                *dense_entry(a, i, j) *= scale * cexp(growths[i] - creal(growths[row]));
    }
    return transform(x->work, modes_at_end(x, true), p) &&
           plane_normalise(x->work, p, exit, cayley_of(x->work, exit, p->far, p->states));
}

/* Where pieces meet, the positions go on and the momenta gain a Hermitian matrix times them. W is regular for
 * every share of that gain, so no eigenvalue of the new W over the old one crosses the negative axis. */
static bool shear(workspace *work, const chart *next, plane *p)
{
    chart unscaled = *next;
    memcpy(unscaled.scales, p->chart.scales, sizeof unscaled.scales);
    const cayley_pair pair = cayley_of(work, &unscaled, p->far, p->states);
    cplx values[MAX_STATES];
    if (!dense_eigenvalues(work, pair.plus, values))
        return false;
    for (int j = 0; j < pair.plus.rows; j++)
        p->angle += carg(values[j]);
    return plane_normalise(work, p, &unscaled, pair);
}

/* With scales s times the old ones, W = (1/s + s) / 2 + (1/s - s) X / 2, and the first term prevails. */
static bool rescale(workspace *work, const chart *next, plane *p)
{
    const cayley_pair pair = cayley_of(work, next, p->far, p->states);
    const dense accretive = dense_block(work, pair.plus, 0, 0, pair.plus.rows, pair.plus.rows);
    if (!accretive.at)
        return false;
    for (int i = 0; i < next->layout->half; i++) {
        const double s = next->scales[i] / p->chart.scales[i];
        for (int j = 0; j < accretive.columns; j++)
            *dense_entry(accretive, i, j) *= 2 / (s + 1 / s);
    }
    p->angle += dense_accretive_argument(accretive);
    return plane_normalise(work, p, next, pair);
}

/* A panel is scaled for the waves at its centre. A turning point may lie there, so that is no coarser than
 * the panel's width, unless the panel before was coarser still. */
static bool scale_centre(crossing *x, const plane *p)
{
    const equation *eq = x->chain->equation;
    double wavenumbers[MAX_CHANNELS] = {0};
    if (!chart_at(x, 0, &x->centre))
        return false;
    energy_form_wavenumbers(&x->table->layout, &x->centre.form, wavenumbers);
    for (int i = 0; i < x->table->layout.count; i++)
        wavenumbers[i] = larger(larger(wavenumbers[i], 1 / (eq->to - eq->from)),
                                smaller(2 / (x->panel->to - x->panel->from), p->chart.wavenumbers[i]));
    chart_scale(&x->centre, wavenumbers);
    return true;
}

static bool cross_panel(crossing *x, bool new_piece, plane *p)
{
    workspace *work = x->work;
    chart entry, exit;
    if (!scale_centre(x, p) || !chart_at(x, -1, &entry) || !chart_at(x, 1, &exit) ||
        (new_piece && !shear(work, &entry, p)) || !rescale(work, &entry, p) || !choose_reference(x))
        return false;
    const cayley_pair first = reference_in(x, &entry, -1), last = reference_in(x, &exit, 1);
    double before, after;
    if (!argument_between(work, first, p, &before) || !follow_reference(x, first.plus, last.plus) ||
        !grow(x, &exit, p) || !argument_between(work, last, p, &after))
        return false;
    p->angle += x->phase - (after - before) - (x->backward ? -1 : 1) * cimag(x->panel->abel) / 2;
    return true;
}

bool plane_carry(workspace *work, const factor_table *table, const chain *c, bool backward, const chart *last,
                 plane *p)
{
    const arena_mark mark = arena_here(&work->memory);
    const piece *previous = NULL;
    bool jumped = false;
    for (size_t k = 0; k < c->count; k++) {
        const panel *own = &c->panels[backward ? c->count - 1 - k : k];
        crossing x = {work, table, c, own, backward, .halvings_left = MOST_HALVINGS};
        if (own->interior) {
            if (!cross_panel(&x, jumped || (previous && previous != own->piece), p))
                return false;
            previous = own->piece;
        } else if (!transform(work, dense_product(work, modes_at_end(&x, true), entry_inverse(&x)), p)) {
            return false;
        }
        jumped = !own->interior;
        arena_release(&work->memory, mark);
    }
    return shear(work, last, p) && rescale(work, last, p);
}
