/* On a stretch that lies within one panel of each chain, both solutions are sums of waves. Their product with
 * the integrand is then a sum of terms F exp(Phi), for which levin.h has the rules. A stretch is halved until
 * every F is resolved. */
#include "solver/tasks/eigen/functions/overlap.h"

#include "solver/chain/samples.h"
#include "solver/tasks/eigen/functions/outside.h"

#include <stdio.h>
#include <string.h>

/* Against the integral so far: the tail that counts as resolved, and a term that is below rounding. */
static const double RESOLVED = 1e-12, NEGLIGIBLE = 1e-18;

/* Of the nodes' places and of a phase, each with a safety factor. */
static const double PLACE_ROUNDING = 30 * DBL_EPSILON, PHASE_ROUNDING = 4 * DBL_EPSILON;

/* Empirical. A stretch that is not resolved is halved, down to LEAST_SHARE of its panel or a relative
 * LEAST_WIDTH. The next is GROWTH times as wide, and may widen by LAST_STRETCH to leave no sliver. */
static const double LEAST_SHARE = 1e-7, LEAST_WIDTH = 1e3 * DBL_EPSILON, GROWTH = 1.5, LAST_STRETCH = 1.01;

/* The panels know nothing of an integrand, so its stretches go further: far enough for x^-0.9 at 0. */
static const double LEAST_SHARE_WITH_INTEGRAND = 1e-100;

/* Levin's rule rounds in proportion to the largest value of the integrand, even where the solutions have
 * decayed: x^2 over 300 e-folds costs three digits. Counting that so many times over, beside RESOLVED, halves
 * a stretch until about one is lost. Empirical. */
static const double LEVIN_ROUNDING = 32 * DBL_EPSILON;

/* A stretch below this share of its panel was narrowed by a singular point. If it alone leaves MOST_DOUBT of
 * the integral open, there is taken to be none: 1 / x at 0 leaves 3e-2, and 1 / sqrt|x - 1| leaves 1e-6. */
static const double NARROW_SHARE = 1e-6, MOST_DOUBT = 1e-3;

/* Beside a pole the integrand's noise may end the halving a little early, so a pole is looked for in any
 * stretch below this relative width. */
static const double POLE_WIDTH = 16e3 * DBL_EPSILON;

/* The outer media are followed until the product of two solutions has fallen by this many e-folds. That is
 * nearly the range of a double, so an integrand that grows more slowly is still finite there. */
static const double OUTER_DEPTH = 600;

/* What one stretch adds, besides its sums. */
typedef struct {
    double half_width;
    integrand_nodes nodes;
    double largest;     /* of the integrand */
    double size;        /* as in `overlap` */
    double tail;        /* the error that halving would reduce */
    double hidden;      /* the same, from features between the nodes */
    double imbalance;   /* `size`, had the integrand been largest where the solutions are; 0 for quadrature */
    double noise;       /* the error that the integrand's noise makes */
    double rounding;    /* the tail that the rounding of places and phases may make */
    double last_height; /* of the product's modulus, near the far end */
} stretch;

typedef struct {
    workspace *work;
    const problem *problem;
    size_t integrand;
    bool unweighted; /* a norm with the integrand 1. Only half its terms are worked out */
    waves *rows, *columns;
    overlap *total;

    const integrand_piece *piece;
    stretch stretch;
    cplx *sums;     /* of the stretch; if `unweighted`, the conjugate transpose has yet to be added */
    double *errors; /* of the stretch, for each column; if `unweighted`, of its diagonal entry */

    double worst_error; /* of the narrow stretches */
    cplx worst_x;

    rule_maker rules;
    waves room[2];
} integrator;

static bool refuse_at(const integrator *g, cplx x, const char *complaint, const char *advice)
{
    fault *f = &g->work->fault;
    char imaginary[32] = "";
    if (cimag(x) != 0)
        (void)snprintf(imaginary, sizeof imaginary, "%+.6gi", cimag(x));
    fault_set(f, FAULT_INVALID, &integrand_formula(g->problem, g->integrand)->where, "%s %.60s = %.6g%s. %s",
              complaint, g->problem->variable, creal(x), imaginary, advice);
    f->has_x = true;
    f->x = x;
    return false;
}

