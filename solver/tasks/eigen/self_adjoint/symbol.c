#include "solver/tasks/eigen/self_adjoint/symbol.h"

#include <lapacke.h>

/* Wavenumbers of both signs are tried at half octaves round that of the coefficients, and the best is refined
 * by golden sections, as far as a minimum can be located at all. */
enum { LOWEST_HALF_OCTAVE = -40, HIGHEST_HALF_OCTAVE = 6, GOLDEN_SECTIONS = 40 };
static const double GOLDEN_SHARE = 0.3819660112501051;

static const double WEIGHTLESS = 1e-13; /* of the weight: a direction with less has no eigenvalue */

bool pencil_start(workspace *work, const channel_layout *layout, const equation *eq, pencil *out)
{
    *out = (pencil){layout, equation_rebind(work, eq, 0), NULL};
    out->huge = out->base ? equation_rebind(work, eq, HUGE_EIGENVALUE) : NULL;
    return out->huge != NULL;
}

bool pencil_read(workspace *work, const pencil *p, const piece *of_base, const piece *of_huge, double along,
                 energy_form *form, dense *weight)
{
    energy_form huge;
    if (!energy_form_read(work, p->layout, p->base, of_base, along, form) ||
        !energy_form_read(work, p->layout, p->huge, of_huge, along, &huge))
        return false;
    *weight = huge.energy;
    for (int k = 0; k < weight->rows * weight->columns; k++)
        weight->at[k] = (form->energy.at[k] - weight->at[k]) / HUGE_EIGENVALUE;
    return true;
}

typedef struct {
    workspace *work;
    const channel_layout *layout;
    energy_form form;
    dense weight;
    double sign;
} medium;

/* A form on the waves exp(i k x) / sqrt(D), which keep their flux. */
static dense symbol_of(const medium *m, dense form, double k)
{
    const channel_layout *l = m->layout;
    const dense waves = dense_zeros(m->work, form.rows, l->count);
    for (int j = 0; waves.at && j < l->count; j++) {
        cplx derivative = 1;
        for (int b = 0; b <= l->channels[j].half; b++, derivative *= CMPLX(-m->form.slopes[j] / 2, k))
            *dense_entry(waves, l->channels[j].term + b, j) = derivative;
    }
    return dense_product(m->work, dense_adjoint(m->work, waves), dense_product(m->work, form, waves));
}

/* Scales each channel by its diagonal, since one may lie in a far higher wall than another. */
static bool balance(dense stiffness, dense weight)
{
    const int n = stiffness.rows;
    double scales[MAX_CHANNELS] = {0};
    bool finite = true;
    for (int i = 0; i < n; i++) {
        const double size = norm1(*dense_entry(stiffness, i, i)) + norm1(*dense_entry(weight, i, i));
        scales[i] = size > 0 ? 1 / sqrt(size) : 1;
    }
    for (int k = 0; k < n * n; k++) {
        stiffness.at[k] *= scales[k % n] * scales[k / n];
        weight.at[k] *= scales[k % n] * scales[k / n];
        finite &= is_finite(stiffness.at[k]) && is_finite(weight.at[k]);
    }
    return finite;
}

/* Lowers *least to the lowest eigenvalue at this wavenumber, and then sets *best to the wavenumber. */
static bool try_wavenumber(const medium *m, double k, double *least, double *best)
{
    workspace *work = m->work;
    const int n = m->layout->count, length = 4 * n;
    const arena_mark mark = arena_here(&work->memory);
    const dense stiffness = symbol_of(m, m->form.energy, k), weight = symbol_of(m, m->weight, k);
    cplx above[MAX_CHANNELS], below[MAX_CHANNELS], *room = workspace_take(work, 2 * length + n, sizeof *room);
    if (!stiffness.at || !weight.at || !room || !workspace_spend(work, 5 + 0.06 * n * n * n))
        return false;
    double size = 0;
    const bool finite = balance(stiffness, weight);
    for (int i = 0; i < n; i++)
        size = larger(norm1(*dense_entry(weight, i, i)), size);
    const bool solved =
        finite && LAPACKE_zggev_work(LAPACK_COL_MAJOR, 'N', 'N', n, stiffness.at, n, weight.at, n, above,
                                     below, NULL, 1, NULL, 1, room, length, (double *)(room + length)) == 0;
    for (int i = 0; solved && i < n; i++)
        if (norm1(below[i]) > WEIGHTLESS * size && m->sign * creal(above[i] / below[i]) < *least) {
            *least = m->sign * creal(above[i] / below[i]);
            *best = k;
        }
    arena_release(&work->memory, mark);
    return true;
}

