/* The task `solve` by one of the paper's methods. It is first solved by `auto`, which gives the outputs that
 * no method changes and the exact values of the others; the method then replaces those. */
#include "solver/paper/methods/methods.h"

#include "solver/tasks/tasks.h"

static bool suits_the_paper(workspace *work, const equation *eq)
{
    const problem *p = eq->problem;
    const cplx width = p->jump_width.given ? equation_value(eq, &p->jump_width) : 1;
    if (cimag(width) != 0 || creal(width) <= 0)
        return fault_set(&work->fault, FAULT_INVALID, FIELD("jump_width"),
                         "`jump_width` must be real and above 0.");
    if (!(p->outputs & SOLUTION_OUTPUTS))
        return true;
    if (p->condition_kind != CONDITIONS_NONE)
        return fault_set(
            &work->fault, FAULT_INVALID, FIELD("method"),
            "The paper's methods carry a solution from the start, and cannot meet `conditions`. Give "
            "`initial` instead, or use the method `auto`.");
    return !eq->forced ||
           fault_set(
               &work->fault, FAULT_INVALID, FIELD("method"),
               "The paper's methods solve homogeneous equations, and this one is forced. Use the method "
               "`auto`, or ask only for the matrices, which forcing does not change.");
}

bool task_solve_by_paper(workspace *work, const equation *eq, const sample_set *samples, result *out)
{
    if (!(eq->problem->outputs & METHOD_OUTPUTS))
        return task_solve(work, eq, samples, out);
    route r;
    if (!suits_the_paper(work, eq) || !route_lay(work, eq, &r))
        return false;
    const bool by_jumps = eq->problem->method == METHOD_JUMP;
    const gap *gaps = by_jumps ? NULL : gaps_find(&r);
    report p;
    product t;
    return (by_jumps || gaps) && task_solve(work, eq, samples, out) &&
           report_begin(&r, samples, out, &p, &t) &&
           (by_jumps ? carry_by_jumps(&p, &t) : carry_by_kernel(&p, gaps, &t)) && report_end(&p, &t);
}
