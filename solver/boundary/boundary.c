/* Solving the matching system A x = b, and judging the answer.
 *
 * The entries of A and b have errors E and e, so each row holds only to within its margin, |E| |x| + |e| (the
 * Oettli-Prager bound). A solution is accepted when every residual is within its own row's margin, however
 * small that is. This keeps the relative accuracy of a solution where it has decayed.
 *
 * Solving again with the margins as the right side, in random directions, shows how far x may be off.
 * Repeating that step on its own result is the power method for A^-1 E: if the result does not shrink, errors
 * of the size E can make A singular. */
#include "solver/boundary/boundary.h"

#include "solver/boundary/matching.h"

/* The three limits trade time on a hard problem against giving up on it, and are chosen by experiment. */
enum {
    PROBES = 2,       /* random right sides for the error: see SAFETY */
    REFINEMENTS = 2,  /* with one factorisation */
    REWEIGHTINGS = 3, /* factorisations after the first */
    POWER_STEPS = 8
};

/* A residual may be this many times its margin, since computing it adds rounding of its own. */
static const double RESIDUAL_SAFETY = 2;

/* The error is this many times the larger response to the probes. A response is roughly a complex normal
 * variable, so the larger of two falls below a tenth of the typical size once in 10,000 times, and below a
 * thirtieth once in a million. */
static const double SAFETY = 1.5;

/* Base 2 logarithms of the growth in one step of the power method. In theory a growth of 1 is singular; 1/8
 * leaves a safety factor for the random directions. Below 1/4096 further steps would not change
 * the verdict. */
static const double SINGULAR_GROWTH = -3, CLEARLY_REGULAR_GROWTH = -12;

/* A binary exponent beyond this has only four bits left below 1, and 2^(2^48) is about 10^(10^14). */
static const double LARGEST_EXPONENT = 0x1p48;

typedef struct {
    workspace *work;
    matching matching;
    size_t size;
    amplitude *residual;
    scaled *scratch;
    uint64_t phases;
    bool at_eigenvalue; /* so that the system is singular, and only the direction of a solution counts */
} solver;

static scaled *new_vector(const solver *s)
{
    return workspace_take(s->work, s->size, sizeof(scaled));
}

static bool begin(workspace *work, const chain *c, const condition *conditions, solver *s)
{
    s->work = work;
    s->phases = 1;
    s->at_eigenvalue = false;
    if (!matching_build(work, c, conditions, &s->matching))
        return false;
    s->size = s->matching.band.size;
    s->residual = workspace_take(work, s->size, sizeof *s->residual);
    s->scratch = new_vector(s);
    return s->residual && s->scratch;
}

static bool find_residual(solver *s, const scaled *x, bool homogeneous)
{
    return band_residual(s->work, &s->matching.band, x, homogeneous, s->residual);
}

static bool residual_is_within_margin(const solver *s)
{
    for (size_t i = 0; i < s->size; i++)
        if (!(norm1(s->residual[i].mantissa) <= RESIDUAL_SAFETY * s->residual[i].error))
            return false;
    return true;
}

static double largest_magnitude(const scaled *x, size_t count)
{
    double largest = -INFINITY;
    for (size_t i = 0; i < count; i++)
        largest = larger(magnitude(x[i]), largest);
    return largest;
}

/* Where the system is singular to the last bit, a correction is as large as the solution and parallel to it.
 * If the two cancel, only their rounding is left. */
static bool would_cancel(const solver *s, const scaled *x, const scaled *correction)
{
    enum { CANCELLED_BITS = 4 }; /* no correction that is of use takes off so much */
    double peak = -INFINITY;
    for (size_t i = 0; i < s->size; i++)
        peak = larger(magnitude(scaled_add(x[i], correction[i])), peak);
    return peak < largest_magnitude(x, s->size) - CANCELLED_BITS;
}

static bool refine(solver *s, scaled *x)
{
    for (size_t i = 0; i < s->size; i++)
        s->scratch[i] = amplitude_value(s->residual[i]);
    if (!band_solve(s->work, &s->matching.band, s->scratch))
        return false;
    if (s->at_eigenvalue && would_cancel(s, x, s->scratch))
        return true;
    for (size_t i = 0; i < s->size; i++)
        x[i] = scaled_add(x[i], s->scratch[i]);
    return find_residual(s, x, false);
}

/* Skeel's scaling: with every row divided by its margin, pivoting never swamps a row of small terms with a
 * row of large ones. A row without margin is exact, and outweighs all others. */
static void weight_by_margin(solver *s)
{
    band_row *rows = s->matching.band.rows;
    double heaviest = 0;
    for (size_t i = 0; i < s->size; i++) {
        rows[i].weight = -rint(rough_log2(s->residual[i].error, s->residual[i].exponent));
        if (isfinite(rows[i].weight))
            heaviest = larger(heaviest, rows[i].weight);
    }
    for (size_t i = 0; i < s->size; i++)
        if (!isfinite(rows[i].weight))
            rows[i].weight = heaviest + DBL_MANT_DIG;
}

