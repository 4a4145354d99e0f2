#include "solver/equation/ends/plane_waves.h"

static bool falls_fast_enough(const log_series *s, int first)
{
    if (s->count <= first)
        return s->order > 1 + SAME_POWER;
    return s->terms[first].power > 1 + (s->terms[first].logs ? SAME_POWER : -SAME_POWER);
}

bool has_plane_waves(workspace *work, const equation *eq, int side, const closure *c, bool *found)
{
    const log_series *a[3] = {0};
    if (c->program && c->to.infinite && !series_read(work, eq, side, c, a))
        return false;
    *found = a[0] && a[1] && a[0]->count > 0 && monomial_compare(a[0]->terms, &(monomial){0}) == 0 &&
             falls_fast_enough(a[0], 1) && falls_fast_enough(a[1], 0);
    return true;
}

/* With y = exp(rx) w and r^2 = -a_0(infinity), w'' + (a_1 + 2r) w' + (a_0 + r^2 + r a_1) w = 0. */
bool plane_waves_read(workspace *work, const equation *eq, int side, const closure *c, plane_waves *out)
{
    const log_series *a[3];
    if (!series_read(work, eq, side, c, a))
        return false;
    out->square = (estimate){a[0]->terms->factor, a[0]->terms->error};
    out->k = elementary(OP_SQRT, out->square.value, 0);
    for (int j = 0; j < 2; j++) {
        const monomial rate = {0, 0, j ? -I * out->k : I * out->k, DBL_EPSILON / 2 * norm1(out->k)};
        log_series shifted[2], one;
        theta_operator l;
        log_series_set(&one, (monomial){.factor = 2});
        log_series_copy(&shifted[0], a[0]);
        log_series_drop_first(&shifted[0]);
        log_series_add(&shifted[0], a[1], rate);
        log_series_copy(&shifted[1], a[1]);
        log_series_add(&shifted[1], &one, rate);
        if (!theta_operator_build(work, 2, (const log_series *[]){&shifted[0], &shifted[1]}, &c->to, &l))
            return false;
        if (l.degree != 1)
            return END_FAULT(work, eq, side, FAULT_NOT_CONVERGED,
                             "The waves at infinity are beyond the range of a double. Change the units.");
        frobenius_solution(&l, 0, &out->amplitudes[j]);
        out->scale = norm1(l.terms->polynomial[1].value);
    }
    return workspace_spend(work, 10);
}

bool check_plane_waves(workspace *work, const equation *eq, int side, const closure *c, series_verdict *v)
{
    plane_waves w;
    if (!plane_waves_read(work, eq, side, c, &w))
        return false;
    v->scale = w.scale;
    for (int j = 0; j < 2; j++)
        series_judge(&w.amplitudes[j], v);
    return true;
}
