#include "solver/tasks/eigen/self_adjoint/plane.h"

#include <stdlib.h>

/* Where a coefficient lacks a derivative at the end of its piece, the momenta are read this share inside. */
static const double JUST_INSIDE = 1e-12;

static bool has_momenta(const energy_form *form)
{
    bool finite = true;
    for (int k = 0; k < form->momenta.rows * form->momenta.columns; k++)
        finite &= is_finite(form->momenta.at[k]);
    return finite;
}

bool chart_read(workspace *work, const factor_table *table, const equation *eq, site at, chart *out)
{
    const piece *p = &eq->pieces[at.piece];
    out->layout = &table->layout;
    out->sense = (at.backward ? -1 : 1) * creal(p->direction);
    factors_at(work, table, at.along, at.earlier, out->factors);
    if (!energy_form_read(work, out->layout, eq, p, at.along, &out->form))
        return false;
    if (has_momenta(&out->form))
        return true;
    const double step = JUST_INSIDE * larger(p->to - p->from, fabs(at.along));
    return energy_form_read(work, out->layout, eq, p, at.along + (at.earlier ? -step : step), &out->form) &&
           (has_momenta(&out->form) || lose_count(work));
}

/* In a wave, position a goes as k^a and its momentum as D k^(2 m - 1 - a). */
void chart_scale(chart *c, const double *wavenumbers)
{
    for (int i = 0; i < c->layout->count; i++) {
        const channel *own = &c->layout->channels[i];
        const double k = c->wavenumbers[i] = wavenumbers[i];
        double scale = sqrt(c->factors[i]) * sqrt(k);
        for (int a = own->half; a-- > 0; scale *= k)
            c->scales[own->position + a] = scale;
    }
}

void chart_scale_above(chart *c, double least)
{
    double wavenumbers[MAX_CHANNELS];
    for (int i = 0; i < MAX_CHANNELS; i++)
        wavenumbers[i] = least;
    energy_form_wavenumbers(c->layout, &c->form, wavenumbers);
    chart_scale(c, wavenumbers);
}

void chart_state_scales(const chart *c, double *scales)
{
    for (int i = 0; i < c->layout->count; i++) {
        const channel *own = &c->layout->channels[i];
        scales[own->state] = c->scales[own->position];
        for (int state = own->state + 1; state < own->state + 2 * own->half; state++)
            scales[state] = scales[state - 1] / c->wavenumbers[i];
    }
}

/* The rows of one chart: the first or the second half of those of the pair. */
static bool fill_cayley(workspace *work, const chart *c, dense states, int which, cayley_pair out)
{
    const channel_layout *l = c->layout;
    const dense own = dense_block(work, states, which * l->order, 0, l->order, states.columns);
    const dense momenta = dense_product(work, c->form.momenta, own);
    for (int i = 0; momenta.at && i < l->count; i++)
        for (int a = 0; a < l->channels[i].half; a++) {
            const int p = l->channels[i].position + a;
            const double scale = c->sense * c->factors[i] / c->scales[p];
            for (int j = 0; j < states.columns; j++) {
                const cplx u = c->scales[p] * *dense_entry(own, l->channels[i].state + a, j);
                const cplx v = scale * *dense_entry(momenta, p, j), turned = CMPLX(-cimag(u), creal(u));
                *dense_entry(out.plus, which * l->half + p, j) = v + turned;
                *dense_entry(out.minus, which * l->half + p, j) = v - turned;
            }
        }
    return momenta.at != NULL;
}

cayley_pair cayley_of(workspace *work, const chart *near, const chart *far, dense states)
{
    const int rows = (far ? 2 : 1) * near->layout->half;
    if (!states.at)
        return (cayley_pair){0};
    const cayley_pair out = {dense_zeros(work, rows, states.columns),
                             dense_zeros(work, rows, states.columns)};
    const bool done = out.plus.at && out.minus.at && fill_cayley(work, near, states, 0, out) &&
                      (!far || fill_cayley(work, far, states, 1, out));
    return done ? out : (cayley_pair){0};
}

dense plane_basis(workspace *work, dense rows, const chart *near, const chart *far)
{
    double scales[2 * MAX_STATES] = {0};
    chart_state_scales(near, scales);
    if (far)
        chart_state_scales(far, scales + near->layout->order);
    for (int k = 0; rows.at && k < rows.rows * rows.columns; k++)
        rows.at[k] /= scales[k / rows.rows];
    const dense basis = dense_null_space(work, rows);
    for (int k = 0; basis.at && k < basis.rows * basis.columns; k++)
        basis.at[k] /= scales[k % basis.rows];
    return basis;
}

bool plane_normalise(workspace *work, plane *p, const chart *c, cayley_pair pair)
{
    const dense inverse = dense_inverse(work, pair.plus, &p->log_size);
    p->chart = *c;
    return dense_assign(p->states, dense_product(work, p->states, inverse)) &&
           dense_assign(p->unitary, dense_product(work, pair.minus, inverse));
}

bool plane_start(workspace *work, dense basis, const chart *near, const chart *far, plane *out)
{
    *out = (plane){basis, dense_zeros(work, basis.columns, basis.columns), .far = far};
    return basis.at && plane_normalise(work, out, near, cayley_of(work, near, far, basis));
}

bool pruefer_angles(workspace *work, dense unitary, double *angles)
{
    cplx values[MAX_STATES];
    if (!dense_eigenvalues(work, unitary, values))
        return false;
    for (int j = 0; j < unitary.rows; j++)
        angles[j] = -carg(values[j]) / 2;
    qsort(angles, unitary.rows, sizeof *angles, compare_doubles);
    return true;
}

bool pruefer_angle_sum(workspace *work, dense unitary, int held, double *sum)
{
    double angles[MAX_STATES];
    if (!pruefer_angles(work, unitary, angles))
        return false;
    int low = 0, high = unitary.rows; /* those that are held lie between */
    while (high - low > held)
        if (fabs(angles[low]) > fabs(angles[high - 1]))
            low++;
        else
            high--;
    *sum = 0;
    for (int j = 0; j < unitary.rows; j++)
        *sum += angles[j] + (angles[j] < 0 && (j < low || j >= high) ? M_PI : 0);
    return true;
}

bool condition_sides_of(const equation *eq, const condition *c, condition_sides *out)
{
    bool named[2] = {false, false};
    for (const condition_term *t = c->terms; t < c->terms + c->term_count; t++) {
        if (t->along != eq->from && t->along != eq->to)
            return false;
        named[t->along == eq->to] = true;
    }
    *out = named[0] && named[1] ? AT_BOTH : named[1] ? AT_END : AT_START;
    return true;
}

dense condition_rows(workspace *work, const equation *eq, const condition *conditions, int count,
                     condition_sides sides)
{
    const int n = eq->order, wanted = sides == AT_BOTH ? n : n / 2;
    dense rows = conditions ? dense_zeros(work, wanted, 2 * wanted) : (dense){0};
    int filled = 0;
    for (const condition *c = conditions; rows.at && c < conditions + count; c++) {
        condition_sides own;
        if (!condition_sides_of(eq, c, &own) || (sides != AT_BOTH && own != sides))
            continue;
        for (const condition_term *t = c->terms; t < c->terms + c->term_count && filled < wanted; t++)
            *dense_entry(rows, filled, t->derivative + (sides == AT_BOTH && t->along == eq->to ? n : 0)) +=
                t->weight;
        filled++;
    }
    rows.rows = filled == wanted ? wanted : 0;
    return rows;
}
