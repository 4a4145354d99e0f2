#include "solver/tasks/eigen/shooting/pruefer_angle.h"

/* The logarithm of the least that one mode may be beside the other. The square of exp(-300) is still a
 * normal double. */
static const double LEAST_LOG_FACTOR = -300;

/* In radians. A fast panel whose modes turn by less is far from the pi that two zeros need. */
static const double OSCILLATING = 0.5;

/* A panel in the direction of travel. States are (scale y, slope), so that the Pruefer angle is their
 * direction. */
typedef struct {
    cplx entry[4], exit[4]; /* the modes' states, by columns */
    cplx inverse[4];        /* of entry */
    cplx factor[2];         /* from entry to exit, over exp(log_factor) */
    double log_factor;
    double determinant; /* from entry to exit, over exp(2 log_factor) */
    double state_error[4];
} panel_map;

static void panel_map_read(const panel *p, bool backward, double scale, panel_map *out)
{
    const double units[2] = {scale, (backward ? -1 : 1) * creal(p->piece->direction)};
    for (int i = 0; i < 4; i++) {
        out->entry[i] = units[i % 2] * (backward ? p->right : p->left)[i];
        out->exit[i] = units[i % 2] * (backward ? p->left : p->right)[i];
        out->state_error[i] = fabs(units[i % 2]) * p->state_error[i] + DBL_EPSILON / 2 * norm1(out->exit[i]);
    }
    const cplx *m = out->entry, share = reciprocal(m[0] * m[3] - m[1] * m[2]);
    out->inverse[0] = share * m[3];
    out->inverse[1] = -share * m[1];
    out->inverse[2] = -share * m[2];
    out->inverse[3] = share * m[0];
    const cplx first = backward ? -p->growth[0] : p->growth[0];
    const cplx second = backward ? -p->growth[1] : p->growth[1];
    out->log_factor = larger(creal(first), creal(second));
    /* A mode that is lost beside the other keeps a trace, in case it is all that the solution has. */
    out->factor[0] = cexp(CMPLX(larger(creal(first) - out->log_factor, LEAST_LOG_FACTOR), cimag(first)));
    out->factor[1] =
        second == conj(first)
            ? conj(out->factor[0])
            : cexp(CMPLX(larger(creal(second) - out->log_factor, LEAST_LOG_FACTOR), cimag(second)));
    m = out->exit;
    out->determinant = creal((m[0] * m[3] - m[1] * m[2]) * share * out->factor[0] * out->factor[1]);
}

/* The solution's state, of length 1, and the parts of its partner that are parallel and orthogonal to it. */
typedef struct {
    double state[2];
    double multiple, across;
} frame;

/* Gives the amplitudes of the modes at the entry, and the state at the exit. */
static void carry(const panel_map *p, const double *state, cplx *amplitudes, double *after)
{
    for (int j = 0; j < 2; j++)
        amplitudes[j] = p->inverse[j] * state[0] + p->inverse[j + 2] * state[1];
    const cplx first = amplitudes[0] * p->factor[0], second = amplitudes[1] * p->factor[1];
    for (int i = 0; i < 2; i++)
        after[i] = creal(p->exit[i] * first + p->exit[i + 2] * second);
}

/* The old error of the angle is a small state orthogonal to the solution, and `across` is what the panel
 * makes of such a state. Its part orthogonal to the new `heading` is an error of the angle, and the rest is
 * one of the size. The modes' amplitudes and states add new errors, of which only the orthogonal part is
 * kept, since only that can move an eigenvalue. An error of growth turns the state only as far as both modes
 * have a share in it: in a high wall it may be huge, and yet one mode is all that is left. */
static void add_errors(const panel_map *p, const double *growth_error, const double *across,
                       const cplx *amplitudes, const double *heading, double size, pruefer_state *r)
{
    const double turned = r->angle_error * fabs(across[0] * heading[1] - across[1] * heading[0]);
    const double resized = r->angle_error * fabs(across[0] * heading[0] + across[1] * heading[1]);
    const double sizes[2] = {norm1(amplitudes[0]), norm1(amplitudes[1])};
    const double entry_error[2] = {p->state_error[0] * sizes[0] + p->state_error[2] * sizes[1],
                                   p->state_error[1] * sizes[0] + p->state_error[3] * sizes[1]};
    const double between_modes = norm1(p->exit[0] * p->exit[3] - p->exit[1] * p->exit[2]);
    double added = (growth_error[0] + growth_error[1]) * (sizes[0] * norm1(p->factor[0]) / size) *
                   (sizes[1] * norm1(p->factor[1])) * between_modes;
    for (int j = 0; j < 2; j++) {
        const cplx *mode = p->exit + 2 * j;
        const double *state_error = p->state_error + 2 * j, factor = norm1(p->factor[j]);
        const double amplitude_error =
            norm1(p->inverse[j]) * entry_error[0] + norm1(p->inverse[j + 2]) * entry_error[1];
        added +=
            factor * (amplitude_error * norm1(mode[0] * heading[1] - mode[1] * heading[0]) +
                      sizes[j] * (state_error[0] * fabs(heading[1]) + state_error[1] * fabs(heading[0])));
    }
    /* The panels' errors are independent. */
    r->angle_error = smaller(hypot(turned, added) / size, M_PI);
    r->log_size_error = smaller(hypot(r->log_size_error, resized / size), 1);
}

