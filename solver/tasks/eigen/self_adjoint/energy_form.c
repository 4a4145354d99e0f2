#include "solver/tasks/eigen/self_adjoint/energy_form.h"

#include "solver/equation/values/mass.h"

static const double CANCELLED = 1e-11; /* of the terms of a sum: what is left counts as 0 */

static bool is_free_entry(const dense mass, const bool *taken, int row, int column)
{
    return !taken[row] && *dense_entry(mass, row, column) != 0;
}

/* Which equation belongs to which channel. The one with the least choice goes first, and takes the equation
 * of its own number if that holds its highest derivative. */
static bool match_equations(dense mass, channel_layout *layout)
{
    bool taken[MAX_CHANNELS] = {0};
    for (int step = 0; step < layout->count; step++) {
        int next = 0, least = MAX_STATES;
        for (int j = 0; j < layout->count; j++) {
            int choices = 0;
            for (int row = 0; row < layout->count; row++)
                choices += is_free_entry(mass, taken, row, j);
            if (layout->channels[j].equation < 0 && choices < least) {
                next = j;
                least = choices;
            }
        }
        if (least == 0)
            return false;
        int row = next;
        while (!is_free_entry(mass, taken, row, next))
            row = (row + 1) % layout->count;
        taken[row] = true;
        layout->channels[next].equation = row;
    }
    return true;
}

static bool find_equations(workspace *work, const equation *eq, channel_layout *layout)
{
    const piece *p = equation_piece_at(eq, eq->from);
    const double inward = smaller((p->to - p->from) * M_1_PI, 1 + smaller(fabs(p->from), fabs(p->to)));
    const double along = p->from < 0 && p->to > 0      ? smaller(inward, p->to * M_1_PI)
                         : fabs(p->from) < fabs(p->to) ? p->from + inward
                                                       : p->to - inward;
    const dense mass = dense_zeros(work, layout->count, layout->count);
    double *noise = workspace_take(work, (size_t)layout->count * layout->count, sizeof *noise);
    if (!mass.at || !noise)
        return false;
    layout->has_mass = equation_mass_at(eq, p, along, mass.at, noise) && match_equations(mass, layout);
    return true;
}

bool channel_layout_find(workspace *work, const equation *eq, channel_layout *out, const char **obstacle)
{
    *out = (channel_layout){.order = eq->order};
    *obstacle = shown_order(eq) < eq->order ? "it holds an integral" : NULL;
    for (int j = 0; j < unknown_count(eq) && !*obstacle; j++) {
        const system_unknown u = unknown_of(eq, j);
        if (u.order % 2)
            *obstacle =
                eq->system ? "the highest derivative of an unknown is of odd order" : "its order is odd";
        if (u.order == 0 || *obstacle)
            continue;
        out->channels[out->count] = (channel){u.order / 2, u.first, out->half, out->half + out->count, -1, j};
        out->count++;
        out->half += u.order / 2;
        out->highest = u.order > out->highest ? u.order : out->highest;
    }
    return *obstacle || !eq->system || out->count < equation_mass_size(eq) || find_equations(work, eq, out);
}

/* Taylor series of `terms` coefficients each. A derivative spoils one at the top, and there are enough. */
typedef struct {
    const channel_layout *layout;
    const equation *eq;
    int terms;
    cplx *entries, *mass;
    int channel_of[MAX_STATES]; /* for the state that is a channel's last; -1 for the others */

    /* Of the equation in hand: the factors of the states, with the sizes of their terms, and then those of
     * the highest derivatives. */
    cplx *row;
    double *sizes;
} form_reader;

typedef cplx series[MAX_ORDER + 1];

static void add_product(int terms, double factor, const cplx *a, const cplx *b, cplx *sum)
{
    for (int i = 0; i < terms; i++)
        for (int j = 0; i + j < terms && a[i] != 0; j++)
            sum[i + j] += factor * a[i] * b[j];
}

static void divide(int terms, const cplx *a, const cplx *b, cplx *out)
{
    const cplx inverse = reciprocal(b[0]);
    for (int i = 0; i < terms; i++) {
        out[i] = a[i];
        for (int j = 0; j < i; j++)
            out[i] -= out[j] * b[i - j];
        out[i] *= inverse;
    }
}

static void differentiate(int terms, cplx *a)
{
    for (int i = 1; i < terms; i++)
        a[i - 1] = i * a[i];
    a[terms - 1] = 0;
}

