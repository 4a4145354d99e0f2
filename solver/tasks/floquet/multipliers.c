#include "solver/tasks/floquet/multipliers.h"

#include "solver/base/sums.h"
#include "solver/tasks/floquet/orthogonal_iteration.h"
#include "solver/tasks/floquet/units.h"

/* The multipliers are h +- s, where h is half the trace, and s^2 is both h^2 - det and ((a - d) / 2)^2 + b c.
 * The first form is the better in a narrow band, where the entries are large; the second where a gap closes
 * and the matrix is nearly a multiple of the identity. The smaller multiplier is det over the larger. */
static void solve_quadratic(const propagator *period, multiplier *out)
{
    double exponent = -INFINITY, error[4];
    cplx m[4];
    for (int i = 0; i < 4; i++)
        if (period->matrix[i].mantissa != 0 || period->matrix[i].error != 0)
            exponent = larger(exponent, period->matrix[i].exponent);
    for (int i = 0; i < 4; i++) {
        const double shift = power_of_two(smaller(period->matrix[i].exponent - exponent, 0));
        m[i] = period->matrix[i].mantissa * shift;
        error[i] = period->matrix[i].error * shift + DBL_EPSILON * norm1(m[i]);
    }
    const scaled det = period->determinant;
    const cplx h = (m[0] + m[3]) / 2, g = (m[0] - m[3]) / 2;
    const cplx det_here = times_power_of_two(det.mantissa, det.exponent - 2 * exponent);
    const double h_error = (error[0] + error[3]) / 2;
    const double by_trace = (2 * norm1(h) + h_error) * h_error + norm1(det_here) * period->determinant_error;
    const double by_entries =
        (2 * norm1(g) + h_error) * h_error + (norm1(m[1]) + error[1]) * error[2] + norm1(m[2]) * error[1];
    const cplx square = by_trace < by_entries ? h * h - det_here : g * g + m[1] * m[2], s = csqrt(square);
    const double square_error = smaller(by_trace, by_entries);
    const double s_error = square_error > 0 ? square_error / larger(modulus(s), sqrt(square_error)) : 0;

    cplx large = creal(conj(h) * s) < 0 ? h - s : h + s;
    if (large == 0) /* all digits have cancelled */
        large = h_error + s_error;
    out[0] = (multiplier){tidy(large, exponent), (h_error + s_error) / modulus(large)};
    out[1] = (multiplier){scaled_divide(det, out[0].value), out[0].error + period->determinant_error};
    if (period->real && cimag(large) != 0) { /* a conjugate pair, whose modulus the determinant gives */
        const double half = floor(det.exponent / 2);
        const double size = sqrt(modulus(times_power_of_two(det.mantissa, det.exponent - 2 * half)));
        out[0] = (multiplier){tidy(large * (size / modulus(large)), half), out[1].error};
        out[1].value = (scaled){conj(out[0].value.mantissa), out[0].value.exponent};
    }
}

void multipliers_of_matrix(int n, const propagator *period, multiplier *out)
{
    if (n == 1)
        out[0] = (multiplier){period->determinant, period->determinant_error};
    else
        solve_quadratic(period, out);
}

/* Errors are found by solving again with every panel perturbed by this many times its own error. It is a
 * safety factor, since a random direction is seldom the worst. */
static const double PERTURBATION_STRENGTH = 3;

typedef struct {
    double strength; /* 0 leaves the panels as they are */
    bool alike;      /* every panel is perturbed the same way, as the rounding errors of equal layers are */
    uint64_t phases;
    cplx *room; /* for SPARE_MATRICES */
} perturbation;

enum { SPARE_MATRICES = 4 };

static void perturbation_matrix(int n, const panel *p, const cplx *states, perturbation *s, cplx *out)
{
    for (int i = 0; i < n * n; i++)
        out[i] = s->strength * (p->state_error[i] + DBL_EPSILON * norm1(states[i])) * next_phase(&s->phases);
}

/* The amplitudes of a panel's modes that give `states` at its start. */
static void enter_panel(int n, const panel *p, const cplx *states, perturbation *s, cplx *amplitudes)
{
    cplx *change = s->room, *perturbed = change + n * n;
    matrix_multiply(n, p->inverse, states, amplitudes);
    if (s->strength == 0)
        return;
    perturbation_matrix(n, p, p->left, s, change);
    matrix_multiply(n, change, amplitudes, perturbed);
    for (int i = 0; i < n * n; i++)
        perturbed[i] += states[i];
    matrix_multiply(n, p->inverse, perturbed, amplitudes);
}

/* Carries `states` over a jump, which is no factor of its own: its modes have no natural size. */
static void pass_jump(int n, const panel *p, perturbation *s, cplx *states)
{
    cplx *amplitudes = s->room + 2 * n * n;
    enter_panel(n, p, states, s, amplitudes);
    for (int i = 0; i < n * n; i++)
        amplitudes[i] *= scaled_value(p->factor[i % n]);
    matrix_multiply(n, p->right, amplitudes, states);
}

