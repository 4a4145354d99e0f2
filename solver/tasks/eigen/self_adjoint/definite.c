#include "solver/tasks/eigen/self_adjoint/definite.h"

#include "solver/equation/conditions/implied.h"

/* What counts as rounding, generously: a share of an entry of F, and a share of the leading terms. An
 * asymmetry below these still shows in the error of the eigenvalues. */
static const double OF_ENTRY = 1e-9, OF_LEADING = 1e-11;

static const double FAINTEST_COUPLING = 1e-14; /* of the leading terms; a fainter one may be mere rounding */

/* A joint is also compared this many times further out, where only the highest power of the eigenvalue in it
 * is left and any pole has been passed. */
static const double FAR_OUT = 1e6;

enum { GUESS_STRIDE = 8 }; /* a few nodes of a panel are enough to show the ratios of the factors */

bool visit_places(workspace *work, const chain *c, int stride, place_visitor *visit, void *context)
{
    const arena_mark mark = arena_here(&work->memory);
    for (const panel *p = c->panels; p < c->panels + c->count; p++) {
        const double width = p->to - p->from;
        const bool once = p->piece->constant;
        for (int k = stride / 2; k < NODES && p->kind != PANEL_JUMP; k += once ? NODES : stride) {
            const int i = node_index(k);
            const double along = place_in_panel(p, once ? 2 * M_1_PI - 1 : work->tables->node[i]);
            if (!visit(context, p, along, once ? width : width / 2 * work->tables->weight[i] * stride))
                return false;
            arena_release(&work->memory, mark);
        }
    }
    return true;
}

bool definite_read_conditions(workspace *work, const equation *eq, matrix_setup *setup, const char **obstacle)
{
    const bool implied = goes_on(eq, 0) || goes_on(eq, 1);
    const int count = implied ? equation_condition_count(eq) : eq->order;
    const condition *all = !count    ? NULL
                           : implied ? equation_conditions(work, eq)
                                     : conditions_expand(work, eq, NULL);
    int counts[3] = {0};
    for (int i = 0; all && i < count; i++) {
        condition_sides sides = AT_BOTH;
        if (!condition_sides_of(eq, &all[i], &sides))
            *obstacle =
                "a condition lies inside the domain, where a support would be a stiff spring with a delta";
        counts[sides]++;
    }
    setup->table.coupled = counts[AT_BOTH] > 0;
    if (setup->table.coupled && implied && !*obstacle)
        *obstacle = "a condition joins an open end to the other";
    return all || !count;
}

typedef bool joint_visitor(void *context, const joint *j);

/* All but the ends beyond which solutions go on. */
static bool visit_joints(const matrix_setup *setup, joint_visitor *visit, void *context)
{
    const chain *c = setup->table.chain;
    const equation *eq = c->equation;
    const joint_kind kind = goes_on(eq, 0) || goes_on(eq, 1) ? JOINT_LISTED : JOINT_IMPLIED;
    for (int side = 0; side < (setup->table.coupled ? 1 : 2); side++) {
        const joint end = joint_of_ends(eq, kind, setup->table.coupled ? AT_BOTH : (condition_sides)side);
        if (!goes_on(eq, side) && !visit(context, &end))
            return false;
    }
    joint inner;
    for (size_t k = 1; k < c->count; k++)
        if (joint_before_panel(c, k, &inner) && !visit(context, &inner))
            return false;
    return true;
}

typedef struct {
    workspace *work;
    const factor_table *table;
    const equation *base, *probe;
    double at;          /* the eigenvalue of `probe` */
    const chain *chain; /* that is being visited */
    offset_guesses guesses;
    joint_verdict verdict;
    int held[2];
    double change;               /* the largest of any joint */
    double diagonal[MAX_STATES]; /* of F(0) - F, at the last place that was read */
} inspection;

static bool set_probe(inspection *in, double at)
{
    in->at = at;
    in->probe = equation_rebind(in->work, in->base, at);
    return in->probe != NULL;
}