static bool refuse_singular(const integrator *g, cplx x)
{
    return refuse_at(g, x, "This formula is not integrable, or not finite, near",
                     "Smooth it there, or multiply it by a comparison that leaves the place out.");
}

static cplx weighted(const cplx *weights, const cplx *values)
{
    cplx sum = 0;
    for (int i = 0; i < NODES; i++)
        sum += weights[i] * values[i];
    return sum;
}

/* The largest amplitude of one wave in any solution, over the root of the integral so far. */
static double share_of(const integrator *g, const waves *w, int wave)
{
    double share = 0;
    for (int s = 0; s < w->set.count; s++) {
        const double so_far =
            g->unweighted ? creal(g->total->integrals[s + w->set.count * s]) : g->total->size;
        const double scale = 1 / sqrt(so_far + DBL_MIN);
        for (int u = 0; u < w->unknowns; u++)
            for (int i = 0; i < POINTS; i++)
                share = larger(share, scale * norm1(wave_amplitude(w, s, wave, u)[i]));
    }
    return share;
}

/* Whether the product of two waves is far below the integral so far, in every pair of solutions. */
static bool is_negligible(const integrator *g, int first, int second, const cplx *phase)
{
    double height = -INFINITY;
    for (int i = 0; i < POINTS; i++)
        height = larger(height, creal(phase[i]));
    const double share = share_of(g, g->columns, first) * share_of(g, g->rows, second);
    return share * exp(height) * g->stretch.half_width * g->stretch.largest <= NEGLIGIBLE;
}

/* Wave `first` of a column's solution times the conjugate of wave `second` of a row's, at the nodes and
 * summed over the unknowns. */
static void multiply_amplitudes(const integrator *g, int column, int first, int row, int second,
                                cplx *product)
{
    memset(product, 0, NODES * sizeof *product);
    for (int u = 0; u < g->columns->unknowns; u++) {
        const cplx *own = wave_amplitude(g->columns, column, first, u),
                   *partner = wave_amplitude(g->rows, row, second, u);
        for (int i = 0; i < NODES; i++)
            product[i] += own[i] * conj(partner[i]);
    }
}

/* The terms of wave `first` in a column's solution and wave `second` in a row's. */
static void add_terms(integrator *g, int first, int second)
{
    const int m = g->columns->set.count;
    cplx phase[POINTS];
    for (int i = 0; i < POINTS; i++)
        phase[i] = g->columns->phases[first][i] + conj(g->rows->phases[second][i]);
    if (is_negligible(g, first, second, phase))
        return;
    rule r;
    rule_make(&g->rules, g->stretch.half_width, phase, &r);
    for (int k = 0; k < FUNCTIONALS && !g->unweighted; k++)
        for (int i = 0; i < NODES; i++)
            r.weights[k][i] *= g->stretch.nodes.values[i];
    const double share = g->unweighted && first == second ? 0.5 : 1;
    for (int a = 0; a < m; a++)
        for (int b = 0; b < g->rows->set.count; b++) {
            cplx product[NODES];
            multiply_amplitudes(g, a, first, b, second, product);
            g->sums[a + m * b] += share * weighted(r.weights[INTEGRAL], product);
            if (a == b || !g->unweighted)
                g->errors[a] += norm1(weighted(r.weights[LAST_EVEN], product)) +
                                norm1(weighted(r.weights[LAST_ODD], product));
        }
}

