/* The null space of the matching system gives the functions. They are then separated, checked against the
 * equation and its conditions, made orthonormal, and given their sign. */
#include "solver/tasks/eigen/functions/basis.h"

#include "solver/base/sums.h"
#include "solver/boundary/boundary.h"
#include "solver/chain/samples.h"
#include "solver/tasks/eigen/common/trial.h"
#include "solver/tasks/eigen/common/units.h"
#include "solver/tasks/eigen/functions/overlap.h"

/* For the sign, an entry of the state is passed over if it is NEGLIGIBLE beside the largest. So is one within
 * ERROR_MARGIN times its error, unless it reaches the largest over ALWAYS_COUNTS. All are safety factors. */
static const double NEGLIGIBLE = 1e-8, ERROR_MARGIN = 4, ALWAYS_COUNTS = 10;

/* A function of a system stands clear of its error at a place where it is this many times as large. So
 * the entries that are much alike there all count, and chance does not choose between them. */
static const double CLEAR_RATIO = 1e3;

/* Empirical limits for a genuine function. Taking the others out of it may cost MOST_BITS_LOST bits of its
 * peak, and must leave LEAST_SQUARE of its squared norm. With a peak of 1, its jumps and its residuals in the
 * conditions may add up to MOST_MISFIT. */
static const double MOST_BITS_LOST = 30, LEAST_SQUARE = 1e-10, MOST_MISFIT = 1e-3;

/* The places where the state is at hand are the starts of the panels, and the end of the chain. */
typedef struct {
    workspace *work;
    eigenbasis *basis;
    const chain *chain;
    const double *units;
} refiner;

static const double *units_at(const refiner *f, size_t place)
{
    return f->units + place * f->chain->order;
}

/* The null space is found by how the matching system magnifies its own errors. A rigid motion has derivatives
 * that are exactly 0 and would never show, so each entry of a mode gets the rounding of the largest. */
static bool spread_rounding(const refiner *f)
{
    const int n = f->chain->order, shown = shown_order(f->chain->equation);
    for (size_t k = 0; k < f->chain->count; k++) {
        const panel *p = &f->chain->panels[k];
        const double *at_from = units_at(f, k), *at_to = units_at(f, k + 1);
        for (int j = 0; j < n && p->kind != PANEL_JUMP; j++) {
            double size = 0;
            for (int r = 0; r < shown; r++)
                size = larger(size, smaller(norm1(p->left[r + n * j]), norm1(p->right[r + n * j])) /
                                        smaller(at_from[r], at_to[r]));
            for (int r = 0; r < shown; r++)
                p->state_error[r + n * j] =
                    larger(p->state_error[r + n * j], DBL_EPSILON * size * smaller(at_from[r], at_to[r]));
        }
        if (!workspace_spend(f->work, 0.01 * n * n))
            return false;
    }
    return true;
}

/* The state of function j at a place, as the panel `before` it or the one after has it, over its units and
 * over 2^(the returned number). */
static double state_at(const refiner *f, int j, size_t place, bool before, cplx *state)
{
    const int n = f->chain->order;
    before |= place == f->chain->count;
    const double exponent = state_at_end(f->chain, &f->basis->functions[j], place - before, before, state);
    for (int r = 0; r < n; r++)
        state[r] /= units_at(f, place)[r];
    f->work->credit -= 0.002 * n * n;
    return exponent;
}

/* Function j becomes `own` times itself plus `share` times function `other`. */
static bool combine(const refiner *f, int j, scaled own, int other, scaled share)
{
    const trajectory *t = &f->basis->functions[j], *source = &f->basis->functions[other];
    const size_t count = f->chain->count * (size_t)f->chain->order;
    for (size_t i = 0; i < 2 * count; i++) {
        amplitude *entry = i < count ? &t->at_from[i] : &t->at_to[i - count];
        amplitude sum = amplitude_times(*entry, own, 0);
        if (share.mantissa != 0)
            add_amplitude(
                &sum, amplitude_times(i < count ? source->at_from[i] : source->at_to[i - count], share, 0));
        *entry = tidy_amplitude(sum);
    }
    return workspace_spend(f->work, 0.03 * (double)count);
}

