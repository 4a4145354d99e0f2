#include "solver/solver.h"

#include "solver/tasks/diagnosis.h"
#include "solver/tasks/potential.h"
#include "solver/tasks/tasks.h"

/* The basis of a period is that of the task solve. It starts after the junction where the period wraps round,
 * so a delta there is no part of it. */
static bool sample_basis(workspace *work, const equation *eq, const sample_set *samples, result *out)
{
    if (!problem_wants(eq->problem, OUT_SAMPLES_BASIS))
        return true;
    equation inside = *eq;
    inside.delta_at_ends = false;
    return task_solve(work, &inside, samples, out);
}

static bool run_task(workspace *work, const equation *eq, sample_set *samples, result *out)
{
    /* Where eigenfunctions live is known only with the eigenvalues. */
    if (samples_await_places(samples) && eq->problem->task != TASK_EIGEN &&
        !samples_spread(work, eq, &(closing){.from = INFINITY, .to = -INFINITY}, samples, out))
        return false;
    if (eq->problem->outputs == OUTPUT_BIT(OUT_SAMPLES_X) && !samples_await_places(samples))
        return true;
    switch (eq->problem->task) {
    case TASK_SCATTER:
        return task_scatter(work, eq, samples, out);
    case TASK_EIGEN:
        return task_eigen(work, eq, samples, out);
    case TASK_FLOQUET:
        return sample_basis(work, eq, samples, out) && task_floquet(work, eq, out);
    case TASK_SOLVE:
        break;
    }
    return eq->problem->method == METHOD_AUTO ? task_solve(work, eq, samples, out)
                                              : task_solve_by_paper(work, eq, samples, out);
}

/* What the task itself must give. An outline is read beside the solutions that it describes, and has their
 * error. The paper's methods and Riccati's equation have no modes to read it from, and leave it null. */
static output_set outputs_of_task(const equation *eq)
{
    const problem *p = eq->problem;
    const output_set outputs = p->outputs & ~OUTPUT_BIT(OUT_SAMPLES_POTENTIAL);
    if (!wants_outline(p) || p->method != METHOD_AUTO || (eq->system && eq->system->riccati))
        return outputs & ~OUTLINE_OUTPUTS;
    return outputs | OUTPUT_BIT(outlined_output(p));
}

static bool find_outputs(workspace *work, const equation *eq, sample_set *samples, result *out)
{
    const bool has_potential = problem_wants(eq->problem, OUT_SAMPLES_POTENTIAL);
    if (!has_potential && !wants_outline(eq->problem))
        return run_task(work, eq, samples, out);
    problem p = *eq->problem;
    equation copy = *eq;
    p.outputs = outputs_of_task(eq);
    copy.problem = &p;
    if (!run_task(work, &copy, samples, out))
        return false;
    if (wants_outline(&p) && out->least_accurate == outlined_output(&p) &&
        !problem_wants(eq->problem, out->least_accurate))
        out->least_accurate = first_wanted(&p, OUTLINE_OUTPUTS);
    return !has_potential || potential_sample(work, eq, samples, out);
}

/* Where an eigenvalue problem is first bound: among the values that it asks about, since 0 may be a pole. */
static cplx first_eigenvalue(workspace *work, const model *m)
{
    const eigen_request *request = &model_problem(m)->eigen;
    cplx low = 0, high = 0;
    if (request->near.given && model_constant(work, m, &request->near, &low))
        return low;
    if (request->range.items && model_constant(work, m, &request->range.items[0], &low) &&
        model_constant(work, m, &request->range.items[1], &high))
        return is_finite(low + high) ? low / 2 + high / 2 : 0;
    work->fault.code = FAULT_NONE; /* they depend on a swept parameter */
    return 0;
}

static bool solve(workspace *work, const model *m, const cplx *swept, result *out)
{
    /* A caller who wants no number, only to see that the problem is understood. */
    if (model_problem(m)->outputs == 0) {
        *out = (result){.order = model_order(m)};
        return true;
    }
    work->account = (error_account){0};
    const equation *eq = equation_bind(work, m, swept, first_eigenvalue(work, m));
    if (!eq)
        return false;
    *out = (result){.order = shown_order(eq), .complex_path = eq->complex_path};
    sample_set samples;
    if (!samples_locate(work, eq, &samples, out) || !find_outputs(work, eq, &samples, out))
        return false;
    warn_of_missed_tolerance(work, eq->problem, out);
    return true;
}

bool solver_run(workspace *work, const model *m, const cplx *swept, result *out)
{
    if (!solve(work, m, swept, out))
        return false;
    if (model_doubts(m))
        result_warn(out, "possible_misreading", model_doubts(m));
    return true;
}