/* The factor of derivative r of channel j in the equation in hand. */
static cplx *factor_of(const form_reader *r, int j, int derivative)
{
    const channel *c = &r->layout->channels[j];
    return r->row +
           (size_t)r->terms * (derivative < 2 * c->half ? c->state + derivative : r->layout->order + j);
}

static const cplx *mass_of(const form_reader *r, int i, int j)
{
    const channel_layout *l = r->layout;
    return r->mass + (size_t)r->terms * (l->channels[i].equation + l->count * l->channels[j].unknown);
}

static void read_equation(const form_reader *r, int i)
{
    const channel_layout *l = r->layout;
    const int terms = r->terms;
    cplx *highest = r->row + (size_t)terms * l->order;
    memset(r->row, 0, (size_t)(l->order + l->count) * terms * sizeof *r->row);
    memset(r->sizes, 0, l->order * sizeof *r->sizes);
    for (int j = 0; j < l->count && l->has_mass; j++)
        if (j != i)
            divide(terms, mass_of(r, i, j), mass_of(r, i, i), highest + terms * j);
    highest[terms * i] = 1;
    bool in_use[MAX_CHANNELS] = {0};
    for (int k = 0; k < terms * l->count; k++)
        in_use[k / terms] |= highest[k] != 0;
    for (int m = 0; m < first_forcing(r->eq); m++) {
        const entry_place at = r->eq->system ? r->eq->system->places[m] : (entry_place){l->order - 1, m};
        const int j = r->channel_of[at.row];
        if (j < 0 || !in_use[j])
            continue;
        const cplx *entry = r->entries + (size_t)terms * m;
        add_product(terms, r->eq->system ? -1 : 1, highest + terms * j, entry, r->row + terms * at.column);
        r->sizes[at.column] += norm1(highest[terms * j]) * norm1(entry[0]);
    }
}

/* The series of D_i, over its value here. In (D y^(m))^(m) the second highest derivative has the factor m D'.
 */
static void integrating_factor(const form_reader *r, int i, cplx *out)
{
    const int half = r->layout->channels[i].half;
    const cplx *second = factor_of(r, i, 2 * half - 1);
    out[0] = 1;
    for (int d = 1; d < r->terms; d++) {
        out[d] = 0;
        for (int k = 0; k < d; k++)
            out[d] += creal(second[k]) * out[d - 1 - k] / (half * d);
    }
}

/* Enters the term (-d/dx)^a (f y^(b)) into F and into the momenta. It stands in the momentum of position p
 * with a - 1 - p of its derivatives. `derivatives` are those of f. */
static void enter_term(const channel *own, const channel *other, int a, int b, const cplx *derivatives,
                       energy_form *out)
{
    *dense_entry(out->energy, own->term + a, other->term + b) = derivatives[0];
    for (int p = 0; p < a; p++) {
        const int times = a - 1 - p;
        double binomial = times % 2 ? -1 : 1;
        for (int t = 0; t <= times; binomial *= (double)(times - t) / (t + 1), t++)
            *dense_entry(out->momenta, own->position + p, other->state + b + times - t) +=
                binomial * derivatives[t];
    }
}

/* Writes share y^(a + b) as (share y^(b))^(a), which leaves terms with lower derivatives in `factors`. */
static void take_term(const form_reader *r, const channel *own, const channel *other, int a, int b,
                      const cplx *share, series *factors, energy_form *out)
{
    series moving, derivatives;
    const double sign = a % 2 ? -1 : 1;
    double binomial = 1;
    memcpy(moving, share, r->terms * sizeof *moving);
    for (int t = 0; t <= a; binomial *= (double)(a - t) / (t + 1), t++) {
        derivatives[t] = sign * moving[0];
        for (int d = 0; d < r->terms && t > 0; d++)
            factors[a + b - t][d] -= binomial * moving[d];
        differentiate(r->terms, moving);
    }
    enter_term(own, other, a, b, derivatives, out);
}

static bool is_coupled(const form_reader *r, int j)
{
    for (int k = 0; k <= 2 * r->layout->channels[j].half; k++)
        for (int d = 0; d < r->terms; d++)
            if (factor_of(r, j, k)[d] != 0)
                return true;
    return false;
}

