#include "solver/tasks/eigen/shots/ray.h"

/* A panel as the ray meets it. States are (scale y, slope), so that the Pruefer angle is their direction. */
typedef struct {
    cplx entry[4], exit[4]; /* the modes' states, by columns */
    cplx inverse[4];        /* of entry */
    cplx factor[2];         /* from entry to exit, over exp(log_factor) */
    double log_factor;
    double determinant; /* from entry to exit, over exp(2 log_factor) */
    double noise[4];
} passage;

static void passage_read(const panel *p, bool backward, double scale, passage *out)
{
    const double units[2] = {scale, (backward ? -1 : 1) * creal(p->piece->direction)};
    for (int i = 0; i < 4; i++) {
        out->entry[i] = units[i % 2] * (backward ? p->right : p->left)[i];
        out->exit[i] = units[i % 2] * (backward ? p->left : p->right)[i];
        out->noise[i] = fabs(units[i % 2]) * p->state_error[i] + DBL_EPSILON / 2 * norm1(out->exit[i]);
    }
    const cplx *m = out->entry, share = reciprocal(m[0] * m[3] - m[1] * m[2]);
    out->inverse[0] = share * m[3];
    out->inverse[1] = -share * m[1];
    out->inverse[2] = -share * m[2];
    out->inverse[3] = share * m[0];
    const cplx first = backward ? -p->growth[0] : p->growth[0];
    const cplx second = backward ? -p->growth[1] : p->growth[1];
    out->log_factor = larger(creal(first), creal(second));
    /* A mode that is lost beside the other keeps a trace, in case it is all that the ray has. */
    out->factor[0] = cexp(CMPLX(larger(creal(first) - out->log_factor, -300), cimag(first)));
    out->factor[1] = second == conj(first)
                         ? conj(out->factor[0])
                         : cexp(CMPLX(larger(creal(second) - out->log_factor, -300), cimag(second)));
    m = out->exit;
    out->determinant = creal((m[0] * m[3] - m[1] * m[2]) * share * out->factor[0] * out->factor[1]);
}

/* The ray's state, of length 1, and its partner's parts along it and across it. */
typedef struct {
    double state[2];
    double multiple, across;
} frame;

/* Gives the amplitudes of the modes at the entry, and the state at the exit. */
static void carry(const passage *p, const double *state, cplx *amplitudes, double *after)
{
    for (int j = 0; j < 2; j++)
        amplitudes[j] = p->inverse[j] * state[0] + p->inverse[j + 2] * state[1];
    const cplx first = amplitudes[0] * p->factor[0], second = amplitudes[1] * p->factor[1];
    for (int i = 0; i < 2; i++)
        after[i] = creal(p->exit[i] * first + p->exit[i + 2] * second);
}

/* The old error of the angle is carried along as a small state across the ray, whose image is `across`. New
 * errors come from the modes' amplitudes and states; only their part across the ray can move an eigenvalue.
 */
static void add_errors(const passage *p, const double *drift, const double *across, const cplx *amplitudes,
                       const double *heading, double size, ray *r)
{
    const double turned = r->error * fabs(across[0] * heading[1] - across[1] * heading[0]);
    const double resized = r->error * fabs(across[0] * heading[0] + across[1] * heading[1]);
    const double sizes[2] = {norm1(amplitudes[0]), norm1(amplitudes[1])};
    const double unsure[2] = {p->noise[0] * sizes[0] + p->noise[2] * sizes[1],
                              p->noise[1] * sizes[0] + p->noise[3] * sizes[1]};
    double new_turn = 0;
    for (int j = 0; j < 2; j++) {
        const cplx *mode = p->exit + 2 * j;
        const double *noise = p->noise + 2 * j, factor = norm1(p->factor[j]);
        const double slip =
            norm1(p->inverse[j]) * unsure[0] + norm1(p->inverse[j + 2]) * unsure[1] + drift[j] * sizes[j];
        new_turn += factor * (slip * norm1(mode[0] * heading[1] - mode[1] * heading[0]) +
                              sizes[j] * (noise[0] * fabs(heading[1]) + noise[1] * fabs(heading[0])));
    }
    /* The panels' errors are independent. */
    r->error = smaller(hypot(turned, new_turn) / size, M_PI);
    r->drift = smaller(hypot(r->drift, resized / size), 1);
}