static bool compare_joint(void *context, const joint *j)
{
    inspection *in = context;
    if (!joint_compare(in->work, in->table, in->base, in->probe, in->at > 0, j, &in->verdict))
        return false;
    in->change = larger(in->change, in->verdict.change);
    if (j->kind != JOINT_JUNCTION)
        in->held[j->sides == AT_END] = in->verdict.held;
    return true;
}

static bool guess_at_joint(void *context, const joint *j)
{
    inspection *in = context;
    return joint_guess_offsets(in->work, in->table, in->probe, j, &in->guesses);
}

/* F at both eigenvalues, made symmetric in the factors and scaled so that its leading diagonal is 1 and no
 * other entry is much larger. The derivatives in it are noisy on the scale of the panel. */
static bool read_scaled(inspection *in, const panel *p, double along, energy_form *forms)
{
    const channel_layout *l = &in->table->layout;
    double factors[MAX_CHANNELS], wavenumbers[MAX_CHANNELS], left[MAX_STATES] = {0}, right[MAX_STATES] = {0};
    factors_at(in->work, in->table, along, false, factors);
    for (int i = 0; i < MAX_CHANNELS; i++)
        wavenumbers[i] = 1 / (p->piece->constant ? in->base->to - in->base->from : p->to - p->from);
    for (int j = 0; j < 2; j++) {
        const equation *eq = j ? in->probe : in->base;
        if (!energy_form_read(in->work, l, eq, same_piece(eq, in->chain, p), along, &forms[j]))
            return false;
        energy_form_wavenumbers(l, &forms[j], wavenumbers);
    }
    for (int i = 0; i < l->count; i++)
        for (int a = 0; a <= l->channels[i].half; a++) {
            const double size = pow(wavenumbers[i], l->channels[i].half - a);
            const int term = l->channels[i].term + a;
            left[term] = sqrt(factors[i]) / size;
            right[term] = 1 / (sqrt(factors[i]) * size);
            in->diagonal[term] =
                creal(*dense_entry(forms[0].energy, term, term) - *dense_entry(forms[1].energy, term, term));
        }
    for (int j = 0, size = l->half + l->count; j < 2; j++)
        for (int k = 0; k < size * size; k++) {
            cplx *entry = &forms[j].energy.at[k];
            *entry = is_finite(*entry) ? *entry * left[k % size] * right[k / size] : 0;
        }
    return true;
}

static void guess_from_block(inspection *in, dense energy, int i, int j)
{
    const channel *own = &in->table->layout.channels[i], *other = &in->table->layout.channels[j];
    for (int a = own->term; a <= own->term + own->half; a++)
        for (int b = other->term; b <= other->term + other->half; b++) {
            const double entry = modulus(*dense_entry(energy, a, b)),
                         mirror = modulus(*dense_entry(energy, b, a));
            const double merit = sqrt(entry) * sqrt(mirror);
            if (merit > FAINTEST_COUPLING)
                offset_guess(&in->guesses, i, j, log(mirror / entry), merit);
        }
}

static bool guess_at_place(void *context, const panel *p, double along, double length)
{
    inspection *in = context;
    energy_form forms[2];
    (void)length;
    if (!read_scaled(in, p, along, forms))
        return false;
    for (int i = 0; i < in->table->layout.count; i++)
        for (int j = 0; j < i; j++)
            guess_from_block(in, forms[1].energy, i, j);
    return true;
}

static bool is_hermitian(const energy_form *form)
{
    bool equal = !form->lopsided;
    for (int j = 0; j < form->energy.rows; j++)
        for (int i = 0; i <= j; i++) {
            const cplx entry = *dense_entry(form->energy, i, j),
                       mirror = conj(*dense_entry(form->energy, j, i));
            equal &= norm1(entry - mirror) <= OF_ENTRY * (norm1(entry) + norm1(mirror)) + OF_LEADING;
        }
    return equal;
}