static bool rescale(const refiner *f, int j, scaled factor)
{
    return combine(f, j, factor, j, scaled_from(0));
}

typedef struct {
    size_t place;
    int row;
    double log2_size;
} site;

static scaled value_at(const refiner *f, int j, site s)
{
    cplx state[MAX_STATES];
    const double exponent = state_at(f, j, s.place, false, state);
    return scaled_make(state[s.row], exponent);
}

static bool largest_site(const refiner *f, int j, site *best)
{
    *best = (site){.log2_size = -INFINITY};
    for (size_t k = 0; k <= f->chain->count; k++) {
        cplx state[MAX_STATES];
        const double exponent = state_at(f, j, k, false, state);
        for (int r = 0; r < shown_order(f->chain->equation); r++) {
            const double size = rough_log2(norm1(state[r]), exponent);
            *best = size > best->log2_size ? (site){k, r, size} : *best;
        }
        if (!workspace_spend(f->work, 0.1 * f->chain->order))
            return false;
    }
    return true;
}

/* Makes each function 1 where it is largest, and the others 0 there. The conjugates of such functions
 * have the same property, so for a real problem they are real. If little but rounding is left of one, it
 * was a mixture of the others. */
static bool localise(const refiner *f)
{
    site *peaks = workspace_take(f->work, (size_t)f->basis->count, sizeof *peaks);
    for (int j = 0; j < f->basis->count; j++)
        if (!peaks || !largest_site(f, j, &peaks[j]))
            return false;
    for (int j = 0; j < f->basis->count; j++) {
        site pivot = peaks[j];
        if ((j > 0 && !largest_site(f, j, &pivot)) ||
            !rescale(f, j, scaled_divide(scaled_from(1), value_at(f, j, pivot))))
            return false;
        f->basis->genuine &= pivot.log2_size > peaks[j].log2_size - MOST_BITS_LOST;
        for (int other = 0; other < f->basis->count; other++)
            if (other != j &&
                !combine(f, other, scaled_from(1), j, scaled_times(value_at(f, other, pivot), -1)))
                return false;
    }
    return true;
}

/* Adds how far the localised function j is from meeting a condition. */
static bool add_residual(const refiner *f, int j, const condition *row, double *misfit)
{
    cplx sum = 0;
    double size = 0;
    for (size_t k = 0; k < row->term_count; k++) {
        const condition_term *term = &row->terms[k];
        double re, im, exponent, error;
        if (!chain_sample(f->work, f->chain, &f->basis->functions[j], term->derivative, &term->along, 1,
                          (sample_row){&re, &im, &exponent, &error}))
            return false;
        const size_t place = chain_find(f->chain, term->along);
        sum += term->weight * times_power_of_two(CMPLX(re, im), exponent);
        size += cabs(term->weight) *
                larger(units_at(f, place)[term->derivative], units_at(f, place + 1)[term->derivative]);
    }
    *misfit += cabs(sum) / size;
    return true;
}

/* A multiple eigenvalue of a problem that is not self-adjoint may have fewer eigenfunctions than its
 * multiplicity. Then one of the candidates breaks off between two panels, or misses a condition. */
static bool check_genuine(const refiner *f, const condition *conditions)
{
    const int n = f->chain->order;
    double misfit = 0;
    for (int j = 0; j < f->basis->count; j++) {
        for (size_t k = 1; k < f->chain->count; k++) {
            cplx before[MAX_STATES], after[MAX_STATES];
            const double exponents[2] = {state_at(f, j, k, true, before), state_at(f, j, k, false, after)};
            for (int r = 0; r < n; r++)
                misfit += norm1(times_power_of_two(before[r], exponents[0]) -
                                times_power_of_two(after[r], exponents[1]));
            if (!workspace_spend(f->work, 0.2 * n))
                return false;
        }
        for (int i = 0; i < n; i++)
            if (!add_residual(f, j, &conditions[i], &misfit))
                return false;
    }
    f->basis->genuine &= misfit < MOST_MISFIT;
    return true;
}

