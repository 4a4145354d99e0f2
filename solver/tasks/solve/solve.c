/* One chain, and every output of the task `solve` read from it. */
#include "solver/tasks/solve/solve.h"

#include "solver/base/sums.h"
#include "solver/chain/outline/outline.h"
#include "solver/equation/conditions/periodic.h"
#include "solver/paper/paper.h"
#include "solver/tasks/solve/redundant.h"
#include "solver/tasks/solve/transfer.h"

#include <string.h>

#define BASIS_OUTPUTS (OUTPUT_BIT(OUT_STATE_MATRIX) | OUTPUT_BIT(OUT_SAMPLES_BASIS))
#define WRONSKIAN_OUTPUTS (OUTPUT_BIT(OUT_WRONSKIAN_COMPUTED) | OUTPUT_BIT(OUT_WRONSKIAN_CLOSED_FORM))
#define CHAIN_OUTPUTS (SAMPLED_OUTPUTS | BASIS_OUTPUTS | WRONSKIAN_OUTPUTS | TRANSFER_OUTPUTS)

typedef struct {
    workspace *work;
    const equation *eq;
    const sample_set *samples;
    result *out;
    output_set wanted;
    condition_list conditions; /* no rows for an initial value problem */
    const chain *chain;
    amplitude *initial;
    trajectory solution;
} solve;

/* Adds the conditions' points to the options', and makes sure of the derivatives that they name. */
static bool cover_conditions(const solve *s, chain_options *options)
{
    size_t count = options->point_count;
    for (int i = 0; i < s->conditions.count; i++)
        count += s->conditions.rows[i].term_count;
    double *points = workspace_take(s->work, count, sizeof *points);
    if (!points)
        return false;
    if (options->point_count)
        memcpy(points, options->points, options->point_count * sizeof *points);
    options->points = points;
    for (int i = 0; i < s->conditions.count; i++)
        for (size_t k = 0; k < s->conditions.rows[i].term_count; k++) {
            const condition_term *term = &s->conditions.rows[i].terms[k];
            if (term->along <= s->eq->from || term->along >= s->eq->to)
                continue;
            if (!workspace_spend(s->work, 1e-3 * (double)count))
                return false;
            size_t place = options->point_count++;
            for (; place > 0 && points[place - 1] > term->along; place--)
                points[place] = points[place - 1];
            points[place] = term->along;
            options->rows = term->derivative < options->rows ? options->rows : term->derivative + 1;
        }
    return true;
}

static bool build_chain(solve *s)
{
    const problem *p = s->eq->problem;
    const bool sampled_at_all = s->wanted & SAMPLED_OUTPUTS;
    chain_options options = {
        .tolerance = p->tolerance,
        .points = s->samples->along,
        .point_count = sampled_at_all ? s->samples->count : 0,
        .rows =
            s->wanted & SOLUTION_OUTPUTS & ~OUTPUT_BIT(OUT_SAMPLES_Y) || wants_outline(p) ? s->eq->order : 1,
        .homogeneous = !(s->wanted & SOLUTION_OUTPUTS && s->eq->forced),
        /* The normal form needs Abel's integral apart from the jumps, which a product would mix. */
        .products = !s->conditions.rows && !(p->normal_form && s->eq->may_jump),
        .progress = true,
    };
    if (s->conditions.rows && !cover_conditions(s, &options))
        return false;
    s->chain = chain_build(s->work, s->eq, &options);
    if (s->chain)
        s->out->panels = s->chain->count;
    return s->chain != NULL;
}

static bool read_initial(solve *s)
{
    const problem *p = s->eq->problem;
    if (p->initial_envelope.items)
        return state_from_envelope(s->work, s->eq, s->initial);
    for (int i = 0; i < s->eq->order; i++) {
        const cplx z = equation_value(s->eq, &p->initial.items[i]);
        const double noise = equation_value_noise(s->eq, &p->initial.items[i]);
        s->initial[i] = tidy_amplitude((amplitude){z, larger(DBL_EPSILON / 2 * norm1(z), noise), 0});
        if (noise > 0)
            account_enter(&s->work->account, SOURCE_NOISE, noise / (norm1(z) + noise));
    }
    return true;
}