/* Zeros are further apart than the nodes of a slow panel, so each shows as a change of sign. */
static double zeros_at_nodes(const chain *c, const panel *p, bool backward, const passage *way,
                             const cplx *amplitudes, double last)
{
    const nodal *first = p->interior->rows, *second = first + c->rows;
    const cplx a = backward ? amplitudes[0] * way->factor[0] : amplitudes[0];
    const cplx b = backward ? amplitudes[1] * way->factor[1] : amplitudes[1];
    int zeros = 0;
    for (int k = 0; k <= NODES; k++) {
        double y = last;
        if (k < NODES) {
            const int i = node_index(backward ? NODES - 1 - k : k);
            y = creal(a) * first->re[i] - cimag(a) * first->im[i] + creal(b) * second->re[i] -
                cimag(b) * second->im[i];
        }
        zeros += zeros % 2 ? y > 0 : y < 0;
    }
    return zeros;
}

/* The phase of a state within an oscillating mode, 0 at a zero of y and up to pi. */
static double phase_within(const cplx *mode, const double *state)
{
    const cplx rate = mode[1] * reciprocal(mode[0]);
    const double sign = state[0] < 0 ? -1 : 1;
    return atan2(fabs(cimag(rate) * state[0]), sign * (state[1] - creal(rate) * state[0]));
}

static double zeros_by_phase(const panel *p, const passage *way, const double *state, const double *after)
{
    const double advance = fabs(cimag(p->growth[0]) + carg(p->right[0] * conj(p->left[0])));
    return rint((phase_within(way->entry, state) + advance - phase_within(way->exit, after)) / M_PI);
}

static void cross_panel(const chain *c, const panel *p, bool backward, double scale, frame *f, ray *r)
{
    double *state = f->state;
    passage way;
    passage_read(p, backward, scale, &way);
    cplx amplitudes[2];
    double after[2], across[2];
    carry(&way, (double[]){state[1], -state[0]}, amplitudes, across);
    carry(&way, state, amplitudes, after);
    double size = hypot(after[0], after[1]);
    if (size == 0) { /* cancelled to the last bit: any direction is as good as another */
        after[0] = size = DBL_EPSILON;
    }
    const double heading[2] = {after[0] / size, after[1] / size};
    add_errors(&way, p->growth_error, across, amplitudes, heading, size, r);
    const double gain = f->across * (across[0] * heading[0] + across[1] * heading[1]) / size;
    f->multiple += gain;
    f->across *= way.determinant / size / size;
    r->multiple_error += fabs(gain) * (2 * r->drift + DBL_EPSILON + p->growth_error[0] + p->growth_error[1]);

    double zeros = after[0] < 0; /* where there is no room for two */
    if (p->kind == PANEL_SLOW && p->interior)
        zeros = zeros_at_nodes(c, p, backward, &way, amplitudes, after[0]);
    else if (p->kind == PANEL_FAST && fabs(cimag(p->growth[0])) > 0.5)
        zeros = zeros_by_phase(p, &way, state, after);
    /* Where p of (p y')' changes sign, the angle is mirrored. */
    if (p->kind == PANEL_JUMP && creal(p->determinant.mantissa) < 0)
        r->turns = -r->turns;
    r->turns += zeros;
    const bool flip = p->kind == PANEL_SLOW && after[0] == 0 ? fmod(zeros, 2) != 0 : after[0] < 0;
    state[0] = fabs(heading[0]);
    state[1] = flip ? -heading[1] : heading[1];
    r->log_size += way.log_factor + log(size);
}

bool ray_follow(workspace *work, const chain *c, bool backward, double scale, ray *r)
{
    const double size = hypot(scale * r->y, r->slope);
    frame f = {.state = {scale * r->y / size, r->slope / size}};
    const double *state = f.state;
    f.multiple = (scale * r->partner_y * state[0] + r->partner_slope * state[1]) / size;
    f.across = (scale * r->partner_y * state[1] - r->partner_slope * state[0]) / size;
    r->log_size += log(size);
    r->error = 2 * DBL_EPSILON * fabs(state[0] * state[1]);
    for (size_t k = 0; k < c->count; k++) {
        if (!workspace_spend(work, 0.3))
            return false;
        cross_panel(c, &c->panels[backward ? c->count - 1 - k : k], backward, scale, &f, r);
    }
    r->y = state[0] / scale;
    r->slope = state[1];
    r->partner_y = (f.multiple * state[0] + f.across * state[1]) / scale;
    r->partner_slope = f.multiple * state[1] - f.across * state[0];
    return true;
}