static dense leading_terms(const inspection *in, dense energy)
{
    const channel_layout *l = &in->table->layout;
    const dense leading = dense_zeros(in->work, l->count, l->count);
    for (int k = 0; leading.at && k < l->count * l->count; k++) {
        const channel *own = &l->channels[k % l->count], *other = &l->channels[k / l->count];
        leading.at[k] = *dense_entry(energy, own->term + own->half, other->term + other->half);
    }
    return leading;
}

static bool check_place(inspection *in, const panel *p, double t)
{
    joint_verdict *v = &in->verdict;
    energy_form forms[2];
    bool definite, no_less, no_more;
    const arena_mark mark = arena_here(&in->work->memory);
    if (v->obstacle)
        return true;
    if (!read_scaled(in, p, place_in_panel(p, t), forms))
        return false;
    if (!is_hermitian(&forms[0]) || !is_hermitian(&forms[1])) {
        v->obstacle = in->base->system ? "no factors of its equations make their coefficients symmetric, or "
                                         "Hermitian if they are complex"
                                       : "no factor makes its equation self-adjoint";
        return true;
    }
    const dense weight = forms[1].energy;
    for (int k = 0; k < weight.rows * weight.columns; k++)
        weight.at[k] = copysign(1, in->at) * (forms[0].energy.at[k] - weight.at[k]);
    if (!dense_is_positive(in->work, leading_terms(in, forms[0].energy), 1, 0, &definite) ||
        !dense_is_positive(in->work, weight, 1, OF_LEADING, &no_less) ||
        !dense_is_positive(in->work, weight, -1, OF_LEADING, &no_more))
        return false;
    v->obstacle = definite ? NULL : "the matrix P of its highest derivatives is not definite";
    v->signs.positive |= !no_more;
    v->signs.negative |= !no_less;
    arena_release(&in->work->memory, mark);
    return true;
}

/* The least value of a panel's polynomial between two places, by cutting off thirds. */
static double lowest_place(const chebyshev *tables, const double *values, double low, double high)
{
    enum {
        CUTS = 40
    }; /* they leave 1e-7 of the stretch, which is about as well as a minimum can be placed */
    for (int cut = 0; cut < CUTS; cut++) {
        const double third = (high - low) / 3;
        double weights[2][NODES];
        interpolation_weights(tables, low + third, weights[0]);
        interpolation_weights(tables, high - third, weights[1]);
        if (interpolated_value(weights[0], values) < interpolated_value(weights[1], values))
            high -= third;
        else
            low += third;
    }
    return (low + high) / 2;
}

/* A weight may dip below 0 between two nodes, or beyond the last. So it is also checked at the bottom of
 * every valley in which an entry of its diagonal falls steeply. */
static bool check_valleys(inspection *in, const panel *p, const double *values)
{
    static const double STEEP =
        0.9; /* the lowest node over its higher neighbour; a parabola with zeros has less */
    const chebyshev *tables = in->work->tables;
    for (int k = 0; k < NODES; k++) {
        const int before = node_index(k > 0 ? k - 1 : k), after = node_index(k + 1 < NODES ? k + 1 : k);
        const double own = values[node_index(k)];
        if (own > 0 && own <= smaller(values[before], values[after]) &&
            own < STEEP * larger(values[before], values[after]) &&
            !check_place(in, p,
                         lowest_place(tables, values, k > 0 ? tables->node[before] : -1,
                                      k + 1 < NODES ? tables->node[after] : 1)))
            return false;
    }
    return true;
}

static bool check_panel(inspection *in, const panel *p, double (*diagonals)[NODES])
{
    const int terms = in->table->layout.half + in->table->layout.count;
    if (p->piece->constant)
        return check_place(in, p, 0);
    for (int node = 0; node < NODES; node++) {
        if (!check_place(in, p, in->work->tables->node[node]))
            return false;
        for (int term = 0; term < terms; term++)
            diagonals[term][node] = in->diagonal[term];
    }
    for (int term = 0; term < terms; term++)
        if (!check_valleys(in, p, diagonals[term]))
            return false;
    return true;
}