/* Leaves the residual of x in s->residual. If that never comes within the margin, the errors will show it. */
static bool solve_within_margin(solver *s, scaled *x)
{
    band *b = &s->matching.band;
    for (int attempt = 0;; attempt++) {
        for (size_t i = 0; i < s->size; i++)
            x[i] = amplitude_value(b->rows[i].right_side);
        if (!band_solve(s->work, b, x) || !find_residual(s, x, false))
            return false;
        for (int step = 0; step < REFINEMENTS && !residual_is_within_margin(s); step++)
            if (!refine(s, x))
                return false;
        if (attempt == REWEIGHTINGS || residual_is_within_margin(s))
            return true;
        weight_by_margin(s);
        if (!band_factor(s->work, b))
            return false;
    }
}

/* The response to each row's margin, and to its residual too if asked, in random directions. */
static bool probe(solver *s, bool with_residual, scaled *response)
{
    for (size_t i = 0; i < s->size; i++) {
        const amplitude *r = &s->residual[i];
        const double size = r->error + (with_residual ? norm1(r->mantissa) : 0);
        response[i] = (scaled){size * next_phase(&s->phases), r->exponent};
    }
    return band_solve(s->work, &s->matching.band, response);
}

/* x less its part along each of `count` mutually orthogonal vectors. */
static bool orthogonalise(const solver *s, scaled *const *vectors, int count, scaled *x)
{
    const size_t size = s->size;
    for (int v = 0; v < count; v++) {
        const scaled *q = vectors[v];
        scaled along = {0}, square = {0};
        for (size_t i = 0; i < size; i++) {
            add_term(&along, times(conj(q[i].mantissa), x[i].mantissa), q[i].exponent + x[i].exponent);
            add_term(&square, times(conj(q[i].mantissa), q[i].mantissa), 2 * q[i].exponent);
        }
        if (square.mantissa == 0)
            continue;
        const scaled share =
            scaled_divide(tidy(-along.mantissa, along.exponent), tidy(square.mantissa, square.exponent));
        for (size_t i = 0; i < size; i++)
            x[i] = scaled_add(x[i], product(share, q[i]));
        if (!workspace_spend(s->work, 0.04 * (double)size))
            return false;
    }
    return true;
}

/* The errors of the unknowns whose residual is s->residual, apart from any part along `free` directions. */
static scaled *find_errors(solver *s, scaled *const *free_directions, int free_count)
{
    scaled *errors = new_vector(s);
    for (int p = 0; errors && p < PROBES; p++) {
        if (!probe(s, true, s->scratch))
            return NULL;
        if (!orthogonalise(s, free_directions, free_count, s->scratch))
            return NULL;
        for (size_t i = 0; i < s->size; i++) {
            const scaled error = {SAFETY * s->scratch[i].mantissa, s->scratch[i].exponent};
            if (p == 0 || magnitude(error) > magnitude(errors[i]))
                errors[i] = error;
        }
    }
    return errors;
}

static void set_ones(const solver *s, scaled *x)
{
    for (size_t i = 0; i < s->size; i++)
        x[i] = (scaled){1, 0};
}

static bool power_step(solver *s, scaled *x)
{
    return find_residual(s, x, true) && probe(s, false, x);
}

/* log2 of the spectral radius of A^-1 E, which no scaling of rows or unknowns changes. A problem that
 * amplifies errors in one direction only, as an initial value problem does, shows growth in the first steps
 * alone. So this is the mean over the later half of the steps, which end once they shrink clearly. */
static bool error_growth(solver *s, double *growth)
{
    double size[POWER_STEPS + 1];
    set_ones(s, s->scratch);
    for (int step = 1; step <= POWER_STEPS; step++) {
        if (!power_step(s, s->scratch))
            return false;
        size[step] = largest_magnitude(s->scratch, s->size);
        const int half = (step + 1) / 2;
        if (step < 3)
            continue;
        *growth = (size[step] - size[step - half]) / half;
        if (*growth < CLEARLY_REGULAR_GROWTH)
            break;
    }
    return true;
}

/* If a positive vector shrinks everywhere in one step, so does the spectral radius. A solution that is well
 * above its error on every panel is such a vector, and saves the power method. */
static bool is_clearly_regular(const matching *m, const scaled *x, const scaled *errors)
{
    const int n = m->chain->order;
    for (size_t k = 0; k < m->chain->count; k++) {
        const size_t at = m->blocks[k].column;
        if (!(largest_magnitude(errors + at, n) < largest_magnitude(x + at, n) + CLEARLY_REGULAR_GROWTH))
            return false;
    }
    return true;
}

