/* Channel j carries the flux Im(conj(u) p u'). Its p is the factor of u'' as the equations are written,
 * unless they hold derivatives that are written out, as in u'' + (p'/p) u'. Liouville's formula tells the two
 * apart: the product of all p, times the Wronskian, must be the same on both sides. */
#include "solver/tasks/scatter/flux.h"

#include "solver/base/sums.h"
#include "solver/equation/values/mass.h"
#include "solver/tasks/scatter/damping.h"
#include "solver/tasks/scatter/field.h"

/* The safety factor on the error of the Wronskian. */
static const double MARGIN = 16;

/* The factor of a channel's Wronskian from an end of the path to the outside. A closed channel's medium at an
 * open end is of any size, and carries no flux. */
static scaled step_outside(const channels *all, int channel, int side)
{
    const surface *s = &all->of[channel].surfaces[side];
    if (s->kind == SURFACE_MEDIUM)
        return scaled_from(block_determinant(2 * all->count, all->to_outside[side].matrix, channel));
    return scaled_from(s->kind == SURFACE_WAVES ? s->determinant : 1);
}

/* A phase is no part of the comparison: a magnetic field gives the Wronskian one. */
static bool compare_with_liouville(workspace *work, const chain *c, channels *all, double *error)
{
    const int n = c->order;
    cplx *room = workspace_take(work, matrix_room(n), sizeof *room);
    if (!room)
        return false;
    scaled computed, ratio;
    *error = chain_wronskian(c, &computed, &ratio) + n * DBL_EPSILON + all->neglected;
    for (int side = 0; side < 2; side++) {
        scaled factor = {1, 0};
        if (all->of->outside[side])
            matrix_invert_in(n, all->to_outside[side].matrix, NULL, &factor, room);
        for (int j = 0; j < all->count; j++)
            factor = scaled_times(factor, all->of[j].sides[side].p);
        ratio = (side ? scaled_multiply : scaled_divide)(ratio, factor);
    }
    all->p_as_written = fabs(modulus(scaled_value(ratio)) - 1) <= MARGIN * *error;
    return true;
}

static bool find_own_wronskians(workspace *work, const chain *c, const channels *all, scaled *wronskians)
{
    const int n = c->order;
    cplx logarithms[MAX_STATES / 2] = {0};
    damping d;
    if (!damping_start(work, c->equation, &d))
        return false;
    for (int j = 0; j < all->count; j++)
        wronskians[j] = scaled_divide(step_outside(all, j, 1), step_outside(all, j, 0));
    for (const panel *p = c->panels; p < c->panels + c->count; p++) {
        for (int j = 0; j < all->count && p->kind == PANEL_JUMP; j++)
            wronskians[j] = scaled_times(wronskians[j], block_determinant(n, p->right, j));
        if (p->kind == PANEL_JUMP)
            continue;
        if (!damping_sample(work, &d, p))
            return false;
        damping_integrate(&d, work->tables->weight, logarithms);
    }
    for (int j = 0; j < all->count; j++)
        wronskians[j] = scaled_multiply(wronskians[j], scaled_exp(logarithms[j]));
    return true;
}

/* The Wronskian across a channel that its p implies, continued into the media that stand in at closures. */
static scaled written_wronskian(const media *m)
{
    scaled wronskian = scaled_divide(scaled_from(m->sides[0].p), scaled_from(m->sides[1].p));
    for (int side = 0; side < 2; side++)
        if (m->surfaces[side].kind == SURFACE_WAVES)
            wronskian = (side ? scaled_multiply : scaled_divide)(wronskian,
                                                                 scaled_from(m->surfaces[side].determinant));
    return wronskian;
}

bool channels_find_wavenumbers(workspace *work, const chain *c, channels *all)
{
    scaled wronskians[MAX_STATES / 2];
    double error = 0;
    all->p_as_written = true;
    if (!all->wall && !compare_with_liouville(work, c, all, &error))
        return false;
    for (int j = 0; j < all->count; j++)
        wronskians[j] = all->wall ? scaled_from(1) : written_wronskian(&all->of[j]);
    if (!all->p_as_written && !find_own_wronskians(work, c, all, wronskians))
        return false;
    for (int j = 0; j < all->count; j++) {
        media *m = &all->of[j];
        if (!media_find_wavenumbers(work, wronskians[j], error + m->surfaces[0].error + m->surfaces[1].error,
                                    m))
            return false;
    }
    return true;
}

bool channels_state_outside(workspace *work, const chain *c, const channels *all, const trajectory *t,
                            int side, amplitude *state)
{
    const int n = c->order;
    const junction_matrix *j = &all->to_outside[side];
    amplitude inside[MAX_STATES];
    field_state_at(c, t, side ? c->count : 0, inside);
    for (int row = 0; row < n; row++) {
        state[row] = (amplitude){0};
        for (int column = 0; column < n; column++) {
            const amplitude step = {j->matrix[row + n * column], j->errors[row + n * column], 0};
            add_amplitude(&state[row],
                          amplitude_product(tidy_amplitude(inside[column]), tidy_amplitude(step)));
        }
        state[row] = tidy_amplitude(state[row]);
    }
    return workspace_spend(work, 0.02 * n * n);
}