static void wrap_round(int n, const propagator *period, const perturbation *s, cplx *states)
{
    cplx *wrap = s->room, *wrapped = wrap + n * n;
    uint64_t phases = s->phases;
    for (int i = 0; i < n * n; i++)
        wrap[i] = period->exit[i] + s->strength *
                                        (period->exit_errors[i] - DBL_EPSILON * norm1(period->exit[i])) *
                                        next_phase(&phases);
    matrix_multiply(n, wrap, states, wrapped);
    memcpy(states, wrapped, n * n * sizeof *states);
}

/* Measures the amplitudes on both sides of a factor by the sizes of their modes. Round the period that
 * cancels. */
static void balance(int n, const panel *before, const panel *p, const double *units, cplx *factor)
{
    double sizes[2][MAX_STATES];
    units_of_modes(n, before, units, sizes[0]);
    units_of_modes(n, p, units, sizes[1]);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            factor[i + n * j] *= sizes[1][i] / sizes[0][j];
}

/* One factor a panel: from the amplitudes at the end of the panel before to those at the end of this one.
 * Only a system has `units`. */
static bool fill_factors(workspace *work, const chain *c, const propagator *period, const double *units,
                         perturbation s, matrix_product *out)
{
    const int n = c->order;
    const size_t last = chain_find(c, c->equation->to);
    cplx *states = s.room + 3 * n * n;
    memcpy(states, c->panels[last].right, n * n * sizeof *states);
    const panel *before = &c->panels[last];
    out->count = 0;
    for (size_t step = 1; step <= c->count; step++) {
        const size_t k = (last + step) % c->count;
        const panel *p = &c->panels[k];
        if (!workspace_spend(work, 0.02 * n * n * n))
            return false;
        if (k == 0)
            wrap_round(n, period, &s, states);
        if (p->kind == PANEL_JUMP) {
            pass_jump(n, p, &s, states);
            continue;
        }
        s.phases = s.alike ? 1 : s.phases;
        enter_panel(n, p, states, &s, &out->matrices[out->count * n * n]);
        if (units)
            balance(n, before, p, units, &out->matrices[out->count * n * n]);
        before = p;
        for (int j = 0; j < n; j++)
            out->scales[out->count * n + j] =
                scaled_times(p->factor[j], 1 + s.strength * p->growth_error[j] * next_phase(&s.phases));
        out->count++;
        perturbation_matrix(n, p, p->right, &s, states);
        for (int i = 0; i < n * n; i++)
            states[i] += p->right[i];
    }
    return true;
}

static double relative_distance(scaled a, scaled from)
{
    return modulus(scaled_value(scaled_divide(a, from)) - 1);
}

static scaled conjugate(scaled a)
{
    return (scaled){conj(a.mantissa), a.exponent};
}

/* Pairs each multiplier with the one nearest to its conjugate, which may be itself. */
static void make_symmetric(int n, multiplier *m)
{
    for (int i = 0; i < n; i++) {
        const scaled image = conjugate(m[i].value);
        int partner = i;
        for (int j = i + 1; j < n; j++)
            if (relative_distance(m[j].value, image) < relative_distance(m[partner].value, image))
                partner = j;
        const multiplier other = m[partner];
        m[i].error = larger(larger(m[i].error, other.error), relative_distance(other.value, image) / 2);
        if (partner == i) {
            m[i].value.mantissa = copysign(modulus(m[i].value.mantissa), creal(m[i].value.mantissa));
        } else {
            m[partner] = m[i + 1];
            m[i + 1] = (multiplier){conjugate(m[i].value), m[i].error};
            i++;
        }
    }
}

bool multipliers_of_chain(workspace *work, const chain *c, const propagator *period, multiplier *out)
{
    const int n = c->order;
    matrix_product factors = {.order = n,
                              .matrices = workspace_take(work, c->count, n * n * sizeof(cplx)),
                              .scales = workspace_take(work, c->count, n * sizeof(scaled)),
                              .basis = workspace_take(work, n + 1, n * sizeof(cplx))};
    cplx *room = workspace_take(work, SPARE_MATRICES * n + 1, n * sizeof *room);
    if (!factors.matrices || !factors.scales || !factors.basis || !room)
        return false;
    double units[MAX_STATES];
    if (c->equation->system && !units_find(work, c, period, units))
        return false;
    const perturbation trials[] = {
        {.room = room}, {PERTURBATION_STRENGTH, false, 2, room}, {PERTURBATION_STRENGTH, true, 1, room}};
    for (size_t trial = 0; trial < sizeof trials / sizeof *trials; trial++) {
        scaled values[MAX_STATES];
        double neglected;
        if (!fill_factors(work, c, period, c->equation->system ? units : NULL, trials[trial], &factors))
            return false;
        if (trial == 0)
            matrix_product_choose_basis(&factors);
        if (!matrix_product_eigenvalues(work, &factors, values, &neglected))
            return false;
        for (int i = 0; i < n; i++) {
            if (trial == 0)
                out[i] = (multiplier){values[i], neglected + n * DBL_EPSILON};
            double nearest = INFINITY;
            for (int j = 0; j < n; j++)
                nearest = smaller(relative_distance(values[j], out[i].value), nearest);
            out[i].error = larger(out[i].error, nearest);
        }
    }
    if (period->real)
        make_symmetric(n, out);
    return true;
}