static bool refuse_singular(workspace *work, const chain *c)
{
    /* Exponents this large round away the sizes that the test compares. */
    for (size_t k = 0; k < c->count; k++)
        for (int j = 0; j < c->order; j++)
            if (fabs(c->panels[k].factor[j].exponent) > LARGEST_EXPONENT)
                return fault_set(
                    &work->fault, FAULT_NOT_CONVERGED, FIELD("domain"),
                    "Solutions grow by more than 10^(10^14) over this domain, which leaves no digit "
                    "to match the conditions with. If it stands for an infinite one, write \"inf\".");
    return fault_set(&work->fault, FAULT_NO_UNIQUE_SOLUTION, FIELD("conditions"),
                     "These conditions have no solution or many: to within the error of the solve, the "
                     "equation without forcing has a nonzero solution that meets them with all values 0. "
                     "Change a condition or move a parameter off the resonance, or use the task eigen to "
                     "find that solution.");
}

static bool solve(solver *s, trajectory *out)
{
    workspace *work = s->work;
    const chain *c = s->matching.chain;
    if (s->matching.band.singular)
        return refuse_singular(work, c);
    scaled *x = new_vector(s);
    if (!x || !solve_within_margin(s, x))
        return false;
    const scaled *errors = find_errors(s, NULL, 0);
    if (!errors)
        return false;
    double growth = -INFINITY;
    if (!is_clearly_regular(&s->matching, x, errors) && !error_growth(s, &growth))
        return false;
    if (s->matching.band.singular || !(growth < SINGULAR_GROWTH))
        return refuse_singular(work, c);
    return matching_trajectory(work, &s->matching, x, errors, out);
}

bool boundary_solve(workspace *work, const chain *c, const condition *conditions, trajectory *out)
{
    solver s;
    return begin(work, c, conditions, &s) && solve(&s, out);
}

bool boundary_solve_each(workspace *work, const chain *c, const condition *conditions,
                         const boundary_source *sources, int count)
{
    solver s;
    if (!begin(work, c, conditions, &s))
        return false;
    for (const boundary_source *source = sources; source < sources + count; source++) {
        matching_set_value(&s.matching, source->row, source->value);
        if (!solve(&s, source->solution))
            return false;
        matching_set_value(&s.matching, source->row, 0);
    }
    return true;
}

/* The errors of the growing modes' factors, which were scaled out of the system, and the rounding. */
static double scaling_error(const chain *c)
{
    double error = 0;
    for (size_t k = 0; k < c->count; k++)
        for (int j = 0; j < c->order; j++)
            error += DBL_EPSILON + (creal(c->panels[k].growth[j]) > 0 ? c->panels[k].growth_error[j] : 0);
    return error;
}

bool boundary_determinant(workspace *work, const chain *c, const condition *conditions, scaled *determinant,
                          double *error)
{
    const arena_mark mark = arena_here(&work->memory);
    solver s;
    if (!begin(work, c, conditions, &s))
        return false;
    *determinant = matching_determinant(&s.matching);
    if (s.matching.real)
        *determinant = scaled_make(creal(determinant->mantissa), determinant->exponent);
    if (error) { /* to first order it is the trace of A^-1 E */
        double growth = INFINITY;
        if (!s.matching.band.singular && !error_growth(&s, &growth))
            return false;
        *error = SAFETY * exp2(growth) + scaling_error(c);
    }
    arena_release(&work->memory, mark);
    return true;
}

static void normalise(size_t size, scaled *x)
{
    const double shift = rint(largest_magnitude(x, size));
    for (size_t i = 0; i < size && isfinite(shift); i++)
        x[i] = tidy(x[i].mantissa, x[i].exponent - shift);
}

/* At order 2 the adjoint is the solution over the Wronskian. */
static size_t peak_with_adjoint(const matching *m, const scaled *x)
{
    size_t best = 0;
    double top = -INFINITY, log2_wronskian = 0;
    for (size_t k = 0; k < m->chain->count; k++) {
        const size_t at = m->blocks[k].column, count = m->blocks[k + 1].column - at;
        const double change = creal(m->chain->panels[k].abel) / M_LN2;
        const double size =
            largest_magnitude(x + at, count) - (log2_wronskian + larger(change, 0)) / m->chain->order;
        best = size > top ? k : best;
        top = larger(size, top);
        log2_wronskian += change;
    }
    return best;
}

/* The peak of the response to the margins in s->residual, on the panels from `first` up to `end` alone. */
static bool response_to_panels(solver *s, size_t first, size_t end, double *peak)
{
    const block *blocks = s->matching.blocks;
    memset(s->scratch, 0, s->size * sizeof *s->scratch);
    for (size_t i = blocks[first].row; i < blocks[end].row; i++)
        s->scratch[i] = (scaled){s->residual[i].error * next_phase(&s->phases), s->residual[i].exponent};
    const bool done = band_solve(s->work, &s->matching.band, s->scratch);
    *peak = largest_magnitude(s->scratch, s->size);
    return done;
}