static bool set_state_matrix(const solve *s, int n, const amplitude *columns)
{
    quantity *q = s->out->fields[OUT_STATE_MATRIX] = quantity_new(s->work, 2, (size_t)n, (size_t)n, 0);
    if (!q)
        return false;
    accuracy a = ACCURACY_START;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            const amplitude entry = columns[i + n * j];
            quantity_set(q, (size_t)i * n + j,
                         (scaled){s->chain->real ? creal(entry.mantissa) : entry.mantissa, entry.exponent});
            accuracy_add(&a, entry);
        }
    result_book_error(s->out, OUT_STATE_MATRIX, accuracy_relative(a));
    return true;
}

/* Writes one row of samples of a solution: entry `row` of its state. `start` is the state at the start, if
 * that is known, and then the samples there are exactly that. */
static bool fill_row(const solve *s, const trajectory *t, int row, const amplitude *start, quantity *q,
                     size_t index, accuracy *a)
{
    const sample_set *all = s->samples;
    const size_t offset = index * all->count;
    size_t known = 0;
    for (; start && known < all->count && all->along[known] == s->eq->from; known++) {
        quantity_set(q, offset + sample_index(all, known),
                     (scaled){start[row].mantissa, start[row].exponent});
        accuracy_add(a, start[row]);
    }
    const sample_set rest = {all->count - known, all->along + known, all->index ? all->index + known : NULL};
    return samples_fill(s->work, s->chain, t, row, &rest, q, offset + (all->index ? 0 : known), a);
}

/* The unknowns of the solution, or those of each solution of the basis, which for solution j begins with the
 * state at start - j. */
static bool set_unknowns(const solve *s, output o, const trajectory *t, const amplitude *start)
{
    const bool basis = o == OUT_SAMPLES_BASIS;
    const size_t count = basis ? (size_t)s->eq->order : 1, each = (size_t)unknown_count(s->eq);
    quantity *q = s->out->fields[o] =
        samples_new_quantity(s->work, s->eq, basis ? &count : NULL, s->samples->count);
    accuracy a = ACCURACY_START;
    for (size_t k = 0; q && k < count * each; k++) {
        const size_t j = k / each;
        const system_unknown u = unknown_of(s->eq, (int)(k % each));
        if (!(u.order > 0 ? fill_row(s, t + j, u.first, basis ? start - j : start, q, k, &a)
                          : samples_fill_unknown(s->work, s->chain, t + j, !basis && s->eq->forced,
                                                 (int)(k % each), s->samples, q, k * s->samples->count, &a)))
            return false;
    }
    return q && outline_and_book(s->work, s->chain, t, count, s->samples, o, a, s->out);
}

/* The entries of the solution's state from `first` on. */
static bool set_states(const solve *s, output o, int first, const amplitude *start)
{
    const size_t count = (size_t)(shown_order(s->eq) - first);
    quantity *q = s->out->fields[o] = quantity_new(s->work, 2, count, s->samples->count, 0);
    accuracy a = ACCURACY_START;
    for (size_t r = 0; q && r < count; r++)
        if (!fill_row(s, &s->solution, first + (int)r, start, q, r, &a))
            return false;
    result_book_error(s->out, o, accuracy_relative(a));
    return q != NULL;
}