/* A weight may change sign, so long as the integral is positive by more than its error. */
static bool check_weighted_square(const refiner *f, const overlap *gram, double square)
{
    if (!(square > LEAST_SQUARE * gram->size + gram->error))
        return fault_set(&f->work->fault, FAULT_INVALID, &f->chain->equation->problem->eigen.weight.where,
                         "The integral of the weight times |y|^2 is not positive for an eigenfunction, so it "
                         "cannot be made 1. Change the weight's sign, or leave `weight` out and ask for its "
                         "integrals in `elements`.");
    const double error = (gram->error + DBL_EPSILON * gram->size) / square;
    f->basis->norm_error = larger(f->basis->norm_error, error);
    return true;
}

/* Gram and Schmidt's method, with the integrals updated as the functions change. */
static bool orthonormalise(const refiner *f)
{
    const int m = f->basis->count;
    const problem *p = f->chain->equation->problem;
    const solution_set set = eigenbasis_solutions(f->basis);
    overlap gram;
    if (!overlap_integrate(f->work, &set, &set, INTEGRAND_WEIGHT, &gram))
        return false;
    f->basis->unbounded = gram.diverges;
    if (gram.diverges)
        return true;
    if (!p->eigen.weight.given)
        f->basis->norm_error = gram.error > 0 ? gram.error / creal(gram.integrals[0]) : 0;
    cplx *overlaps = gram.integrals;
    double *squares = workspace_take(f->work, (size_t)m, sizeof *squares);
    if (!squares)
        return false;
    for (int j = 0; j < m; j++)
        squares[j] = creal(overlaps[j + m * j]);
    for (int j = 0; j < m; j++) {
        const double square = creal(overlaps[j + m * j]);
        if (p->eigen.weight.given && !check_weighted_square(f, &gram, square))
            return false;
        if (!(square > LEAST_SQUARE * squares[j] && isfinite(square))) {
            f->basis->genuine = false;
            return m > 1 || refuse_normalising(f->work, p, "its square has no finite integral");
        }
        for (int later = j + 1; later < m; later++) {
            const cplx share = overlaps[later + m * j] / square;
            for (int k = j + 1; k < m; k++)
                overlaps[later + m * k] -= share * overlaps[j + m * k];
            if (!combine(f, later, scaled_from(1), j, scaled_from(-share)))
                return false;
        }
        if (!rescale(f, j, scaled_from(1 / sqrt(square))))
            return false;
    }
    return true;
}

/* The error of an entry of the state at the start of a panel, in the units of state_at. */
static double error_at(const refiner *f, int j, size_t place, int row, double exponent)
{
    const int n = f->chain->order;
    double error = 0;
    for (int mode = 0; mode < n; mode++) {
        const amplitude a = f->basis->functions[j].at_from[place * n + mode];
        error += norm1(f->chain->panels[place].left[row + n * mode]) * a.error * exp2(a.exponent - exponent);
    }
    return error / units_at(f, place)[row];
}

/* Deep in a wall, all that is left of a function of a system may be the rounding that it has lent to a
 * channel which decays more slowly. This finds the first place where it stands clear of that, or else 0. */
static bool find_clear_place(const refiner *f, int j, size_t *place)
{
    const int n = f->chain->order;
    for (*place = 0; *place < f->chain->count; ++*place) {
        cplx state[MAX_STATES];
        const double exponent = state_at(f, j, *place, false, state);
        double top = 0, error = 0;
        for (int r = 0; r < shown_order(f->chain->equation); r++) {
            top = larger(top, cabs(state[r]));
            error = larger(error, error_at(f, j, *place, r, exponent));
        }
        if (top > CLEAR_RATIO * error)
            return true;
        if (!workspace_spend(f->work, 0.02 * n * n))
            return false;
    }
    *place = 0;
    return true;
}

/* A real root of a system comes from a complex matrix, and so has some rounding for an imaginary part. */
static bool oscillates(const equation *eq, cplx root)
{
    return fabs(cimag(root)) > (eq->system ? NEGLIGIBLE * fabs(creal(root)) : 0);
}

/* Where solutions go as powers, the largest term decides. An exponential one has the phase that it has at the
 * closure only if it is real and does not oscillate. */
