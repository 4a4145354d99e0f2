#include "solver/tasks/scatter/field.h"

#include "solver/base/sums.h"
#include "solver/boundary/boundary.h"
#include "solver/chain/outline/outline.h"
#include "solver/tasks/scatter/surface.h"

/* For each side, the matrix from the state just inside to the state just outside. */
typedef struct {
    cplx to_outside[2][4];
} surfaces;

bool field_refuse(workspace *work)
{
    if (work->fault.code == FAULT_NO_UNIQUE_SOLUTION)
        fault_set(&work->fault, FAULT_NO_UNIQUE_SOLUTION, NULL,
                  "The field inside is not determined: to within the error of the solve, the structure holds "
                  "a wave with nothing incident on it. Move a parameter off this resonance.");
    return false;
}

/* On each side the wave that comes in has amplitude 1 or 0: ik y -+ y' is 2ik times that amplitude. */
static bool solve_field(workspace *work, const chain *c, const surfaces *s, const media *m, trajectory *t)
{
    condition_term terms[2][2];
    condition conditions[2];
    for (int side = 0; side < 2; side++) {
        const cplx *matrix = s->to_outside[side], ik = I * m->k[side];
        for (int j = 0; j < 2; j++)
            terms[side][j] = (condition_term){side ? c->equation->to : c->equation->from, j,
                                              ik * matrix[2 * j] + (side ? -1 : 1) * matrix[2 * j + 1], 0};
        conditions[side] = (condition){
            terms[side], 2, side == m->near ? 2 * ik * scaled_value(surface_multiple(m, side, false)) : 0, 0};
    }
    return boundary_solve(work, c, conditions, t) || field_refuse(work);
}

void field_state_at(const chain *c, const trajectory *t, size_t k, amplitude *state)
{
    const int n = c->order;
    const bool at_end = k == c->count;
    const panel *p = &c->panels[k - at_end];
    const amplitude *modes = at_end ? &t->at_to[n * (k - 1)] : &t->at_from[n * k];
    for (int r = 0; r < n; r++) {
        state[r] = (amplitude){0};
        for (int j = 0; j < n; j++) {
            const amplitude entry = {(at_end ? p->right : p->left)[r + n * j],
                                     c->equation->system ? p->state_error[r + n * j] : 0, 0};
            add_amplitude(&state[r], amplitude_product(modes[j], tidy_amplitude(entry)));
        }
    }
}

static void step_outside(const cplx *matrix, amplitude *state)
{
    state[1] = amplitude_times(state[1], scaled_from(matrix[3]), 0);
    add_amplitude(&state[1], amplitude_times(state[0], scaled_from(matrix[1]), 0));
    state[0] = amplitude_times(state[0], scaled_from(matrix[0]), 0);
}

double field_flux(const amplitude *state, scaled p, double *error)
{
    const amplitude y = tidy_amplitude(state[0]),
                    slope = tidy_amplitude(amplitude_times(state[1], p, DBL_EPSILON));
    const double exponent = y.exponent + slope.exponent;
    const double spread = y.error * (norm1(slope.mantissa) + slope.error) + norm1(y.mantissa) * slope.error;
    *error = larger(*error, creal(times_power_of_two(spread, exponent)));
    return cimag(times_power_of_two(times(conj(y.mantissa), slope.mantissa), exponent));
}

static cplx determinant_of(const cplx *matrix)
{
    return matrix[0] * matrix[3] - matrix[1] * matrix[2];
}

/* In the medium on the left or, if there is none, at the start of the chain. p times the Wronskian is
 * constant. */
static scaled p_at_start(const chain *c, const surfaces *s, const media *m)
{
    if (m->outside[0])
        return m->p[0];
    scaled computed, across = scaled_from(1);
    if (m->near == 1)
        chain_wronskian(c, &computed, &across);
    return product(scaled_times(m->p[m->near], determinant_of(s->to_outside[m->near])), across);
}

scaled field_incident_flux(const media *m)
{
    const scaled arriving = surface_multiple(m, m->near, false);
    return product(media_flux(m, m->near),
                   product(arriving, (scaled){conj(arriving.mantissa), arriving.exponent}));
}

/* What a layer absorbs is the flux that enters it less the flux that leaves. A delta on a boundary counts
 * with the layer after it, and one at an end of the domain with the layer inside. */