/* Marches the unit states and the initial one together, as far as they are wanted. */
static bool march_all(solve *s)
{
    const int n = s->eq->order;
    amplitude *units =
        workspace_take(s->work, n + 1, (n + 3) * sizeof(amplitude) + sizeof(march) + sizeof(trajectory));
    if (!units)
        return false;
    s->initial = units + 2 * n;
    amplitude *columns = s->initial + n;
    march *solutions = (march *)(columns + n * (n + 1));
    trajectory *basis = (trajectory *)(solutions + n + 1);
    int count = 0;
    const bool sampled_basis = s->wanted & OUTPUT_BIT(OUT_SAMPLES_BASIS);
    /* Unit state j is a window on a row of zeros with one 1 in the middle. */
    for (int i = 0; i < 2 * n; i++)
        units[i] = (amplitude){i == n, 0, 0};
    for (; s->wanted & BASIS_OUTPUTS && count < n; count++)
        solutions[count] =
            (march){units + n - count, false, columns + n * count, sampled_basis ? &basis[count] : NULL};
    const bool has_matrix = s->wanted & OUTPUT_BIT(OUT_STATE_MATRIX) && count == n;
    if (s->wanted & SOLUTION_OUTPUTS && !s->conditions.rows) {
        if (!read_initial(s))
            return false;
        solutions[count++] = (march){s->initial, s->eq->forced, columns + n * n, &s->solution};
    }
    if (!chain_march(s->work, s->chain, solutions, count))
        return false;
    if (has_matrix && !set_state_matrix(s, n, columns))
        return false;
    return !sampled_basis || set_unknowns(s, OUT_SAMPLES_BASIS, basis, units + n);
}

static bool set_solution(solve *s)
{
    const amplitude *start = s->conditions.rows ? NULL : s->initial;
    if (s->conditions.rows && !solve_with_all(s->work, s->chain, s->conditions, &s->solution))
        return false;
    return (!(s->wanted & OUTPUT_BIT(OUT_SAMPLES_Y)) ||
            set_unknowns(s, OUT_SAMPLES_Y, &s->solution, start)) &&
           (!(s->wanted & OUTPUT_BIT(OUT_SAMPLES_DERIVATIVES)) ||
            set_states(s, OUT_SAMPLES_DERIVATIVES, 1, start)) &&
           (!(s->wanted & OUTPUT_BIT(OUT_SAMPLES_STATE)) || set_states(s, OUT_SAMPLES_STATE, 0, start));
}

static bool set_wronskians(const solve *s)
{
    if (s->wanted & WRONSKIAN_OUTPUTS) {
        scaled computed, closed_form;
        result_book_error(s->out, first_wanted(s->eq->problem, WRONSKIAN_OUTPUTS),
                          chain_wronskian(s->chain, &computed, &closed_form));
        if (!result_set_number(s->work, s->out, OUT_WRONSKIAN_COMPUTED, computed) ||
            !result_set_number(s->work, s->out, OUT_WRONSKIAN_CLOSED_FORM, closed_form))
            return false;
    }
    if (!(s->wanted & OUTPUT_BIT(OUT_SAMPLES_WRONSKIAN)))
        return true;
    accuracy a = ACCURACY_START;
    quantity *q = s->out->fields[OUT_SAMPLES_WRONSKIAN] = quantity_new(s->work, 1, s->samples->count, 0, 0);
    if (!q || !samples_fill_wronskian(s->work, s->chain, s->samples, q, &a))
        return false;
    result_book_error(s->out, OUT_SAMPLES_WRONSKIAN, accuracy_relative(a));
    return true;
}

bool solve_for(workspace *work, const equation *eq, const sample_set *samples, output_set wanted, result *out)
{
    solve s;
    s.work = work;
    s.eq = eq;
    s.samples = samples;
    s.out = out;
    s.wanted = wanted;
    s.conditions = (condition_list){0};
    s.chain = NULL;
    const bool has_solution = s.wanted & SOLUTION_OUTPUTS;
    if (eq->delta_at_ends) {
        s.conditions = (condition_list){conditions_across_delta(work, eq), eq->order};
        if (!s.conditions.rows)
            return false;
    } else if (has_solution &&
               (eq->problem->condition_kind != CONDITIONS_NONE || has_open_end(eq) ||
                eq->order > shown_order(eq)) &&
               !conditions_gather(work, eq, &s.conditions)) {
        return false;
    }
    if (s.wanted & CHAIN_OUTPUTS &&
        !(build_chain(&s) && march_all(&s) && (!has_solution || set_solution(&s)) && set_wronskians(&s)))
        return false;
    if (s.wanted & (TRANSFER_OUTPUTS | WAVENUMBER_OUTPUTS) && !transfer_outputs(work, eq, s.chain, out))
        return false;
    return !(s.wanted & PAPER_OUTPUTS) ||
           paper_outputs(work, eq, s.chain, has_solution ? &s.solution : NULL, samples, out);
}