/* What equation i holds of channel j, from the highest derivative down. An odd one is shared equally. */
static void read_pair(const form_reader *r, int i, int j, const cplx *multiplier, energy_form *out)
{
    const channel *own = &r->layout->channels[i], *other = &r->layout->channels[j];
    const int top = 2 * (own->half < other->half ? own->half : other->half);
    series factors[MAX_ORDER + 1];
    if (!is_coupled(r, j))
        return;
    for (int k = top + 1; k <= 2 * other->half; k++)
        out->lopsided |=
            norm1(*factor_of(r, j, k)) > (k < 2 * other->half ? CANCELLED * r->sizes[other->state + k] : 0);
    for (int k = 0; k <= top; k++) {
        memset(factors[k], 0, r->terms * sizeof(cplx));
        add_product(r->terms, own->half % 2 ? -1 : 1, factor_of(r, j, k), multiplier, factors[k]);
    }
    for (int k = top; k >= 0; k--) {
        for (int d = 0; d < r->terms && k % 2; d++)
            factors[k][d] /= 2;
        for (int a = k / 2; a <= (k + 1) / 2; a++)
            take_term(r, own, other, a, k - a, factors[k], factors, out);
    }
}

static bool start_reading(workspace *work, const piece *p, double along, form_reader *r)
{
    const channel_layout *l = r->layout;
    const size_t entries = r->eq->entry_count, masses = l->has_mass ? (size_t)l->count * l->count : 0;
    r->entries = workspace_take(work, entries + masses + l->order + l->count, r->terms * sizeof(cplx));
    r->sizes = workspace_take(work, l->order, sizeof *r->sizes);
    if (!r->entries || !r->sizes)
        return false;
    r->mass = r->entries + entries * r->terms;
    r->row = r->mass + masses * r->terms;
    along = smaller(larger(along, p->from), p->to);
    equation_entry_series(r->eq, p, along, r->terms, r->entries);
    if (l->has_mass)
        equation_mass_series(r->eq, p, along, r->terms, r->mass);
    for (int state = 0; state < l->order; state++)
        r->channel_of[state] = -1;
    for (int j = 0; j < l->count; j++)
        r->channel_of[l->channels[j].state + 2 * l->channels[j].half - 1] = j;
    return workspace_spend(work, 1 + 0.02 * l->order * l->order * r->terms);
}

bool energy_form_read(workspace *work, const channel_layout *layout, const equation *eq, const piece *p,
                      double along, energy_form *out)
{
    const int size = layout->half + layout->count;
    out->energy = dense_zeros(work, size, size);
    out->momenta = dense_zeros(work, layout->half, layout->order);
    out->lopsided = false;
    const arena_mark mark = arena_here(&work->memory);
    form_reader r = {layout, eq, .terms = layout->highest + 1};
    if (!out->energy.at || !out->momenta.at || !start_reading(work, p, along, &r))
        return false;
    for (int i = 0; i < layout->count; i++) {
        series multiplier;
        read_equation(&r, i);
        integrating_factor(&r, i, multiplier);
        out->slopes[i] = creal(multiplier[1]);
        for (int j = 0; j < layout->count; j++)
            read_pair(&r, i, j, multiplier, out);
    }
    arena_release(&work->memory, mark);
    return true;
}

/* Adds up the fourth powers of what each term would give by itself. The geometric mean of an entry and its
 * mirror image is free of the factors. */
static double add_rates(const energy_form *form, const channel *own, const channel *other, double square)
{
    for (int a = 0; a <= own->half; a++)
        for (int b = a > 0 ? a - 1 : 0; b <= a + 1 && b <= other->half; b++) {
            const int power = own->half + other->half - a - b, i = own->term + a, j = other->term + b;
            const double size = sqrt(modulus(*dense_entry(form->energy, i, j))) *
                                sqrt(modulus(*dense_entry(form->energy, j, i)));
            if (power > 0 && size > 0 && isfinite(size))
                square = hypot(square, power == 2 ? size : pow(size, 2.0 / power));
        }
    return square;
}

void energy_form_wavenumbers(const channel_layout *layout, const energy_form *form, double *wavenumbers)
{
    for (int i = 0; i < layout->count; i++) {
        const double slope = isfinite(form->slopes[i]) ? form->slopes[i] / 2 : 0;
        double square = hypot(wavenumbers[i] * wavenumbers[i], slope * slope);
        for (int j = 0; j < layout->count; j++)
            square = add_rates(form, &layout->channels[i], &layout->channels[j], square);
        wavenumbers[i] = sqrt(square);
    }
}
