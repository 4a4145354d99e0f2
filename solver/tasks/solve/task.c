/* The task `solve` by the `auto` method. With an open end the equation is closed first, and what needs all
 * its solutions exists only where all of them have limits. */
#include "solver/tasks/solve/solve.h"
#include "solver/tasks/tasks.h"

#define VALUE_OUTPUTS (OUTPUT_BIT(OUT_SAMPLES_Y) | OUTPUT_BIT(OUT_SAMPLES_DERIVATIVES))
#define UNIT_OUTPUTS (OUTPUT_BIT(OUT_STATE_MATRIX) | OUTPUT_BIT(OUT_SAMPLES_BASIS))

static bool close_and_solve(workspace *work, const equation *eq, const sample_set *samples, output_set wanted,
                            result *out)
{
    const equation *closed = samples_close_ends(work, eq, samples);
    if (!closed || !solve_for(work, closed, samples, wanted, out))
        return false;
    result_book_error(out, (output)__builtin_ctzll(wanted), closure_error(closed));
    return true;
}

static bool refuse_output(workspace *work, const equation *eq, int side, const char *what)
{
    const bool infinite = eq->ends[side].nature == INFINITE_END;
    fault_set(&work->fault, FAULT_SINGULAR_COEFFICIENT,
              FIELD(eq->problem->outputs_listed ? "outputs" : "domain"),
              "The %s of the domain is %s, and %s. Give `initial` or `conditions`, which may be just "
              "\"bounded\", and ask for `samples.y`.",
              side ? "end" : "start", infinite ? "infinite" : "a singular point", what);
    work->fault.has_x = !infinite;
    work->fault.x = side ? eq->end : eq->start;
    return false;
}

/* Solution j of the homogeneous equation, whose limits at the start are a unit state. */
static bool solve_unit(workspace *work, const equation *eq, int j, const sample_set *samples,
                       output_set wanted, result *out)
{
    value initial[MAX_ORDER] = {0};
    problem p = *eq->problem;
    equation homogeneous = *eq;
    initial[j].number = 1;
    p.initial = (value_list){initial, (size_t)eq->order};
    p.condition_kind = CONDITIONS_NONE;
    homogeneous.problem = &p;
    homogeneous.forced = false;
    homogeneous.present &= ~(1U << eq->order);
    homogeneous.ends[0].word = homogeneous.ends[1].word = WORD_NONE;
    if (close_and_solve(work, &homogeneous, samples, wanted, out))
        return true;
    if (work->fault.code == FAULT_NO_UNIQUE_SOLUTION)
        refuse_output(work, eq, 0,
                      "not every solution has a limit there, so no matrix or basis begins there");
    return false;
}

static bool set_state_matrix(workspace *work, const equation *eq, result *out)
{
    const size_t n = (size_t)eq->order;
    quantity *q = out->fields[OUT_STATE_MATRIX] = quantity_new(work, 2, n, n, 0);
    for (size_t j = 0; j < n; j++) {
        result column = {0};
        if (!q || !solve_unit(work, eq, (int)j, &(sample_set){1, &eq->to, NULL},
                              n > 1 ? VALUE_OUTPUTS : OUTPUT_BIT(OUT_SAMPLES_Y), &column))
            return false;
        for (size_t i = 0; i < n; i++) {
            const quantity *from = column.fields[i ? OUT_SAMPLES_DERIVATIVES : OUT_SAMPLES_Y];
            if (isnan(from->re[i ? i - 1 : 0]))
                return refuse_output(work, eq, 1,
                                     "not every solution has a limit there, so no matrix reaches it");
            quantity_set(q, i * n + j, quantity_get(from, i ? i - 1 : 0));
        }
        result_book_error(out, OUT_STATE_MATRIX, column.error_estimate);
        out->panels = column.panels;
    }
    return true;
}

static bool set_basis(workspace *work, const equation *eq, const sample_set *samples, result *out)
{
    quantity *q = out->fields[OUT_SAMPLES_BASIS] =
        quantity_new(work, 2, (size_t)eq->order, samples->count, 0);
    for (int j = 0; j < eq->order; j++) {
        result row = {0};
        if (!q || !solve_unit(work, eq, j, samples, OUTPUT_BIT(OUT_SAMPLES_Y), &row))
            return false;
        for (size_t i = 0; i < samples->count; i++)
            quantity_set(q, j * samples->count + i, quantity_get(row.fields[OUT_SAMPLES_Y], i));
        result_book_error(out, OUT_SAMPLES_BASIS, row.error_estimate);
        out->panels = row.panels;
    }
    return true;
}

static bool solve_open(workspace *work, const equation *eq, const sample_set *samples, result *out)
{
    const problem *p = eq->problem;
    const output_set possible = VALUE_OUTPUTS | UNIT_OUTPUTS | OUTPUT_BIT(OUT_SAMPLES_X);
    const int side = !is_open(eq, 0);
    out->omitted = p->outputs_listed ? 0 : p->outputs & (~possible | OUTPUT_BIT(OUT_STATE_MATRIX));
    const output_set wanted = p->outputs & ~out->omitted;
    if (wanted & ~possible || p->initial_envelope.items)
        return refuse_output(work, eq, side,
                             "wavenumbers, envelopes, determinants and the transfer matrix do not reach it");
    if (!(wanted & (VALUE_OUTPUTS | UNIT_OUTPUTS)) &&
        (p->condition_kind == CONDITIONS_NONE && !p->initial.items))
        return refuse_output(work, eq, side,
                             "there the matrices are left out, which is all that this job asks for");
    return (!(wanted & VALUE_OUTPUTS) || close_and_solve(work, eq, samples, wanted & VALUE_OUTPUTS, out)) &&
           (!(wanted & OUTPUT_BIT(OUT_STATE_MATRIX)) || set_state_matrix(work, eq, out)) &&
           (!(wanted & OUTPUT_BIT(OUT_SAMPLES_BASIS)) || set_basis(work, eq, samples, out));
}

bool task_solve(workspace *work, const equation *eq, const sample_set *samples, result *out)
{
    return has_open_end(eq) ? solve_open(work, eq, samples, out)
                            : solve_for(work, eq, samples, eq->problem->outputs, out);
}