static bool absorb_by_layer(workspace *work, const chain *c, const trajectory *t, const surfaces *s,
                            const media *m, result *out)
{
    quantity *q = out->fields[OUT_LAYER_ABSORPTANCE] = quantity_new(work, 1, c->equation->layer_count, 0, 0);
    if (!q)
        return false;
    const scaled incident = field_incident_flux(m);
    scaled p = scaled_divide(p_at_start(c, s, m), incident);
    amplitude state[2];
    double error = 0, largest = 1;
    field_state_at(c, t, 0, state);
    if (m->outside[0])
        step_outside(s->to_outside[0], state);
    double entering = field_flux(state, p, &error);
    if (m->outside[0])
        p = scaled_times(p, determinant_of(s->to_outside[0]));
    for (size_t k = 0; k < c->count; k++) {
        const size_t index = c->panels[k].layer;
        const bool last = k + 1 == c->count;
        p = last && m->outside[1] ? scaled_divide(m->p[1], incident)
                                  : product(p, scaled_exp(-c->panels[k].abel));
        if (!workspace_spend(work, 0.2))
            return false;
        if (!last && c->panels[k + 1].layer == index)
            continue;
        field_state_at(c, t, k + 1, state);
        if (last && m->outside[1])
            step_outside(s->to_outside[1], state);
        const double leaving = field_flux(state, p, &error);
        if (index < q->count) {
            q->re[index] += entering - leaving;
            largest = larger(largest, fabs(q->re[index]));
        }
        entering = leaving;
    }
    result_book_error(out, OUT_LAYER_ABSORPTANCE, 2 * error / largest);
    return true;
}

/* Every `step`-th entry of the state from `first` on. Only a system has an axis for its solutions. */
static bool sample_rows(workspace *work, const chain *c, const trajectory *solutions, output o, int first,
                        int step, const sample_set *samples, result *out)
{
    if (!problem_wants(c->equation->problem, o))
        return true;
    const size_t sources = (size_t)unknown_count(c->equation), rows = (size_t)(c->order / step),
                 m = samples->count;
    quantity *q = out->fields[o] = c->equation->system  ? quantity_new(work, 3, sources, rows, m)
                                   : o == OUT_SAMPLES_Y ? quantity_new(work, 1, m, 0, 0)
                                                        : quantity_new(work, 2, rows, m, 0);
    accuracy a = ACCURACY_START;
    for (size_t k = 0; q && k < sources * rows; k++) {
        const trajectory *t = &solutions[k / rows];
        for (size_t i = 0; i < m && !t->at_from; i++)
            q->re[k * m + i] = NAN;
        if (t->at_from && !samples_fill(work, c, t, first + step * (int)(k % rows), samples, q, k * m, &a))
            return false;
    }
    return q && outline_and_book(work, c, solutions, sources, samples, o, a, out);
}

bool field_sample(workspace *work, const chain *c, const trajectory *solutions, const sample_set *samples,
                  result *out)
{
    return sample_rows(work, c, solutions, OUT_SAMPLES_Y, 0, 2, samples, out) &&
           sample_rows(work, c, solutions, OUT_SAMPLES_DERIVATIVES, 1, 2, samples, out) &&
           sample_rows(work, c, solutions, OUT_SAMPLES_STATE, 0, 1, samples, out);
}

bool field_outputs(workspace *work, const chain *c, const propagator *across, const media *m,
                   const sample_set *samples, result *out)
{
    const problem *p = c->equation->problem;
    surfaces s;
    matrix_invert(2, across->entry, s.to_outside[0], NULL);
    memcpy(s.to_outside[1], across->exit, sizeof s.to_outside[1]);
    trajectory t;
    if (!solve_field(work, c, &s, m, &t))
        return false;
    for (int side = 0; side < 2; side++) /* the conditions themselves are no better than k */
        result_book_error(out, first_wanted(c->equation->problem, FIELD_OUTPUTS),
                          m->k_error[side] / (modulus(m->k[side]) + modulus(m->k[m->near])));
    if (!field_sample(work, c, &t, samples, out))
        return false;
    return !problem_wants(p, OUT_LAYER_ABSORPTANCE) || absorb_by_layer(work, c, &t, &s, m, out);
}