/* The p of all channels at one face of a layer, as a matrix, in the units of the flux outside. */
typedef struct {
    cplx *matrix, *mass, *p;
    double *noise;
} face;

static bool refuse_layers(workspace *work)
{
    return fault_set(
        &work->fault, FAULT_INVALID, FIELD("outputs"),
        "A system has `layer_absorptance` only if it holds no first derivatives, and the factors of "
        "its second derivatives are constant in each layer. Ask for `absorptance`, or find the "
        "flux from `samples.state`.");
}

static bool read_face(workspace *work, const equation *eq, const channels *all, const piece *p, double along,
                      const face *out)
{
    const int n = eq->order, k = all->count;
    if (!equation_matrix_at(eq, p, along, out->matrix, NULL) ||
        !equation_mass_at(eq, p, along, out->mass, out->noise))
        return refuse_layers(work);
    for (int i = 0; i < k; i++) {
        const cplx factor = channel_factor(&all->of[i]);
        for (int j = 0; j < k; j++) {
            if (out->matrix[2 * i + 1 + n * (2 * j + 1)] != 0)
                return refuse_layers(work);
            out->p[i + k * j] = factor * out->mass[all->equations[i] + k * j];
        }
    }
    return workspace_spend(work, 0.01 * n * n);
}

/* Im(conj(Y) P Y') over the incident flux, and its error into *error if that is larger. */
static double flux_through(const channels *all, const face *f, int in, const amplitude *state, double *error)
{
    const scaled incident = field_incident_flux(&all->of[in]);
    double flux = 0, sum_of_errors = 0;
    for (int i = 0; i < all->count; i++)
        for (int j = 0; j < all->count; j++) {
            const scaled p = scaled_divide(scaled_from(f->p[i + all->count * j]), incident);
            double own = 0;
            flux += p.mantissa != 0 ? field_flux((amplitude[]){state[2 * i], state[2 * j + 1]}, p, &own) : 0;
            sum_of_errors += own;
        }
    *error = larger(*error, sum_of_errors);
    return flux;
}

/* The flux at the start of panel k, or at the end of the chain for k = count, passes from the layer before to
 * the layer after. At a uniform medium it is taken outside, so that a delta there counts with the layer. */
static bool pass_face(workspace *work, const chain *c, const channels *all, const trajectory *solutions,
                      size_t k, const face *f, quantity *q, double *error)
{
    const int side = k > 0;
    const piece *outside = k == 0 || k == c->count ? all->of->outside[side] : NULL;
    const panel *beside = &c->panels[k - side];
    if (!read_face(work, c->equation, all, outside ? outside : beside->piece,
                   side ? beside->to : beside->from, f))
        return false;
    const size_t layers = q->shape[1], before = k > 0 ? beside->layer : layers,
                 after = k < c->count ? c->panels[k].layer : layers;
    for (int in = 0; in < all->count; in++) {
        amplitude state[MAX_STATES];
        if (!channel_is_open(&all->of[in]))
            continue;
        field_state_at(c, &solutions[in], k, state);
        if (!workspace_spend(work, 0.03 * c->order * c->order) ||
            (outside && !channels_state_outside(work, c, all, &solutions[in], side, state)))
            return false;
        const double flux = flux_through(all, f, in, state, error);
        if (before < layers)
            q->re[in * layers + before] -= flux;
        if (after < layers)
            q->re[in * layers + after] += flux;
    }
    return true;
}

bool channels_absorb_by_layer(workspace *work, const chain *c, const channels *all,
                              const trajectory *solutions, result *out)
{
    const size_t n = (size_t)c->order, each = n * (n + 1);
    quantity *q = out->fields[OUT_LAYER_ABSORPTANCE] =
        quantity_new(work, 2, all->count, c->equation->layer_count, 0);
    cplx *room = workspace_take(work, 3 * each, sizeof *room);
    double *noise = workspace_take(work, each, sizeof *noise);
    if (!q || !room || !noise)
        return false;
    if (!all->p_as_written)
        return refuse_layers(work);
    const face f = {room, room + each, room + 2 * each, noise};
    double error = 0, largest = 1;
    for (size_t k = 0; k <= c->count; k++)
        if ((k == 0 || k == c->count || c->panels[k].layer != c->panels[k - 1].layer) &&
            !pass_face(work, c, all, solutions, k, &f, q, &error))
            return false;
    for (size_t i = 0; i < q->count; i++)
        largest = larger(largest, fabs(q->re[i]));
    result_book_error(out, OUT_LAYER_ABSORPTANCE, 2 * error / largest);
    return true;
}
