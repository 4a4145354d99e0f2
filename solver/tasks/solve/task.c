/* The task `solve` by the `auto` method. With an open end the equation is closed first, and what needs all
 * its solutions exists only where all of them have limits. There, and where an equation holds an integral,
 * each solution of a basis is a problem with conditions of its own. */
#include "solver/chain/outline/outline.h"
#include "solver/tasks/solve/riccati.h"
#include "solver/tasks/solve/solve.h"
#include "solver/tasks/tasks.h"

#define VALUE_OUTPUTS \
    (OUTPUT_BIT(OUT_SAMPLES_Y) | OUTPUT_BIT(OUT_SAMPLES_DERIVATIVES) | OUTPUT_BIT(OUT_SAMPLES_STATE))
#define UNIT_OUTPUTS (OUTPUT_BIT(OUT_STATE_MATRIX) | OUTPUT_BIT(OUT_SAMPLES_BASIS))
/* These need no solve of their own. */
#define FOLLOWING_OUTPUTS (OUTPUT_BIT(OUT_SAMPLES_X) | OUTLINE_OUTPUTS)

static bool close_and_solve(workspace *work, const equation *eq, const sample_set *samples, output_set wanted,
                            result *out)
{
    const equation *closed = has_open_end(eq) ? samples_close_ends(work, eq, samples) : eq;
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
    value *initial = workspace_take_zeros(work, shown_order(eq), sizeof *initial);
    if (!initial)
        return false;
    problem p = *eq->problem;
    equation homogeneous = equation_homogeneous(eq);
    initial[j].number = 1;
    p.outputs = wanted;
    p.initial = (value_list){initial, (size_t)shown_order(eq)};
    p.condition_kind = CONDITIONS_NONE;
    homogeneous.problem = &p;
    homogeneous.ends[0].word = homogeneous.ends[1].word = WORD_NONE;
    if (close_and_solve(work, &homogeneous, samples, wanted, out))
        return true;
    if (work->fault.code == FAULT_NO_UNIQUE_SOLUTION && has_open_end(eq))
        refuse_output(work, eq, 0,
                      "not every solution has a limit there, so no matrix or basis begins there");
    return false;
}

static bool set_state_matrix(workspace *work, const equation *eq, result *out)
{
    const size_t n = (size_t)shown_order(eq);
    quantity *q = out->fields[OUT_STATE_MATRIX] = quantity_new(work, 2, n, n, 0);
    for (size_t j = 0; j < n; j++) {
        result column = {0};
        if (!q || !solve_unit(work, eq, (int)j, &(sample_set){1, &eq->to, NULL},
                              OUTPUT_BIT(OUT_SAMPLES_STATE), &column))
            return false;
        for (size_t i = 0; i < n; i++) {
            const quantity *from = column.fields[OUT_SAMPLES_STATE];
            if (isnan(from->re[i]))
                return refuse_output(work, eq, 1,
                                     "not every solution has a limit there, so no matrix reaches it");
            quantity_set(q, i * n + j, quantity_get(from, i));
        }
        result_book_error(out, OUT_STATE_MATRIX, column.error_estimate);
        out->panels = column.panels;
    }
    return true;
}

static bool set_basis(workspace *work, const equation *eq, const sample_set *samples, result *out)
{
    quantity *q = out->fields[OUT_SAMPLES_BASIS] =
        samples_new_quantity(work, eq, &(size_t){shown_order(eq)}, samples->count);
    const size_t each = samples->count * unknown_count(eq);
    const output_set outline = picks_solution(eq->problem) ? 0 : eq->problem->outputs & OUTLINE_OUTPUTS;
    if (!q || (outline && !outline_start(work, q, out)))
        return false;
    for (int j = 0; j < shown_order(eq); j++) {
        result row = {0};
        if (!solve_unit(work, eq, j, samples, OUTPUT_BIT(OUT_SAMPLES_Y) | outline, &row))
            return false;
        for (size_t i = 0; i < each; i++) {
            quantity_set(q, j * each + i, quantity_get(row.fields[OUT_SAMPLES_Y], i));
            if (outline)
                outline_copy(&row, i, out, j * each + i);
        }
        result_book_error(out, OUT_SAMPLES_BASIS, row.error_estimate);
        out->panels = row.panels;
    }
    return true;
}

static bool solve_open(workspace *work, const equation *eq, const sample_set *samples, result *out)
{
    const problem *p = eq->problem;
    const output_set possible = VALUE_OUTPUTS | UNIT_OUTPUTS | FOLLOWING_OUTPUTS;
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

/* An integral in a condition leaves the equation as it is, and all its matrices too. One in the equation
 * makes it no differential equation, which has no modes of its own. */
static bool solve_with_integrals(workspace *work, const equation *eq, const sample_set *samples, result *out)
{
    const problem *p = eq->problem;
    const bool feeds_back = eq->system->feeds_back;
    const output_set impossible =
        feeds_back ? ~(VALUE_OUTPUTS | UNIT_OUTPUTS | FOLLOWING_OUTPUTS) : OUTPUT_BIT(OUT_SAMPLES_ENVELOPES);
    if ((p->outputs_listed && p->outputs & impossible) || p->initial_envelope.items)
        return fault_set(
            &work->fault, FAULT_INVALID, FIELD(p->initial_envelope.items ? "initial_envelope" : "outputs"),
            feeds_back ? "An equation with an integral has no wavenumbers, envelopes or determinants. Give "
                         "`initial` or `conditions`, and ask for `samples.y` or `state_matrix`."
                       : "Envelopes cannot be had with an integral in a condition. Ask for `samples.y` or "
                         "`samples.state`.");
    out->omitted = p->outputs & impossible;
    const output_set values = p->outputs & VALUE_OUTPUTS,
                     others = p->outputs & ~(impossible | VALUE_OUTPUTS | FOLLOWING_OUTPUTS);
    const equation shown = equation_shown(eq);
    if (others && !feeds_back && !solve_for(work, &shown, samples, others, out))
        return false;
    if (feeds_back && others & OUTPUT_BIT(OUT_STATE_MATRIX) && !set_state_matrix(work, eq, out)) {
        if (p->outputs_listed || !values || work->fault.code != FAULT_NO_UNIQUE_SOLUTION)
            return false;
        work->fault.code = FAULT_NONE; /* the conditions may settle a solution where initial values do not */
        out->omitted |= OUTPUT_BIT(OUT_STATE_MATRIX);
    }
    return (!(feeds_back && others & OUTPUT_BIT(OUT_SAMPLES_BASIS)) || set_basis(work, eq, samples, out)) &&
           (!values || solve_for(work, eq, samples, values, out));
}

bool task_solve(workspace *work, const equation *eq, const sample_set *samples, result *out)
{
    if (eq->system && eq->system->riccati)
        return solve_riccati(work, eq, samples, out);
    if (has_open_end(eq))
        return solve_open(work, eq, samples, out);
    return eq->order > shown_order(eq) ? solve_with_integrals(work, eq, samples, out)
                                       : solve_for(work, eq, samples, eq->problem->outputs, out);
}