/* Samples the integrand, and measures all that needs only the envelopes of the solutions. */
static void measure_stretch(integrator *g, double from, double to)
{
    stretch *s = &g->stretch;
    const double phase = waves_longest_phase(g->rows) + waves_longest_phase(g->columns);
    waves_merge(g->columns);
    if (g->rows != g->columns)
        waves_merge(g->rows);
    integrand_sample(g->piece, from, to, &s->nodes);
    double peak = 0, joint_peak = 0;
    s->largest = s->size = s->noise = 0;
    for (int i = 0; i < POINTS; i++) {
        const double product = waves_envelope(g->rows, i) * waves_envelope(g->columns, i);
        peak = larger(peak, product);
        if (i >= NODES)
            continue;
        const double weight = s->half_width * g->work->tables->weight[i],
                     height = modulus(s->nodes.values[i]);
        s->largest = larger(s->largest, height);
        joint_peak = larger(joint_peak, product * height);
        s->size += weight * product * height;
        s->noise += weight * product * s->nodes.noise[i];
        s->last_height = i == node_index(NODES - 1) ? product * height : s->last_height;
    }
    const bool merged = waves_longest_phase(g->rows) + waves_longest_phase(g->columns) == 0;
    s->imbalance = !merged && joint_peak > 0 ? s->size / joint_peak * peak * s->largest : 0;
    /* Where the solutions have underflowed, the integrand may overflow and do no harm. */
    s->hidden = peak == 0 ? 0 : s->nodes.undefined ? INFINITY : s->nodes.hidden * peak * (to - from);
    s->rounding =
        s->size * (PLACE_ROUNDING * (fabs(from) + fabs(to)) / s->half_width + PHASE_ROUNDING * phase);
}

static bool sum_stretch(integrator *g, double from, double to)
{
    const size_t m = (size_t)g->columns->set.count;
    const double cost = 20 + 0.1 * (double)m * g->rows->set.count * g->rows->unknowns;
    g->stretch.half_width = (to - from) / 2;
    g->stretch.largest = 1;
    if (!waves_read(g->work, g->columns, from, to) ||
        (g->rows != g->columns && !waves_read(g->work, g->rows, from, to)))
        return false;
    if (!g->unweighted)
        measure_stretch(g, from, to);
    memset(g->sums, 0, m * g->rows->set.count * sizeof *g->sums);
    memset(g->errors, 0, m * sizeof *g->errors);
    for (int first = 0; first < g->columns->count; first++)
        for (int second = g->unweighted ? first : 0; second < g->rows->count; second++) {
            add_terms(g, first, second);
            if (!workspace_spend(g->work, cost))
                return false;
        }
    g->stretch.tail = 0;
    for (size_t a = 0; a < m; a++)
        g->stretch.tail = isnan(g->errors[a]) ? INFINITY : larger(g->stretch.tail, g->errors[a]);
    return true;
}

/* `expected` is a rough size of what is still to come. Without it a stretch that starts on a singular point
 * would be judged against itself alone, and look the same however narrow. */
static bool is_resolved(const integrator *g, double from, double to, double expected)
{
    const stretch *s = &g->stretch;
    if (!g->unweighted) {
        const double allowed = RESOLVED * (g->total->size + s->size + expected) + s->noise + s->rounding;
        return isfinite(allowed) &&
               s->tail + s->hidden + LEVIN_ROUNDING * s->imbalance <= allowed + DBL_MIN / DBL_EPSILON;
    }
    /* In a thin layer far from 0, the nodes' own places are rounded. */
    const double allowed = RESOLVED + PLACE_ROUNDING * (fabs(from) + fabs(to)) / s->half_width;
    const int m = g->columns->set.count;
    bool resolved = true;
    for (int a = 0; a < m; a++) {
        const double square = fabs(creal(g->total->integrals[a + m * a] + 2 * g->sums[a + m * a]));
        resolved &= !(g->errors[a] > allowed * square + DBL_MIN); /* halving will not mend a NaN */
    }
    return resolved;
}

/* At an end of the chain a pole is left to the integral to judge, since the solutions may vanish there. */
static bool is_at_inner_pole(const integrator *g, double from, double to)
{
    const equation *eq = g->columns->set.chain->equation;
    const double reach = POLE_REACH * (to - from);
    const bool inner = g->columns->outer ? from - reach > g->columns->outer->start
                                         : from - reach > eq->from && to + reach < eq->to;
    return inner && integrand_has_pole(g->piece, from + (to - from) / 2, to - from);
}

