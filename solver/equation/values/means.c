/* The coefficients beside an integrable singularity inside the domain, where no nodes can follow them. */
#include "solver/equation/compiled.h"
#include "solver/formula/asymptotic/asymptotic.h"

bool equation_means(workspace *work, const equation *eq, const piece *p, int side, double width, cplx *means,
                    double *errors)
{
    const program *code = p->branch->program;
    const setting s = setting_of(eq, p, code->main_count);
    const double x = creal(equation_x(eq, side ? p->to : p->from));
    const approach to = {
        false, {x, DBL_EPSILON / 2 * fabs(x)}, (side ? -width : width) * creal(p->direction)};
    const arena_mark mark = arena_here(&work->memory);
    asymptotic *all = workspace_take(work, s.count, sizeof *all);
    bool found = all && asymptotic_run(&s, &to, 0, all) == 1;
    work->credit -= 2 * s.count;
    for (int m = 0; m < eq->entry_count && found; m++) {
        const log_series *series = asymptotic_series(&all[code->results[m]]);
        found = series && log_series_integrate(series, 1, &means[m], &errors[m]);
    }
    arena_release(&work->memory, mark);
    return found;
}