/* Zeros are further apart than the nodes of a slow panel, so each shows as a change of sign. */
static double zeros_at_nodes(const chain *c, const panel *p, bool backward, const panel_map *map,
                             const cplx *amplitudes, double last)
{
    const nodal *first = p->interior->rows, *second = first + c->rows;
    const cplx a = backward ? amplitudes[0] * map->factor[0] : amplitudes[0];
    const cplx b = backward ? amplitudes[1] * map->factor[1] : amplitudes[1];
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

static double zeros_by_phase(const panel *p, const panel_map *map, const double *state, const double *after)
{
    const double advance = fabs(cimag(p->growth[0]) + carg(p->right[0] * conj(p->left[0])));
    return rint((phase_within(map->entry, state) + advance - phase_within(map->exit, after)) / M_PI);
}

static void propagate_panel(const chain *c, const panel *p, bool backward, double scale, frame *f,
                            pruefer_state *r)
{
    double *state = f->state;
    panel_map map;
    panel_map_read(p, backward, scale, &map);
    cplx amplitudes[2];
    double after[2], across[2];
    carry(&map, (double[]){state[1], -state[0]}, amplitudes, across);
    carry(&map, state, amplitudes, after);
    double size = hypot(after[0], after[1]);
    if (size == 0) { /* cancelled to the last bit: any direction is as good as another */
        after[0] = size = DBL_EPSILON;
    }
    const double heading[2] = {after[0] / size, after[1] / size};
    add_errors(&map, p->growth_error, across, amplitudes, heading, size, r);
    const double gain = f->across * (across[0] * heading[0] + across[1] * heading[1]) / size;
    f->multiple += gain;
    f->across *= map.determinant / size / size;
    r->multiple_error +=
        fabs(gain) * (2 * r->log_size_error + DBL_EPSILON + p->growth_error[0] + p->growth_error[1]);

    double zeros = after[0] < 0; /* where there is no room for two */
    if (p->kind == PANEL_SLOW && p->interior)
        zeros = zeros_at_nodes(c, p, backward, &map, amplitudes, after[0]);
    else if (p->kind == PANEL_FAST && fabs(cimag(p->growth[0])) > OSCILLATING)
        zeros = zeros_by_phase(p, &map, state, after);
    /* Where p of (p y')' changes sign, the angle is mirrored. */
    if (p->kind == PANEL_JUMP && creal(p->determinant.mantissa) < 0)
        r->turns = -r->turns;
    r->turns += zeros;
    const bool flip = p->kind == PANEL_SLOW && after[0] == 0 ? fmod(zeros, 2) != 0 : after[0] < 0;
    state[0] = fabs(heading[0]);
    state[1] = flip ? -heading[1] : heading[1];
    r->log_size += map.log_factor + log(size);
}

bool pruefer_propagate(workspace *work, const chain *c, bool backward, double scale, pruefer_state *r)
{
    const double size = hypot(scale * r->y, r->slope);
    frame f = {.state = {scale * r->y / size, r->slope / size}};
    const double *state = f.state;
    f.multiple = (scale * r->partner_y * state[0] + r->partner_slope * state[1]) / size;
    f.across = (scale * r->partner_y * state[1] - r->partner_slope * state[0]) / size;
    r->log_size += log(size);
    r->angle_error = 2 * DBL_EPSILON * fabs(state[0] * state[1]) + r->start_error * (scale / size) / size;
    for (size_t k = 0; k < c->count; k++) {
        if (!workspace_spend(work, 0.3))
            return false;
        propagate_panel(c, &c->panels[backward ? c->count - 1 - k : k], backward, scale, &f, r);
    }
    r->y = state[0] / scale;
    r->slope = state[1];
    r->partner_y = (f.multiple * state[0] + f.across * state[1]) / scale;
    r->partner_slope = f.multiple * state[1] - f.across * state[0];
    return true;
}