/* Books the size and error of a stretch that is kept. Of one that is not resolved, nothing is certain. */
static bool book_stretch(integrator *g, double from, double to, double whole, bool resolved)
{
    const stretch *s = &g->stretch;
    const double error = s->tail + LIKELY_NOISE_SHARE * s->noise + (resolved ? s->hidden : s->size);
    const bool narrow = to - from < NARROW_SHARE * whole || !resolved;
    const cplx x = integrand_x(g->piece, fabs(from) < DBL_EPSILON * whole ? 0 : from + s->half_width);
    if (!isfinite(error) || (!resolved && s->nodes.undefined > HALF) ||
        ((!resolved || to - from < POLE_WIDTH * fabs(from)) && is_at_inner_pole(g, from, to)))
        return refuse_singular(g, x);
    if (g->integrand == INTEGRAND_WEIGHT && !s->nodes.real)
        return refuse_at(g, x, "The weight must be real, but is complex near",
                         "Take its real part, or ask for a complex integral in `elements`.");
    if (narrow && error > g->worst_error) {
        g->worst_error = error;
        g->worst_x = x;
    }
    double size = s->size; /* the nodes may miss a steep decay, which the sums do not */
    for (int k = 0; k < g->rows->set.count * g->columns->set.count; k++)
        size = larger(size, modulus(g->sums[k]));
    g->total->size += size;
    g->total->error += error;
    g->total->real &= s->nodes.real;
    return true;
}

static void add_sums(const integrator *g)
{
    const int m = g->columns->set.count;
    for (int a = 0; a < m; a++)
        for (int b = 0; b < g->rows->set.count; b++)
            g->total->integrals[a + m * b] +=
                g->unweighted ? g->sums[a + m * b] + conj(g->sums[b + m * a]) : g->sums[a + m * b];
}

/* Over places at which the waves and the integrand's piece stay the same. */
static bool integrate_between(integrator *g, double start, double end)
{
    const double whole = end - start;
    const double least = (g->unweighted ? LEAST_SHARE : LEAST_SHARE_WITH_INTEGRAND) * whole;
    double expected = 0;
    for (double from = start, width = whole; from < end;) {
        const double to = from + LAST_STRETCH * width < end ? from + width : end;
        if (!sum_stretch(g, from, to))
            return false;
        const bool resolved = is_resolved(g, from, to, expected);
        if (!resolved && width > least && width > LEAST_WIDTH * fabs(from)) {
            if (!g->unweighted && from == start && to == end && isfinite(g->stretch.size))
                expected = g->stretch.size;
            width = (to - from) / 2;
            continue;
        }
        if (!g->unweighted && !book_stretch(g, from, to, whole, resolved))
            return false;
        /* The panels resolve the state, but not the formula of an eliminated unknown. */
        if (g->unweighted && !resolved && g->columns->set.chain->equation->system)
            g->total->error += g->stretch.tail;
        add_sums(g);
        width *= GROWTH;
        from = to;
    }
    return true;
}

/* An integrand's singular point is most often at 0, and costs least on the end of a stretch. */
static bool integrate_piece(integrator *g, const integrand_piece *f, double from, double to)
{
    g->piece = f;
    const double middle = !g->unweighted && from < 0 && to > 0 ? 0 : to;
    return integrate_between(g, from, middle) && integrate_between(g, middle, to);
}

/* One panel of the columns' chain, in the parts into which the rows' chain divides it. */
static bool integrate_panel(integrator *g, size_t index)
{
    const chain *c = g->columns->set.chain, *other = g->rows->set.chain;
    const panel *p = &c->panels[index];
    const integrand_piece f = integrand_on(c->equation, p->piece, g->integrand);
    g->columns->panel = index;
    for (double from = p->from; from < p->to;) {
        g->rows->panel = other == c ? index : chain_find(other, from);
        const double next = other->panels[g->rows->panel].to, to = next > from ? smaller(next, p->to) : p->to;
        if (!integrate_piece(g, &f, from, to))
            return false;
        from = to;
    }
    return true;
}

/* The closed form, for the integrand 1. */
static bool add_exponentials(const integrator *g, const outer_waves *outer)
{
    const int m = g->columns->set.count;
    for (int i = 0; i < outer->count; i++)
        for (int j = 0; j < outer->count; j++) {
            const cplx length = -1 / (outer->rates[i] + conj(outer->rates[j]));
            for (int k = 0; k < m * m; k++)
                for (int u = 0; u < outer->unknowns; u++)
                    g->total->integrals[k] += length * outer_amplitudes(outer, k % m, i)[u] *
                                              conj(outer_amplitudes(outer, k / m, j)[u]);
            if (!workspace_spend(g->work, 0.01 * m * m * outer->unknowns))
                return false;
        }
    return true;
}

