#include "solver/tasks/scatter/channels.h"

#include "solver/chain/system/sizes.h"
#include "solver/equation/values/mass.h"
#include "solver/tasks/scatter/surface.h"

/* A coupling that is left at an end counts as the tail of one that has died away, up to this share of k^2. It
 * then goes into the error. A convention: beyond it few digits would be left. */
static const double FAINT_COUPLING = 1e-6;

/* The coefficients on one side: (A f), and the mass matrix. */
typedef struct {
    workspace *work;
    const equation *eq;
    int side;
    cplx *matrix, *mass;
    double *noise, *mass_noise;
} outer_side;

static bool refuse_coupled(const outer_side *s, int first, int second)
{
    return fault_set(
        &s->work->fault, FAULT_INVALID, FIELD("task"),
        "The task scatter needs equations that are uncoupled outside the domain, but on the %s "
        "`%.40s` and `%.40s` are coupled. Confine the coupling with a factor such as (0 < x < 1), "
        "widen the domain until it has died away, or take the normal modes there as unknowns.",
        s->side ? "right" : "left", unknown_of(s->eq, first).name, unknown_of(s->eq, second).name);
}

static bool read_coefficients(outer_side *s, const piece *p, double along)
{
    const size_t n = (size_t)s->eq->order, count = n * (n + 1), of_mass = n * n / 4;
    s->matrix = workspace_take(s->work, count + of_mass, sizeof *s->matrix);
    s->noise = workspace_take(s->work, count + of_mass, sizeof *s->noise);
    if (!s->matrix || !s->noise)
        return false;
    s->mass = s->matrix + count;
    s->mass_noise = s->noise + count;
    return (equation_matrix_at(s->eq, p, along, s->matrix, s->noise) &&
            equation_mass_at(s->eq, p, along, s->mass, s->mass_noise)) ||
           media_refuse_unbounded(s->work);
}

/* Each equation must hold the highest derivative of one unknown, in any order. Its factor is that channel's
 * p. A medium acts through p k, so the noise of p counts as an error of k^2. */
static bool read_masses(const outer_side *s, channels *c)
{
    const int k = c->count;
    for (int e = 0; e < k; e++) {
        int own = 0;
        for (int j = 1; j < k; j++)
            own = norm1(s->mass[e + k * j]) > norm1(s->mass[e + k * own]) ? j : own;
        for (int j = 0; j < k; j++) {
            const double share = j == own ? 0 : norm1(s->mass[e + k * j]) / norm1(s->mass[e + k * own]);
            if (share > FAINT_COUPLING)
                return refuse_coupled(s, own, j);
            c->neglected = larger(share, c->neglected);
        }
        medium *m = &c->of[own].sides[s->side];
        m->p = s->mass[e + k * own];
        m->square_error +=
            2 * norm1(m->square) * LIKELY_NOISE_SHARE * s->mass_noise[e + k * own] / norm1(m->p);
        c->equations[own] = s->side == c->near ? e : c->equations[own];
    }
    return true;
}

static bool read_uniform_media(const outer_side *s, channels *c)
{
    const int n = s->eq->order;
    for (int j = 0; j < c->count; j++) {
        medium *m = &c->of[j].sides[s->side];
        m->square = 0 - s->matrix[2 * j + 1 + n * 2 * j];
        m->square_error = s->noise[2 * j + 1 + n * 2 * j];
    }
    for (int i = 0; i < c->count; i++)
        for (int column = 0; column < n; column++) {
            const int j = column / 2, k = 2 * i + 1 + n * column;
            if (j == i || norm1(s->matrix[k]) <= s->noise[k])
                continue;
            const double square =
                larger(norm1(c->of[i].sides[s->side].square), norm1(c->of[j].sides[s->side].square));
            const double share = norm1(s->matrix[k]) / (column % 2 ? sqrt(square) : square);
            if (share > FAINT_COUPLING)
                return refuse_coupled(s, i, j);
            c->neglected = larger(share, c->neglected);
        }
    return true;
}

/* To first order, the inverse of M + D is inverse - inverse D inverse. */
static bool invert_junction(workspace *work, int n, junction_matrix *j)
{
    cplx *inverse = workspace_take(work, (size_t)n * n + matrix_room(n), sizeof *inverse);
    double *sizes = workspace_take(work, 2 * (size_t)n * n, sizeof *sizes);
    if (!inverse || !sizes)
        return false;
    if (!matrix_invert_in(n, j->matrix, inverse, NULL, inverse + n * n))
        return fault_set(&work->fault, FAULT_SINGULAR_COEFFICIENT, FIELD("domain"),
                         "The solution cannot be continued across the start of the domain. Keep the factors "
                         "under derivatives away from 0 there, or weaken the delta.");
    for (int k = 0; k < n * n; k++)
        sizes[k] = norm1(inverse[k]);
    sizes_multiply(n, sizes, j->errors, sizes + n * n);
    sizes_multiply(n, sizes + n * n, sizes, j->errors);
    j->matrix = inverse;
    return true;
}

static bool read_uniform_side(outer_side *s, channels *c)
{
    const equation *eq = s->eq;
    const piece *outside = c->of->outside[s->side];
    junction_matrix *j = &c->to_outside[s->side];
    if (!read_coefficients(s, outside, outside->from) || !read_uniform_media(s, c) || !read_masses(s, c))
        return false;
    return s->side ? junction_matrix_find(s->work, eq, &eq->pieces[eq->piece_count - 1], outside, j)
                   : junction_matrix_find(s->work, eq, outside, first_layer(eq->pieces), j) &&
                         invert_junction(s->work, eq->order, j);
}

/* Also for a wall, which is given media that carry no flux. */
static bool read_open_side(outer_side *s, channels *c)
{
    const equation *eq = s->eq;
    junction_matrix *j = &c->to_outside[s->side];
    if (!junction_matrix_find(s->work, eq, NULL, NULL, j) ||
        !surfaces_read_channels(s->work, eq, s->side, c->of, j))
        return false;
    bool any_waves = false;
    for (int channel = 0; channel < c->count; channel++)
        any_waves |= channel_has_waves(&c->of[channel], s->side);
    c->wall |= !any_waves;
    if (!any_waves)
        return true;
    const double along = s->side ? eq->to : eq->from;
    return read_coefficients(s, equation_piece_at(eq, along), along) && read_masses(s, c);
}

bool channels_read(workspace *work, const equation *eq, channels *out)
{
    const int near = eq->problem->from_right;
    *out = (channels){.count = unknown_count(eq), .near = near, .far = !near};
    out->of = workspace_take_zeros(work, out->count, sizeof *out->of);
    for (int j = 0; j < out->count; j++)
        if (!out->of || !media_locate(work, eq, &out->of[j]))
            return false;
    for (int turn = 0; turn < 2; turn++) {
        outer_side s = {.work = work, .eq = eq, .side = turn ? out->far : near};
        if (!(out->of->outside[s.side] ? read_uniform_side : read_open_side)(&s, out))
            return false;
    }
    for (int j = 0; j < out->count; j++)
        if (channel_is_open(&out->of[j]))
            return true;
    return fault_set(
        &work->fault, FAULT_INVALID, FIELD("incident"),
        "No propagating wave can arrive from the %s: every channel is closed there, since no k^2 "
        "is positive. Change that medium or the energy, or let the wave arrive from the %s.",
        near ? "right" : "left", near ? "left" : "right");
}
