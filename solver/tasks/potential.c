/* In y'' + a_1 y' + a_0 y = 0, the potential of the task `scatter` is -a_0. That of the task `eigen` is the
 * eigenvalue at which a_0 vanishes, provided that a_0 = u + v E or u + v E^2. Then u is a_0 at E = 0, and two
 * vast eigenvalues give v and the power with all their digits, in any units. One of ordinary size checks that
 * nothing else is there. */
#include "solver/tasks/potential.h"

#include "solver/equation/eigenvalue/undefined.h"

/* Above any eigenvalue, and with room for its square to be multiplied by a coefficient. */
static const double VAST = 0x1p200;

/* The share of its terms by which a_0 may miss that form. */
static const double MISFIT = 1e-9;

/* -a_0 of each unknown at each sample, with its noise; NaN where there is none. */
typedef struct {
    cplx *values;
    double *noise;
} profile;

typedef struct {
    workspace *work;
    const equation *eq;
    const sample_set *samples;
    size_t count; /* of the entries of a profile */
    quantity *field;
    double largest, error;
} reader;

static bool is_at_infinity(const equation *eq, double along)
{
    return (eq->ends[0].nature == INFINITE_END && along <= eq->from) ||
           (eq->ends[1].nature == INFINITE_END && along >= eq->to);
}

/* With NULL for the equation there is none at all. */
static bool read_profile(const reader *r, const equation *eq, profile *out)
{
    const size_t n = (size_t)r->eq->order, m = r->samples->count;
    out->values = workspace_take(r->work, r->count + n * (n + 1), sizeof *out->values);
    out->noise = workspace_take_zeros(r->work, r->count + n * (n + 1), sizeof *out->noise);
    if (!out->values || !out->noise)
        return false;
    cplx *matrix = out->values + r->count;
    double *noise = out->noise + r->count;
    for (size_t i = 0; i < m; i++) {
        const double along = r->samples->along[i];
        const bool finite = eq && !is_at_infinity(eq, along) &&
                            equation_matrix_at(eq, equation_piece_at(eq, along), along, matrix, noise);
        for (int k = 0; k < unknown_count(r->eq); k++) {
            const system_unknown u = unknown_of(r->eq, k);
            const size_t place = k * m + sample_index(r->samples, i), entry = u.first + 1 + n * u.first;
            out->values[place] = finite && u.order == 2 ? matrix[entry] : NAN;
            out->noise[place] = finite && u.order == 2 ? noise[entry] : 0;
        }
        if (!workspace_spend(r->work, 0.2 + 0.002 * (double)(n * n)))
            return false;
    }
    return true;
}

static bool read_at_eigenvalue(const reader *r, double eigenvalue, profile *out)
{
    const equation *eq = equation_rebind(r->work, r->eq, eigenvalue);
    return (eq || eigenvalue_forgiven(r->work)) && read_profile(r, eq, out);
}

static void put(reader *r, size_t i, cplx potential, double error)
{
    const bool exists = is_finite(potential);
    quantity_set(r->field, i, (scaled){exists ? potential + CMPLX(0, 0) : NAN, 0});
    r->largest = exists ? larger(r->largest, modulus(potential)) : r->largest;
    r->error = exists ? larger(r->error, error) : r->error;
}

static bool set_barriers(reader *r)
{
    profile only;
    if (!read_profile(r, r->eq, &only))
        return false;
    for (size_t i = 0; i < r->count; i++)
        put(r, i, only.values[i], only.noise[i] + DBL_EPSILON * norm1(only.values[i]));
    return true;
}

/* -a_0 = constant - weight E^power at one entry. */
typedef struct {
    cplx constant, weight;
    int power;
} dependence;

static dependence dependence_at(const profile *at, size_t i)
{
    const cplx constant = at[0].values[i], once = constant - at[1].values[i],
               twice = constant - at[2].values[i];
    const int power = modulus(twice) > 3 * modulus(once) ? 2 : 1;
    const bool fits = modulus(twice - 2 * power * once) <= MISFIT * modulus(twice);
    return (dependence){constant, fits ? once / pow(VAST, power) : NAN, power};
}

static cplx turning_value(dependence d)
{
    const cplx ratio = d.constant / d.weight;
    return d.power == 2 ? csqrt(ratio + CMPLX(0, 0)) : ratio; /* the sum turns -0 into 0, above the cut */
}

static bool set_turning_values(reader *r)
{
    profile at[3], check;
    for (int k = 0; k < 3; k++)
        if (!read_at_eigenvalue(r, k * VAST, &at[k]))
            return false;
    double typical = 0;
    for (size_t i = 0; i < r->count; i++) {
        const double size = modulus(turning_value(dependence_at(at, i)));
        typical = isfinite(size) ? larger(typical, size) : typical;
    }
    typical = M_LN2 * (typical > 0 ? typical : 1); /* an unremarkable share of it */
    if (!read_at_eigenvalue(r, typical, &check))
        return false;
    for (size_t i = 0; i < r->count; i++) {
        const dependence d = dependence_at(at, i);
        const cplx term = d.weight * pow(typical, d.power), turning = turning_value(d);
        const double allowed =
            MISFIT * (modulus(d.constant) + modulus(term)) + at[0].noise[i] + check.noise[i];
        const double weight_error = at[1].noise[i] / modulus(at[1].values[i]) + 2 * DBL_EPSILON;
        const double error = (at[0].noise[i] + weight_error * modulus(d.constant)) / modulus(d.weight);
        put(r, i, modulus(check.values[i] - d.constant + term) <= allowed ? turning : NAN,
            d.power == 2 ? smaller(error / modulus(turning), sqrt(error)) : error);
    }
    return true;
}

bool potential_sample(workspace *work, const equation *eq, const sample_set *samples, result *out)
{
    reader r = {work, eq, samples, unknown_count(eq) * samples->count, NULL, 0, 0};
    r.field = samples_new_quantity(work, eq, NULL, samples->count);
    if (!r.field || !(eq->problem->task == TASK_EIGEN ? set_turning_values(&r) : set_barriers(&r)))
        return false;
    for (size_t i = 0; i < r.count; i++)
        if (!isnan(r.field->re[i]))
            out->fields[OUT_SAMPLES_POTENTIAL] = r.field;
    if (r.largest > 0)
        result_book_error(out, OUT_SAMPLES_POTENTIAL, r.error / r.largest);
    return true;
}