/* The integrand as its formula goes on outside, against the waves of the uniform medium. */
static bool integrate_medium(integrator *g, int side)
{
    const double length = OUTER_DEPTH / (g->rows->outer->decay + g->columns->outer->decay);
    if (!(length > 0 && isfinite(length)))
        return refuse_normalising(g->work, g->problem, "it does not decay outside the domain");
    const integrand_piece *f =
        integrand_beyond(g->work, g->columns->set.chain->equation, g->integrand, side, length);
    if (!f)
        return false;
    const cplx end = integrand_x(f, f->piece->from);
    for (; f; f = f->next)
        if (!integrate_piece(g, f, f->piece->from, f->piece->to))
            return false;
    const double left_out = g->stretch.last_height * length;
    g->total->error += left_out;
    return left_out <= MOST_DOUBT * g->total->size ||
           refuse_at(g, end,
                     "This formula is not integrable: it grows as fast as the eigenfunctions decay beyond",
                     "Multiply it by a comparison that ends it.");
}

/* A norm may diverge, and a matrix element may not. */
static bool note_divergence(const integrator *g, int side)
{
    g->total->diverges = true;
    return g->integrand == INTEGRAND_WEIGHT ||
           fault_set(
               &g->work->fault, FAULT_INVALID, &integrand_formula(g->problem, g->integrand)->where,
               "This formula is not integrable against the eigenfunctions towards the %s of the domain. "
               "Multiply it by a comparison that ends it, or leave it out.",
               side ? "end" : "start");
}

static bool integrate_series(integrator *g, int side)
{
    const solution_set *rows = &g->rows->set, *columns = &g->columns->set;
    for (int k = 0; k < rows->count * columns->count; k++) {
        const arena_mark mark = arena_here(&g->work->memory);
        const end_solution *row =
            chain_continue(g->work, rows->chain, &rows->solutions[k / columns->count], side);
        const end_solution *column =
            row ? chain_continue(g->work, columns->chain, &columns->solutions[k % columns->count], side)
                : NULL;
        estimate part;
        if (!column || !end_solutions_integrate(g->work, column, row, g->integrand, &part))
            return false;
        arena_release(&g->work->memory, mark);
        if (!is_finite(part.value))
            return note_divergence(g, side);
        g->total->integrals[k] += part.value;
        g->total->size += g->unweighted ? 0 : modulus(part.value);
        g->total->error += g->unweighted ? 0 : part.error;
    }
    return true;
}

/* What the closure leaves out is taken as the height there, over its distance from the peak. That is nothing
 * if the solutions have decayed, but the polynomials of Hermite have not. */
static bool leave_wall(integrator *g, int side)
{
    const chain *c = g->columns->set.chain;
    const panel *p = &c->panels[side ? c->count - 1 : 0];
    const integrand_piece f = integrand_on(c->equation, p->piece, g->integrand);
    const double end = side ? p->to : p->from, inner = end + (side ? -1e-3 : 1e-3) * (p->to - p->from);
    double height = 1, whole = g->total->size;
    integrand_sample(&f, smaller(end, inner), larger(end, inner), &g->stretch.nodes);
    for (int k = 0; k < 2; k++) {
        const solution_set *set = k ? &g->rows->set : &g->columns->set;
        double largest = 0;
        for (int j = 0; j < set->count; j++) {
            cplx state[MAX_STATES];
            const double exponent =
                state_at_end(set->chain, &set->solutions[j], side ? set->chain->count - 1 : 0, side, state);
            for (int u = 0; u < unknown_count(c->equation); u++)
                if (unknown_of(c->equation, u).order > 0)
                    largest = larger(largest, modulus(times_power_of_two(
                                                  state[unknown_of(c->equation, u).first], exponent)));
            whole = larger(whole, g->unweighted ? creal(g->total->integrals[j + set->count * j]) : 0);
        }
        height *= largest;
    }
    const bool infinite = c->equation->ends[side].nature == INFINITE_END;
    const double length =
        infinite ? c->equation->to - c->equation->from : fabs(end - equation_domain_end(c->equation, side));
    const double left_out = height * modulus(g->stretch.nodes.values[0]) * length;
    g->total->error += left_out;
    return left_out <= MOST_DOUBT * whole || note_divergence(g, side);
}