/* The panel from which the solution is most easily excited. That is where its product with the adjoint
 * solution peaks. Without damping this is its own peak, but with a weight like exp(-x^2) it may be far from
 * there. Where no formula gives the adjoint, the panels are halved, and the half that excites more is kept.
 */
static bool find_sensitive_panel(solver *s, const scaled *x, size_t *first)
{
    const chain *c = s->matching.chain;
    *first = is_second_order(c->equation) ? peak_with_adjoint(&s->matching, x) : 0;
    if (is_second_order(c->equation))
        return true;
    if (!find_residual(s, x, true))
        return false;
    for (size_t end = c->count; end - *first > 1;) {
        const size_t middle = *first + (end - *first) / 2;
        double before, after;
        if (!response_to_panels(s, *first, middle, &before) || !response_to_panels(s, middle, end, &after))
            return false;
        *(before >= after ? &end : first) = middle;
    }
    return true;
}

/* Clears x but for that panel and the one that holds its largest entry. There it also clears each steep mode
 * that is small beside the peak: such a mode may be left over from the start, and would hide the true decay
 * of the solution. */
static void keep_only_peak(const matching *m, size_t sensitive, scaled *x)
{
    enum { STEEP_GROWTH = 10, SMALL_BITS = 20 }; /* factors e^10 and 2^-20, chosen by experiment */
    const double peak = largest_magnitude(x, m->band.size);
    for (size_t k = 0; k < m->chain->count; k++) {
        const size_t at = m->blocks[k].column, count = m->blocks[k + 1].column - at;
        const double own = largest_magnitude(x + at, count);
        if (own < peak && k != sensitive)
            memset(x + at, 0, count * sizeof *x);
        for (int j = 0; j < m->chain->order; j++)
            if (fabs(creal(m->chain->panels[k].growth[j])) > STEEP_GROWTH &&
                magnitude(x[at + j]) < own - SMALL_BITS)
                x[at + j] = (scaled){0};
    }
}

/* A step of the power method whose small entries are as accurate as those of boundary_solve. */
static bool careful_power_step(solver *s, scaled *x)
{
    if (!find_residual(s, x, true))
        return false;
    for (size_t i = 0; i < s->size; i++)
        s->matching.band.rows[i].right_side =
            (amplitude){s->residual[i].error * next_phase(&s->phases), 0, s->residual[i].exponent};
    return solve_within_margin(s, x);
}

/* The power method converges on the solution that A comes nearest to annihilating. But what remains of its
 * start, all ones, can outweigh that solution where it has decayed. So once a few rough steps have found the
 * peak, it starts again from the peak alone. */
static bool find_null_vector(solver *s, scaled *const *found, int found_count, scaled *x)
{
    enum { ROUGH_STEPS = 2, STEPS = 5 }; /* few suffice, since A is singular to within its error */
    set_ones(s, x);
    for (int step = 0; step < STEPS; step++) {
        if (step == ROUGH_STEPS) {
            size_t sensitive;
            if (!find_sensitive_panel(s, x, &sensitive))
                return false;
            keep_only_peak(&s->matching, sensitive, x);
        }
        if (!(step < ROUGH_STEPS ? power_step(s, x) : careful_power_step(s, x)))
            return false;
        if (!orthogonalise(s, found, found_count, x))
            return false;
        normalise(s->size, x);
    }
    return true;
}

bool boundary_null_space(workspace *work, const chain *c, const condition *conditions, int count,
                         trajectory *out)
{
    solver s;
    scaled **vectors = (scaled **)workspace_take(work, count, sizeof(scaled *));
    if (!vectors || !begin(work, c, conditions, &s))
        return false;
    s.at_eigenvalue = true;
    for (int v = 0; v < count; v++) {
        vectors[v] = new_vector(&s);
        if (!vectors[v])
            return false;
    }
    const arena_mark mark = arena_here(&work->memory);
    for (int v = 0; v < count; v++) {
        arena_release(&work->memory, mark);
        /* Weights that suit one solution are wrong for another that lives where the first has decayed. */
        if (v > 0 && !(band_prepare(work, &s.matching.band) && band_factor(work, &s.matching.band)))
            return false;
        if (!find_null_vector(&s, vectors, v, vectors[v]))
            return false;
    }
    s.matching.real = s.matching.forced = false; /* the phase is arbitrary too */
    for (int v = 0; v < count; v++) {
        const scaled *errors = find_residual(&s, vectors[v], true) ? find_errors(&s, vectors, count) : NULL;
        if (!errors || !matching_trajectory(work, &s.matching, vectors[v], errors, &out[v]))
            return false;
    }
    return true;
}
