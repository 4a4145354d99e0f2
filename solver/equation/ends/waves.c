#include "solver/equation/ends/waves.h"

#include "solver/equation/ends/plane_waves.h"

/* The series are in t = |X / x|, where X is the closure, so a wave's |x|^power is |X|^power t^-power. */
static bool read_plane(workspace *work, const equation *eq, int side, const closure *c, int channel,
                       end_waves *out)
{
    plane_waves w;
    if (!plane_waves_read(work, eq, side, c, channel, &w))
        return false;
    const double x = c->to.unit;
    const cplx coulomb = (w.amplitudes[1].exponent.value - w.amplitudes[0].exponent.value) / 2;
    out->kind = PLANE_WAVES;
    out->square = w.square;
    out->k = w.k;
    out->multiple_error =
        fabs(x) * (DBL_EPSILON * norm1(w.k) + LIKELY_NOISE_SHARE * w.square.error / (2 * modulus(w.k)));
    for (int j = 0; j < 2; j++) {
        const estimate exponent = w.amplitudes[j].exponent;
        const cplx rate = j ? -I * w.k : I * w.k;
        estimate *state = out->states + 2 * j;
        formal_state(&w.amplitudes[j], &c->to, 2, state);
        state[1] = (estimate){state[1].value + rate * state[0].value,
                              state[1].error + norm1(rate) * (state[0].error + DBL_EPSILON)};
        out->multiples[j] =
            scaled_exp(rate * x - exponent.value * log(fabs(x)) + (j ? -coulomb : coulomb) * clog(2 * w.k));
        out->multiple_error += exponent.error * (1 + fabs(log(2 * modulus(w.k) * fabs(x))));
    }
    return true;
}

static bool is_horizon(const equation *eq, const closure *c)
{
    return c && !c->plane_waves && c->slow == eq->order && c->rule == KEEP_OUTGOING;
}

/* Leaves NO_WAVES if the unknown by itself has no two solutions that go as powers. */
static bool read_horizon(workspace *work, const equation *eq, int side, const closure *c, int channel,
                         end_waves *out)
{
    const log_series **entries = series_read_all(work, eq, side, c);
    log_series a[2];
    theta_operator l = {.degree = -1};
    if (!entries || (channel_series_read(eq, entries, channel, a) &&
                     !theta_operator_build(work, 2, (const log_series *[]){&a[0], &a[1]}, &c->to, &l)))
        return false;
    if (l.degree != 2)
        return true;
    /* s rises outward as t falls. */
    const cplx k = I * outward_of(eq, side) * (l.exponents[0].value - l.exponents[1].value) / 2;
    out->kind = HORIZON_WAVES;
    out->k = creal(k) < 0 ? -k : k;
    out->square = (estimate){k * k, 2 * norm1(k) * l.exponents->error};
    out->multiple_error = 0;
    for (int j = 0; j < 2; j++) {
        formal_solution y;
        frobenius_solution(&l, creal(k) < 0 ? 1 - j : j, &y);
        formal_state(&y, &c->to, 2, out->states + 2 * j);
        out->exponents[j] = y.exponent.value;
        out->multiples[j] = scaled_from(1);
    }
    return workspace_spend(work, 10);
}

bool end_waves_read(workspace *work, const equation *closed, int side, end_waves *out)
{
    const closure *c = closed->ends[side].closure;
    out->kind = NO_WAVES;
    if (!c || !(c->plane_waves || is_horizon(closed, c)))
        return true;
    const piece *p = outermost_piece(closed, side);
    if (!piece_values(closed, p, c->place, flux_root(closed->model), 1, &out->p, NULL) || out->p == 0)
        out->p = 1;
    return c->plane_waves ? read_plane(work, closed, side, c, 0, out)
                          : read_horizon(work, closed, side, c, 0, out);
}

bool end_channel_waves_read(workspace *work, const equation *closed, int side, end_waves *out)
{
    const closure *c = closed->ends[side].closure;
    for (int k = 0; k < unknown_count(closed); k++) {
        end_waves *w = &out[k];
        *w = (end_waves){.kind = NO_WAVES, .p = 1};
        if (is_horizon(closed, c) && !read_horizon(work, closed, side, c, k, w))
            return false;
        if (!c || !c->plane_waves)
            continue;
        if (!read_plane(work, closed, side, c, k, w))
            return false;
        if (creal(w->square.value) > 0)
            continue;
        w->kind = NO_WAVES;
        if (cimag(w->k) * outward_of(closed, side) < 0)
            memcpy(w->states, w->states + 2, 2 * sizeof *w->states);
    }
    return true;
}
