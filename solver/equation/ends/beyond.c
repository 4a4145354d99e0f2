#include "solver/equation/ends/beyond.h"

#include "solver/base/sums.h"
#include "solver/equation/ends/local.h"
#include "solver/equation/ends/ray.h"

static const double CANCELLED = 4; /* a safety factor on errors of first order */

struct end_solution {
    const equation *eq;
    int side;
    local_family family;
    amplitude weights[MAX_STATES + 1]; /* of the basic solutions, and of the particular one */
    formal_solution *eliminated; /* in an eigenvalue problem: each such unknown of each `slow` solution */
};

static amplitude from_estimate(estimate z)
{
    return tidy_amplitude((amplitude){z.value, z.error, 0});
}

static void add_product(amplitude *sum, amplitude a, estimate b)
{
    add_amplitude(sum, amplitude_product(tidy_amplitude(a), from_estimate(b)));
}

/* The series of its weights last only until the closure is next used. */
static bool add_eliminated(const local_family *f, int unknown, int j, formal_solution *out)
{
    const closure *c = f->closure;
    const skeleton_part *form = &f->eq->model->system->eliminated[unknown];
    out->exponent = f->sizes[j].exponent;
    out->tail = 0;
    log_series_clear(&out->series, INFINITY);
    for (int k = 0; k <= form->order; k++) {
        const log_series *weight = asymptotic_series(&c->registers[c->program->results[form->form + k]]);
        const formal_solution *state = family_series(f, j, form->states[k]);
        log_series own, term;
        if (!weight)
            return log_series_is_zero(&state->series);
        log_series_copy(&own, &state->series);
        own.order = INFINITY; /* what it lacks is in its tail */
        log_series_multiply(&own, weight, &term);
        log_series_add(&out->series, &term, (monomial){.factor = 1});
        out->tail += weight->count ? state->tail * norm1(weight->terms->factor) : 0;
    }
    return true;
}

static bool read_eliminated(workspace *work, end_solution *y)
{
    const local_family *f = &y->family;
    const int count = unknown_count(y->eq);
    y->eliminated = NULL;
    for (int k = 0; k < count && y->eq->problem->task == TASK_EIGEN && f->slow > 0; k++) {
        if (unknown_of(y->eq, k).order > 0)
            continue;
        if (!y->eliminated)
            y->eliminated = workspace_take(work, (size_t)count * f->slow, sizeof *y->eliminated);
        if (!y->eliminated || !workspace_spend(work, 2.0 * f->slow * f->order))
            return false;
        for (int j = 0; j < f->slow; j++)
            if (!add_eliminated(f, k, j, &y->eliminated[k + count * j]))
                return END_FAULT(work, y->eq, y->side, FAULT_SINGULAR_COEFFICIENT,
                                 "An eliminated unknown has no series in powers and logarithms of the "
                                 "distance from %.15g, so it cannot be integrated there.",
                                 end_x(y->eq, y->side));
    }
    return true;
}

static const formal_solution *unknown_series(const end_solution *y, int j, int unknown)
{
    const system_unknown u = unknown_of(y->eq, unknown);
    return u.order > 0 ? family_series(&y->family, j, u.first)
                       : &y->eliminated[unknown + unknown_count(y->eq) * j];
}

const end_solution *end_solution_fit(workspace *work, const equation *closed, int side,
                                     const amplitude *state)
{
    const int n = closed->order;
    end_solution *y = workspace_take(work, 1, sizeof *y);
    const condition *listed = equation_conditions(work, closed);
    estimate particular[MAX_STATES];
    if (!y || !listed ||
        !local_family_read(work, closed, side, closed->ends[side].closure, SHEET_PROPER, listed, true,
                           &y->family))
        return NULL;
    const local_family *f = &y->family;
    const estimate *inverse = f->kept > 0 ? local_inverse(work, f) : NULL;
    y->eq = closed;
    y->side = side;
    if ((f->kept > 0 && !inverse) || !read_eliminated(work, y))
        return NULL;
    local_state(f, n, particular);
    for (int i = 0; i <= n; i++)
        y->weights[i] = tidy_amplitude((amplitude){i < n ? f->mix[i + n * n] : 1, 0, 0});
    for (int j = 0; inverse && j < f->kept; j++) {
        amplitude multiple = {0};
        for (int r = 0; r < n; r++) {
            amplitude rest = state[r];
            add_amplitude(&rest, from_estimate((estimate){-particular[r].value, particular[r].error}));
            add_product(&multiple, rest, inverse[j + n * r]);
        }
        for (int i = 0; i < n; i++)
            add_product(&y->weights[i], multiple, (estimate){f->mix[i + n * j], 0});
    }
    return y;
}

