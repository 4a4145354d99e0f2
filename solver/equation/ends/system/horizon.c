#include "solver/equation/ends/system/horizon.h"

#include "solver/equation/ends/local.h"
#include "solver/equation/ends/system/estimates.h"
#include "solver/equation/values/mass.h"

/* Whether no solution has a term in this channel that is as large as its own two waves, but for those. */
static bool begins_with_own_waves(const local_family *f, int channel, const end_waves *w)
{
    const double last = larger(creal(w->exponents[0]), creal(w->exponents[1]));
    for (int j = 0; j < f->order; j++) {
        const formal_solution *y = family_series(f, j, 2 * channel);
        for (const monomial *m = y->series.terms; m < y->series.terms + y->series.count; m++) {
            const cplx power = y->exponent.value + m->power;
            const double margin = SAME_POWER * (1 + norm1(power));
            const bool own =
                smaller(norm1(power - w->exponents[0]), norm1(power - w->exponents[1])) <= margin;
            if (creal(power) <= last + margin && (!own || m->logs > 0))
                return false;
        }
    }
    return true;
}

/* A channel has a flux of its own only if each equation holds one second derivative. */
static bool find_masses_apart(workspace *work, const equation *eq, int side, bool *apart)
{
    const int k = unknown_count(eq);
    const double along = side ? eq->to : eq->from;
    cplx *mass = workspace_take(work, (size_t)k * k, sizeof *mass);
    double *noise = workspace_take(work, (size_t)k * k, sizeof *noise);
    if (!mass || !noise)
        return false;
    const bool finite = equation_mass_at(eq, equation_piece_at(eq, along), along, mass, noise);
    int count = 0;
    for (int m = 0; m < k * k && finite; m++)
        count += mass[m] != 0;
    *apart = count == k;
    return true;
}

/* The inverse of the states gives the multiples of the basic solutions, and their leading terms the rest. */
static bool read_amplitudes(const local_family *f, const end_waves *waves, estimate **amplitudes)
{
    const int n = f->order;
    estimate *inverse, *out = workspace_take_zeros(f->work, (size_t)n * n, sizeof *out);
    if (!out || !estimates_invert(f->work, n, f->states, false, &inverse))
        return false;
    for (int row = 0; row < n && inverse; row++) {
        term_factors leading;
        family_factors(f, row - row % 2, waves[row / 2].exponents[row % 2], 0, leading);
        for (int k = 0; k < n * n; k++)
            out[row + n * (k / n)] = plus_product(out[row + n * (k / n)], leading[k % n], inverse[k]);
    }
    *amplitudes = inverse ? out : NULL;
    return workspace_spend(f->work, 0.01 * n * n * n);
}

bool horizon_amplitudes(workspace *work, const equation *closed, int side, end_waves *waves,
                        estimate **amplitudes)
{
    const int count = unknown_count(closed);
    bool uncoupled = true;
    *amplitudes = NULL;
    for (int k = 0; k < count; k++)
        uncoupled &= waves[k].kind == HORIZON_WAVES && creal(waves[k].square.value) > 0;
    if (uncoupled && !find_masses_apart(work, closed, side, &uncoupled))
        return false;
    local_family f;
    if (uncoupled &&
        !local_family_read(work, closed, side, closed->ends[side].closure, SHEET_PROPER, NULL, true, &f))
        return false;
    for (int k = 0; k < count && uncoupled; k++)
        uncoupled = begins_with_own_waves(&f, k, &waves[k]);
    if (uncoupled && !read_amplitudes(&f, waves, amplitudes))
        return false;
    for (int k = 0; k < count && !*amplitudes; k++)
        waves[k].kind = waves[k].kind == HORIZON_WAVES ? NO_WAVES : waves[k].kind;
    return true;
}