static bool check_panels(inspection *in)
{
    double(*diagonals)[NODES] = workspace_take(in->work, in->table->layout.order, sizeof *diagonals);
    for (const panel *p = in->chain->panels; diagonals && p < in->chain->panels + in->chain->count; p++)
        if (p->kind != PANEL_JUMP && !check_panel(in, p, diagonals))
            return false;
    return diagonals != NULL;
}

static inspection inspection_start(workspace *work, const matrix_setup *setup)
{
    return (inspection){work, &setup->table, .base = setup->table.chain->equation, .verdict.real = true};
}

bool definite_point_unit(workspace *work, const matrix_setup *setup, double *unit)
{
    /* A change of an angle between these two is in proportion to the eigenvalue. The stride is less than
     * their ratio, and the tries span all likely units. */
    static const double LEAST_CHANGE = 1e-6, MOST_CHANGE = 0.3, STRIDE = 1e5;
    enum { TRIES = 12 };
    inspection in = inspection_start(work, setup);
    double at = 1;
    for (int tried = 0; tried < TRIES; tried++, at *= in.change < LEAST_CHANGE ? STRIDE : 1 / STRIDE) {
        in.change = 0;
        if (!set_probe(&in, at) || !visit_joints(setup, compare_joint, &in))
            return false;
        if (in.change >= LEAST_CHANGE && in.change <= MOST_CHANGE) {
            *unit = at / in.change;
            return true;
        }
    }
    *unit = 1;
    return true;
}

static bool check_joints(inspection *in, const matrix_setup *setup, double ordinary)
{
    const double probes[] = {-FAR_OUT * ordinary, FAR_OUT * ordinary, -ordinary, ordinary};
    for (size_t k = 0; k < sizeof probes / sizeof *probes && !in->verdict.obstacle; k++)
        if (!set_probe(in, probes[k]) || !visit_joints(setup, compare_joint, in))
            return false;
    return true;
}

/* The solutions that decay into a uniform medium are a plane like that of any conditions. */
static bool check_outer_media(inspection *in, const double *bound)
{
    for (int side = 0; side < 2 && !in->verdict.obstacle; side++) {
        if (!goes_on(in->base, side) || is_open(in->base, side))
            continue;
        const equation *first = equation_rebind(in->work, in->base, bound[0]);
        const joint end = joint_of_ends(in->base, JOINT_IMPLIED, (condition_sides)side);
        if (!first || !set_probe(in, bound[1]) ||
            !joint_compare(in->work, in->table, first, in->probe, bound[1] > bound[0], &end, &in->verdict))
            return false;
    }
    return true;
}

/* The chain at the eigenvalue 0 does not resolve the weight, so the places are those of another. */
static bool find_offsets(inspection *in, matrix_setup *setup, double ordinary)
{
    static const double RESOLVING = 1e-9; /* a tolerance that shows every feature of a coefficient */
    if (!set_probe(in, ordinary))
        return false;
    in->chain =
        chain_build(in->work, in->probe, &(chain_options){.tolerance = RESOLVING, .homogeneous = true});
    if (!in->chain || !offset_guesses_start(in->work, in->table->layout.count, &in->guesses))
        return false;
    if (in->table->layout.count > 1 &&
        !(visit_places(in->work, in->chain, GUESS_STRIDE, guess_at_place, in) &&
          visit_joints(setup, guess_at_joint, in)))
        return false;
    offsets_from_guesses(&in->guesses, setup->table.offsets, NULL);
    return true;
}

bool definite_check(workspace *work, matrix_setup *setup, probe_values probes, joint_verdict *out)
{
    inspection in = inspection_start(work, setup);
    if (!find_offsets(&in, setup, probes.ordinary) || !check_panels(&in) ||
        !check_joints(&in, setup, probes.ordinary) || !check_outer_media(&in, probes.bound))
        return false;
    memcpy(setup->held, in.held, sizeof in.held);
    *out = in.verdict;
    out->real &= in.chain->real;
    return true;
}