static amplitude combine(const end_solution *y, const estimate *factors)
{
    amplitude sum = {0};
    for (int j = 0; j <= y->family.order; j++)
        add_product(&sum, y->weights[j], factors[j]);
    return tidy_amplitude(sum);
}

static bool cancels(void *solution, const estimate *factors)
{
    const amplitude sum = combine(solution, factors);
    return norm1(sum.mantissa) <= CANCELLED * sum.error;
}

static amplitude limit_of(const end_solution *y, int row)
{
    term_factors limits;
    local_limits(&y->family, row, limits);
    if (isnan(creal(y->family.closure->level)) || ray_wave_grows(y->eq, y->side) ||
        !local_each_divergent(&y->family, row, cancels, (void *)y))
        return (amplitude){NAN, 0, 0};
    return combine(y, limits);
}

/* t^power, which may be far below the range of a double. Its rounding grows with its logarithm. */
static amplitude power_of(double t, estimate power)
{
    const cplx logarithm = power.value * log(t);
    const double plain = pow(t, creal(power.value));
    const bool direct = isnormal(plain);
    const scaled z = direct ? scaled_from(plain * cexp(I * cimag(logarithm))) : scaled_exp(logarithm);
    const double error =
        power.error * fabs(log(t)) + DBL_EPSILON * (1 + (direct ? fabs(cimag(logarithm)) : norm1(logarithm)));
    return (amplitude){z.mantissa, error * norm1(z.mantissa), z.exponent};
}

static amplitude sum_at(const formal_solution *y, double t)
{
    const log_series *s = &y->series;
    if (s->count == 0)
        return (amplitude){0};
    const double lowest = s->terms->power, logarithm = log(t);
    estimate sum = {0, y->tail * t};
    for (const monomial *m = s->terms + s->count; m-- > s->terms;) {
        const double size = exp((m->power - lowest) * logarithm) * (m->logs ? pow(logarithm, m->logs) : 1);
        sum = (estimate){sum.value + size * m->factor,
                         sum.error + fabs(size) * (m->error + DBL_EPSILON * norm1(m->factor))};
    }
    return amplitude_product(power_of(t, (estimate){y->exponent.value + lowest, y->exponent.error}),
                             from_estimate(sum));
}

amplitude end_solution_at(const end_solution *y, int row, double along)
{
    const local_family *f = &y->family;
    const approach *to = &f->closure->to;
    const double end = equation_domain_end(y->eq, y->side);
    if (along == end)
        return limit_of(y, row);
    const double distance = outward_of(y->eq, 1) * (to->infinite ? along : along - end);
    const double t = to->infinite ? to->unit / distance : distance / to->unit;
    amplitude sum = {0};
    for (int j = 0; f->series && j <= f->slow; j++) {
        const amplitude weight = y->weights[j < f->slow ? j : f->order];
        const formal_solution *series = family_series(f, j < f->slow ? j : f->order, row);
        formal_solution derivatives[2];
        if (weight.mantissa == 0 && weight.error == 0)
            continue;
        for (int r = 0; r < derivative_of_row(f, row); series = &derivatives[r++ % 2])
            formal_differentiate(series, to, r, &derivatives[r % 2]);
        add_amplitude(&sum, amplitude_product(tidy_amplitude(weight), tidy_amplitude(sum_at(series, t))));
    }
    for (int r = 0; r < derivative_of_row(f, row); r++)
        sum = amplitude_times(tidy_amplitude(sum), quotient(scaled_from(1), scaled_from(distance)),
                              DBL_EPSILON);
    return tidy_amplitude(sum);
}

/* Of the largest factor. */
static double size_of(const formal_solution *y)
{
    double size = DBL_MIN;
    for (int k = 0; k < y->series.count; k++)
        size = larger(size, norm1(y->series.terms[k].factor));
    return size;
}