static bool fix_phase_at_open_start(const refiner *f, int j, bool real, bool *fixed)
{
    const equation *eq = f->chain->equation;
    if (what_lies_beyond(eq, 0) == BEYOND_SERIES) {
        const end_solution *y = chain_continue(f->work, f->chain, &f->basis->functions[j], 0);
        bool settles = false;
        const cplx leading = y ? end_solution_leading(y, &settles) : 0;
        f->basis->unphased |= !settles;
        *fixed = leading != 0;
        return y && (!*fixed || rescale(f, j,
                                        scaled_from(real ? copysign(1, creal(leading))
                                                         : conj(leading) / cabs(leading))));
    }
    outer_medium medium;
    if (!outer_medium_read(f->work, eq, 0, SHEET_PROPER, &medium))
        return false;
    f->basis->unphased |= !real || oscillates(eq, slowest_root(&medium, eq->order));
    return true;
}

/* A close neighbour mixes into a function, so an entry that should be 0 may be well above rounding. */
static bool fix_phase(const refiner *f, int j, bool real)
{
    const equation *eq = f->chain->equation;
    bool fixed = false;
    size_t place = 0;
    f->basis->functions[j].real = real;
    if (is_open(eq, 0) && !fix_phase_at_open_start(f, j, real, &fixed))
        return false;
    if (fixed)
        return true;
    if (eq->system && !find_clear_place(f, j, &place))
        return false;
    f->basis->unphased |= place > 0 && !real;
    cplx state[MAX_STATES];
    const double exponent = state_at(f, j, place, false, state);
    double top = 0;
    for (int r = 0; r < shown_order(eq); r++)
        top = larger(top, cabs(state[r]));
    for (int r = 0; r < shown_order(eq); r++) {
        const double size = cabs(state[r]),
                     margin = smaller(ERROR_MARGIN * error_at(f, j, place, r, exponent), top / ALWAYS_COUNTS);
        if (size > larger(NEGLIGIBLE * top, margin))
            return rescale(f, j, scaled_from(real ? copysign(1, creal(state[r])) : conj(state[r]) / size));
    }
    return true;
}

/* Functions that are not genuine are left unfinished, unless this is the last try. */
static bool find_at(workspace *work, const equation *eq, cplx at, int count, bool last_try, eigenbasis *out)
{
    trial t;
    trajectory *functions = workspace_take(work, (size_t)count, sizeof *functions);
    if (!functions || !trial_build(work, eq, at, NULL, true, &t))
        return false;
    *out = (eigenbasis){.chain = t.chain, .count = count, .functions = functions, .genuine = true};
    const refiner f = {work, out, t.chain, state_units(work, t.chain)};
    if (!f.units || !spread_rounding(&f))
        return false;
    if (!boundary_null_space(work, t.chain, t.conditions, count, functions) || !localise(&f) ||
        !check_genuine(&f, t.conditions))
        return false;
    if (!out->genuine && !last_try)
        return true;
    if (!orthonormalise(&f))
        return false;
    for (int j = 0; j < count; j++)
        if (!fix_phase(&f, j, t.real))
            return false;
    return true;
}

/* Right on a multiple eigenvalue, rounding can make the matching system far more singular for one function
 * than for the others, which are then lost beside it. A little way off, it treats them all alike. A single
 * function is best found right on its eigenvalue, unless the system is singular there to the last bit and its
 * null vector cancels. */
bool eigenbasis_find(workspace *work, const equation *eq, cplx at, double error, int count, eigenbasis *out)
{
    enum { TRIES = 3 };
    static const double MULTIPLE[TRIES] = {2, -4, 0}, SINGLE[TRIES] = {0, 2, -4}; /* in errors; empirical */
    const arena_mark mark = arena_here(&work->memory);
    for (; count > 0; count--)
        for (int i = 0; i < TRIES; i++) {
            if (!find_at(work, eq, at + (count > 1 ? MULTIPLE : SINGLE)[i] * error, count, false, out))
                return false;
            if (out->genuine)
                return true;
            arena_release(&work->memory, mark);
        }
    return find_at(work, eq, at, 1, true, out);
}