/* Adds all that lies beyond the start (side 0) or the end (side 1) of the chains. */
static bool integrate_outside(integrator *g, int side)
{
    const beyond_end beyond = what_lies_beyond(g->columns->set.chain->equation, side);
    if (beyond != BEYOND_MEDIUM)
        return beyond == BEYOND_SERIES ? integrate_series(g, side)
                                       : beyond != BEYOND_WALL || leave_wall(g, side);
    g->columns->outer = outer_waves_find(g->work, &g->columns->set, side);
    if (g->columns->outer && g->rows != g->columns)
        g->rows->outer = outer_waves_find(g->work, &g->rows->set, side);
    if (!g->columns->outer || !g->rows->outer)
        return false;
    return g->unweighted ? add_exponentials(g, g->columns->outer) : integrate_medium(g, side);
}

/* The panel where the first solution peaks goes first, so that negligible ones are known as such. */
static size_t peak_panel(const chain *c, const trajectory *t)
{
    size_t peak = 0;
    double top = -INFINITY;
    for (size_t i = 0; i < c->count * (size_t)c->order; i++) {
        const double size = logb(norm1(t->at_from[i].mantissa)) + t->at_from[i].exponent;
        peak = size > top ? i / (size_t)c->order : peak;
        top = larger(size, top);
    }
    return peak;
}

static integrator *integrator_new(workspace *work, const solution_set *rows, const solution_set *columns,
                                  size_t integrand, overlap *total)
{
    integrator *g = workspace_take(work, 1, sizeof *g);
    if (!g)
        return NULL;
    memset(g, 0, offsetof(integrator, rules));
    g->work = work;
    g->problem = columns->chain->equation->problem;
    g->integrand = integrand;
    g->unweighted = !integrand_formula(g->problem, integrand)->given;
    g->total = total;
    g->columns = &g->room[0];
    g->rows = &g->room[rows->solutions != columns->solutions];
    g->sums = workspace_take(work, (size_t)rows->count * columns->count, sizeof *g->sums);
    g->errors = workspace_take(work, (size_t)columns->count, sizeof *g->errors);
    rule_maker_start(&g->rules, work->tables);
    const bool ready = g->sums && g->errors && waves_start(work, columns, g->columns) &&
                       (g->rows == g->columns || waves_start(work, rows, g->rows));
    return ready ? g : NULL;
}

bool overlap_integrate(workspace *work, const solution_set *rows, const solution_set *columns,
                       size_t integrand, overlap *out)
{
    const size_t entries = (size_t)rows->count * columns->count;
    *out = (overlap){.integrals = workspace_take_zeros(work, entries, sizeof(cplx)), .real = true};
    const arena_mark mark = arena_here(&work->memory);
    integrator *g = out->integrals ? integrator_new(work, rows, columns, integrand, out) : NULL;
    if (!g)
        return false;
    const chain *c = columns->chain;
    for (int side = 0; side < 2; side++) {
        const integrand_piece last =
            integrand_on(c->equation, c->panels[side ? c->count - 1 : 0].piece, integrand);
        if (what_lies_beyond(c->equation, side) == BEYOND_WAVES &&
            !(is_open(c->equation, side) && integrand_vanishes(&last)))
            return note_divergence(g, side);
    }
    const size_t peak = peak_panel(c, columns->solutions);
    for (size_t k = 0; k < c->count; k++)
        if (!integrate_panel(g, (peak + k) % c->count))
            return false;
    if (!integrate_outside(g, 0) || !integrate_outside(g, 1))
        return false;
    if (g->worst_error > MOST_DOUBT * out->size)
        return refuse_singular(g, g->worst_x);
    if (out->size > 0)
        account_enter(&work->account, SOURCE_UNRESOLVED, out->error / out->size);
    arena_release(&work->memory, mark);
    return true;
}
