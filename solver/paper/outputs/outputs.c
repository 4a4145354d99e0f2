/* Finds which of the paper's outputs a problem wants, and does once the work that they share. */
#include "solver/paper/paper.h"

#include "solver/paper/outputs/envelopes.h"
#include "solver/paper/outputs/exponent_matrix.h"
#include "solver/paper/outputs/pointwise.h"
#include "solver/paper/outputs/singularities.h"

static bool describe_path(const route *r, result *out)
{
    const problem *p = r->eq->problem;
    turning_point_list points;
    if (!turning_points_find(r, &points))
        return false;
    if (problem_wants(p, OUT_SINGULARITIES) && !singularities_output(r, &points, out))
        return false;
    if (!problem_wants(p, OUT_EXPONENT_MATRIX))
        return true;
    if (points.count == 0)
        return exponent_matrix_output(r, out);
    return route_refuse(
        r, points.items->place, FAULT_INVALID, "outputs",
        points.items->stretch
            ? "There is no exponent matrix, because wavenumbers coincide all along a stretch of "
              "the domain. A `substitute` such as exp(x^2/2) parts them."
            : "There is no exponent matrix across a singularity, and there is one at this x. Ask "
              "for `transfer_matrix`, or for the domains on either side of it.");
}

bool paper_outputs(workspace *work, const equation *eq, const chain *c, const trajectory *solution,
                   const sample_set *samples, result *out)
{
    const problem *p = eq->problem;
    const bool whole_path = problem_wants(p, OUT_SINGULARITIES) || problem_wants(p, OUT_EXPONENT_MATRIX);
    const bool envelopes = problem_wants(p, OUT_SAMPLES_ENVELOPES);
    if (whole_path && problem_is_system(p))
        return fault_set(
            &work->fault, FAULT_INVALID, FIELD("outputs"),
            "`singularities` and `exponent_matrix` take one equation, not a system. To see where "
            "its wavenumbers meet, ask for `samples.wavenumbers`.");
    route r;
    return (!(whole_path || envelopes) || route_lay(work, eq, &r)) &&
           (!whole_path || describe_path(&r, out)) &&
           (!problem_wants(p, OUT_SAMPLES_WAVENUMBERS) || wavenumbers_output(work, eq, samples, out)) &&
           (!problem_wants(p, OUT_SAMPLES_KERNEL) || kernel_output(work, eq, samples, out)) &&
           (!envelopes || envelopes_output(&r, c, solution, samples, out));
}