/* Whether derivatives stand anywhere but in the leading terms. If not, the longest wave is the lowest. */
static bool has_middle_terms(const medium *m)
{
    const channel_layout *l = m->layout;
    bool found = false;
    for (const channel *own = l->channels; own < l->channels + l->count; own++)
        for (const channel *other = l->channels; other < l->channels + l->count; other++)
            for (int a = 0; a <= own->half; a++)
                for (int b = a == 0; b <= other->half - (a == own->half); b++)
                    found |= *dense_entry(m->form.energy, own->term + a, other->term + b) != 0 ||
                             *dense_entry(m->weight, own->term + a, other->term + b) != 0;
    return found;
}

static bool search_wavenumbers(const medium *m, double *least)
{
    double wavenumbers[MAX_CHANNELS] = {0}, typical = 0, best = 0;
    energy_form_wavenumbers(m->layout, &m->form, wavenumbers);
    for (int i = 0; i < m->layout->count; i++)
        typical = larger(wavenumbers[i], typical);
    for (int step = LOWEST_HALF_OCTAVE; step <= HIGHEST_HALF_OCTAVE; step++)
        for (int sense = -1; sense <= 1; sense += 2)
            if (!try_wavenumber(m, sense * typical * exp2(step / 2.0), least, &best))
                return false;
    double ends[2] = {best * M_SQRT1_2, best * M_SQRT2};
    for (int step = 0; step < GOLDEN_SECTIONS && best != 0; step++) {
        const int wider = fabs(ends[1] - best) > fabs(ends[0] - best);
        const double before = best, tried = best + GOLDEN_SHARE * (ends[wider] - best);
        if (!try_wavenumber(m, tried, least, &best))
            return false;
        if (best == before)
            ends[wider] = tried;
        else
            ends[!wider] = before;
    }
    return true;
}

static const piece *piece_for(workspace *work, const equation *eq, double along, bool outside)
{
    return outside ? equation_outside(work, eq, along - eq->from > eq->to - along)
                   : equation_piece_at(eq, along);
}

/* Couplings lower the eigenvalue below that of any channel by itself, and that difference may cancel. */
static double cancellation(const medium *m, double lowest)
{
    static const double ROUNDINGS = 64; /* a safety factor */
    double alone = INFINITY;
    for (const channel *c = m->layout->channels; c < m->layout->channels + m->layout->count; c++)
        alone = smaller(creal(*dense_entry(m->form.energy, c->term, c->term)) /
                            fabs(creal(*dense_entry(m->weight, c->term, c->term))),
                        alone);
    return isfinite(alone - lowest) ? ROUNDINGS * DBL_EPSILON * larger(alone - lowest, 0) : 0;
}

bool pencil_lowest(workspace *work, const pencil *p, double along, bool outside, double sign,
                   lowest_wave *out)
{
    medium m = {work, p->layout, .sign = sign};
    const piece *of_base = piece_for(work, p->base, along, outside),
                *of_huge = piece_for(work, p->huge, along, outside);
    double best;
    out->value = INFINITY;
    if (!of_base || !of_huge || !pencil_read(work, p, of_base, of_huge, along, &m.form, &m.weight) ||
        !try_wavenumber(&m, 0, &out->value, &best) ||
        (has_middle_terms(&m) && !search_wavenumbers(&m, &out->value)))
        return false;
    out->error = cancellation(&m, out->value);
    return true;
}