static estimate integrate_pair(const formal_solution *a, const formal_solution *b, const log_series *f,
                               const approach *to)
{
    log_series own, conjugate, pair, whole;
    if (a->series.count == 0 || b->series.count == 0)
        return (estimate){0, 0};
    log_series_copy(&own, &a->series);
    log_series_copy(&conjugate, &b->series);
    for (int k = 0; k < conjugate.count; k++)
        conjugate.terms[k].factor = conj(conjugate.terms[k].factor);
    own.order = conjugate.order =
        INFINITY; /* what they lack is in their tails, and takes no term from the other */
    log_series_multiply(&own, &conjugate, &pair);
    log_series_multiply(&pair, f, &whole);
    estimate sum;
    if (!log_series_integrate(&whole, a->exponent.value + conj(b->exponent.value) + (to->infinite ? -1 : 1),
                              &sum.value, &sum.error))
        return (estimate){INFINITY, INFINITY};
    sum.error += (a->tail / size_of(a) + b->tail / size_of(b)) * norm1(sum.value);
    return (estimate){fabs(to->unit) * sum.value, fabs(to->unit) * sum.error};
}

bool end_solutions_integrate(workspace *work, const end_solution *a, const end_solution *b, size_t integrand,
                             estimate *out)
{
    const closure *c = a->family.closure;
    const asymptotic *all = &c->registers[c->program->results[integrand_root(a->eq->model, integrand)]];
    const log_series *f = asymptotic_series(all);
    *out = (estimate){all->known && !f ? INFINITY : 0, 0};
    if (!all->known)
        return END_FAULT(work, a->eq, a->side, FAULT_SINGULAR_COEFFICIENT,
                         "A weight or an element has no series in powers and logarithms of the distance from "
                         "%.15g, so it cannot be integrated there.",
                         end_x(a->eq, a->side));
    for (int i = 0; f && i < a->family.slow; i++)
        for (int j = 0; j < b->family.slow; j++) {
            const amplitude other = tidy_amplitude(b->weights[j]);
            const cplx weight = plain(
                product(amplitude_value(a->weights[i]), (scaled){conj(other.mantissa), other.exponent}));
            if (a->weights[i].mantissa == 0 || other.mantissa == 0)
                continue;
            for (int k = 0; k < unknown_count(a->eq); k++) {
                const estimate part =
                    integrate_pair(unknown_series(a, i, k), unknown_series(b, j, k), f, &c->to);
                *out = (estimate){is_finite(part.value) ? out->value + weight * part.value : INFINITY,
                                  out->error + norm1(weight) * part.error};
            }
            if (!workspace_spend(work, 5 * unknown_count(a->eq)))
                return false;
        }
    return workspace_spend(work, 10);
}

static cplx system_leading(const end_solution *y, bool *settles)
{
    const local_family *f = &y->family;
    monomial best = {.power = INFINITY};
    *settles = false;
    for (int k = 0; k < unknown_count(y->eq); k++)
        for (int j = 0; j < f->slow && unknown_of(y->eq, k).order > 0; j++) {
            const formal_solution *own = unknown_series(y, j, k);
            if (own->series.count == 0 || y->weights[j].mantissa == 0)
                continue;
            const cplx power = own->exponent.value + own->series.terms->power;
            monomial first = {creal(power), own->series.terms->logs, 0, 0};
            term_factors factors;
            if (monomial_compare(&first, &best) >= 0)
                continue;
            family_factors(f, unknown_of(y->eq, k).first, power, first.logs, factors);
            if (cancels((void *)y, factors))
                continue;
            first.factor = combine(y, factors).mantissa;
            best = first;
            *settles = cimag(power) == 0;
        }
    return best.logs % 2 ? -best.factor : best.factor;
}

cplx end_solution_leading(const end_solution *y, bool *settles)
{
    if (y->eq->system)
        return system_leading(y, settles);
    for (int j = 0; j < y->family.slow; j++) {
        const amplitude weight = y->weights[j];
        if (norm1(weight.mantissa) <= CANCELLED * weight.error)
            continue;
        const formal_solution *series = &y->family.series[j];
        *settles = cimag(series->exponent.value) == 0;
        return series->series.terms->logs % 2 ? -weight.mantissa : weight.mantissa;
    }
    *settles = false;
    return 0;
}
