#include "solver/equation/ends/plane_waves.h"

static bool falls_fast_enough(const log_series *s, int first)
{
    if (s->count <= first)
        return s->order > 1 + SAME_POWER;
    return s->terms[first].power > 1 + (s->terms[first].logs ? SAME_POWER : -SAME_POWER);
}

static bool is_coupling(const equation *eq, int m)
{
    return eq->system && eq->system->places[m].row / 2 != eq->system->places[m].column / 2;
}

bool channel_series_read(const equation *eq, const log_series *const *entries, int channel, log_series a[2])
{
    log_series_clear(&a[0], INFINITY);
    log_series_clear(&a[1], INFINITY);
    for (int m = 0; m < first_forcing(eq); m++) {
        const entry_place at = eq->system ? eq->system->places[m] : (entry_place){1, m};
        if (at.row != 2 * channel + 1 || is_coupling(eq, m))
            continue;
        if (!entries[m])
            return false;
        log_series *own = &a[at.column % 2];
        log_series_copy(own, entries[m]);
        for (int k = 0; eq->system && k < own->count; k++)
            own->terms[k].factor = -own->terms[k].factor;
    }
    return true;
}

bool has_plane_waves(workspace *work, const equation *eq, int side, const closure *c, bool *found)
{
    *found = c->program && c->to.infinite && eq->order == 2 * unknown_count(eq);
    const log_series **entries = *found ? series_read_all(work, eq, side, c) : NULL;
    if (!entries)
        return !*found;
    for (int k = 0; k < unknown_count(eq); k++) {
        log_series a[2];
        *found = *found && unknown_of(eq, k).order == 2 && channel_series_read(eq, entries, k, a) &&
                 a[0].count > 0 && monomial_compare(a[0].terms, &(monomial){0}) == 0 &&
                 falls_fast_enough(&a[0], 1) && falls_fast_enough(&a[1], 0);
    }
    for (int m = 0; m < first_forcing(eq); m++)
        *found &= !is_coupling(eq, m) || (entries[m] && log_series_lowest(entries[m]) > 1 + SAME_POWER);
    return true;
}

/* With y = exp(rx) w and r^2 = -a_0(infinity), w'' + (a_1 + 2r) w' + (a_0 + r^2 + r a_1) w = 0. */
bool plane_waves_read(workspace *work, const equation *eq, int side, const closure *c, int channel,
                      plane_waves *out)
{
    const log_series **entries = series_read_all(work, eq, side, c);
    log_series own[2];
    const log_series *a[2] = {&own[0], &own[1]};
    if (!entries || !channel_series_read(eq, entries, channel, own))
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

/* A coupling c / x^p that is left out turns one wave into another by up to its integral over the wavenumber.
 * The closure moves out until that is no more than the rounding of the phase which it costs. */
static void judge_couplings(const equation *eq, const log_series *const *entries, const closure *c,
                            const double *wavenumbers, series_verdict *v)
{
    const double x = fabs(c->to.unit);
    for (int m = 0; m < first_forcing(eq); m++) {
        if (!is_coupling(eq, m) || entries[m]->count == 0)
            continue;
        const entry_place at = eq->system->places[m];
        const double power = entries[m]->terms->power, k = wavenumbers[at.row / 2];
        double effect = 0;
        for (const monomial *term = entries[m]->terms; term < entries[m]->terms + entries[m]->count; term++)
            effect += modulus(term->factor) * x / (k * pow(term->power - 1, term->logs + 1));
        effect *= at.column % 2 ? wavenumbers[at.column / 2] : 1;
        v->reach = smaller(v->reach, pow(DBL_EPSILON * (1 + k * x) / effect, 1 / power));
        v->error = larger(v->error, effect);
    }
}

bool check_plane_waves(workspace *work, const equation *eq, int side, const closure *c, series_verdict *v)
{
    double wavenumbers[MAX_STATES / 2];
    for (int k = 0; k < unknown_count(eq); k++) {
        plane_waves w;
        if (!plane_waves_read(work, eq, side, c, k, &w))
            return false;
        v->scale = eq->system ? 1 : w.scale;
        wavenumbers[k] = modulus(w.k);
        for (int j = 0; j < 2; j++)
            series_judge(&w.amplitudes[j], v);
    }
    const log_series **entries = series_read_all(work, eq, side, c);
    if (entries)
        judge_couplings(eq, entries, c, wavenumbers, v);
    return entries != NULL;
}
