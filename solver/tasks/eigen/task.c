/* The task `eigen`: checks the request, chooses the search and reports. The eigenvalues of a self-adjoint
 * problem with a weight of one sign are found by index. For any other problem a range is scanned along the
 * real axis or searched in a strip round it, and `near` uses the argument principle in the complex plane. */
#include "solver/tasks/tasks.h"

#include "solver/equation/eigenvalue/shorten.h"
#include "solver/tasks/eigen/common/trial.h"
#include "solver/tasks/eigen/complex_plane/near.h"
#include "solver/tasks/eigen/complex_plane/strips.h"
#include "solver/tasks/eigen/functions/functions.h"
#include "solver/tasks/eigen/real_axis/index.h"
#include "solver/tasks/eigen/real_axis/open_ends.h"
#include "solver/tasks/eigen/real_axis/scan.h"
#include "solver/tasks/eigen/real_axis/self_adjoint.h"
#include "solver/tasks/eigen/real_axis/within_walls.h"

static bool refuse(workspace *work, const origin *where, const char *detail)
{
    return fault_set(&work->fault, FAULT_INVALID, where, "%s", detail);
}

static bool check_homogeneous(workspace *work, const equation *eq)
{
    const condition *conditions = equation_conditions(work, eq);
    for (int i = 0; conditions && i < equation_condition_count(eq); i++)
        if (conditions[i].value != 0)
            return refuse(work, equation_condition_origin(eq, i),
                          "The conditions of an eigenvalue problem are homogeneous: write 0 in place of the "
                          "term without the unknown.");
    return conditions != NULL;
}

static bool check_problem(workspace *work, const equation *eq)
{
    const problem *p = eq->problem;
    if (eq->forced)
        return refuse(work, model_forcing_field(eq->model),
                      "An eigenvalue problem has no forcing: every term must hold the unknown.");
    if (!(eq->from < eq->to) && !(goes_on(eq, 0) && goes_on(eq, 1)))
        return refuse(work, FIELD("domain"),
                      "An eigenvalue problem needs a domain of some length, unless it is \"decaying\".");
    if (eq->delta_at_ends && eq->from < eq->to && p->condition_kind != CONDITIONS_PERIODIC)
        return refuse(work, model_field(eq->model),
                      "A delta at an end of the domain has a meaning only with \"periodic\" conditions. "
                      "Move it inside, or write it into the condition there.");
    return p->condition_kind != CONDITIONS_LISTED || check_homogeneous(work, eq);
}

static bool refuse_range(workspace *work)
{
    return refuse(work, EIGEN_FIELD("range"),
                  "`range` is for real equations and for systems, on a real domain and without outgoing "
                  "waves. Use `near` and `count` instead.");
}

/* Where there is no angle, the real eigenvalues are picked from a strip of the plane. A system may have them
 * with complex coefficients, as Dirac's equation does. */
static bool find_in_strip(workspace *work, const equation *eq, double low, double high, spectrum *found)
{
    if (eq->system)
        return strips_search(work, eq, low, high, found);
    if (is_second_order(eq) && (has_outer_medium(eq, 0) || has_outer_medium(eq, 1)))
        return refuse_range(work);
    const equation *closed = has_open_end(eq) ? within_walls_for(work, eq, low, high) : eq;
    if (!closed)
        return false;
    for (int i = 0; i < 3; i++) {
        trial t;
        const bool defined = trial_build(work, closed, low + (high - low) * i / 2, NULL, false, &t);
        if (!defined && !eigenvalue_forgiven(work))
            return false;
        if (defined && !t.chain->real)
            return refuse_range(work);
    }
    return near_axis(work, eq, low, high, false, found);
}

/* At order 2, "outgoing" means decay where no wave travels. */
static bool sends_waves(const equation *eq, int side)
{
    return is_second_order(eq) ? eq->ends[side].outgoing != NULL : eq->ends[side].word == WORD_OUTGOING;
}

static const double ENDLESS = 1e290; /* stands for an infinite end of a range */

static bool find_in_range(workspace *work, const equation *eq, spectrum *found)
{
    const value *range = eq->problem->eigen.range.items;
    for (int i = 0; i < 2; i++)
        if (cimag(equation_value(eq, &range[i])) != 0)
            return refuse(work, &range[i].where,
                          "The ends of `range` are real. For complex values use `near`.");
    const double low = creal(equation_value(eq, &range[0])), high = creal(equation_value(eq, &range[1]));
    if (low > high)
        return refuse(work, EIGEN_FIELD("range"), "`range` is [low, high]: put the lower end first.");
    if (eq->complex_path || sends_waves(eq, 0) || sends_waves(eq, 1))
        return refuse_range(work);
    const double limits[2] = {isinf(low) ? copysign(ENDLESS, low) : low,
                              isinf(high) ? copysign(ENDLESS, high) : high};
    sturm_liouville s;
    bool no_angle = !is_second_order(eq);
    if (!has_open_end(eq)) {
        eq = within_walls_for(work, eq, limits[0], limits[1]);
        if (!eq || !self_adjoint_analyse(work, eq, true, &s))
            return false;
    } else if (!index_with_open_ends(work, eq, limits, &s.obstacle, found)) {
        return false;
    }
    if (!s.obstacle)
        return has_open_end(eq) || index_range(&s, limits[0], limits[1], found);
    if (!isfinite(high - low))
        return fault_set(&work->fault, FAULT_INVALID, EIGEN_FIELD("range"),
                         "This range must be finite, since the eigenvalues cannot be counted: %s.",
                         s.obstacle);
    return (no_angle || scan_range(work, eq, low, high, &no_angle, found)) &&
           (!no_angle || find_in_strip(work, eq, low, high, found));
}

/* After the analysis has failed, as it does where a chain cannot cover the whole domain. Unless a part of
 * that will do, the first fault stands. */
static bool find_within_walls(workspace *work, const equation *eq, spectrum *found)
{
    const eigen_request *request = &eq->problem->eigen;
    const fault first = work->fault;
    bool done = false;
    if (!eigenvalue_forgiven(work) ||
        !(index_without_analysis(work, eq, found, &done) || eigenvalue_forgiven(work)))
        return false;
    if (!done && request->near.given) {
        const cplx centre = equation_value(eq, &request->near);
        const equation *part = within_walls_for(work, eq, centre, centre);
        if (part != eq)
            return part && near_point(work, eq, centre, request->count, found);
    }
    if (!done)
        work->fault = first;
    return done;
}

/* Finds nothing if it sets *obstacle. */
static bool find_by_index(workspace *work, const equation *eq, const char **obstacle, spectrum *found)
{
    sturm_liouville s;
    if (has_open_end(eq))
        return index_with_open_ends(work, eq, NULL, obstacle, found);
    if (!self_adjoint_analyse(work, eq, true, &s))
        return is_second_order(eq) && find_within_walls(work, eq, found);
    *obstacle = s.obstacle;
    return s.obstacle || index_within_walls(&s, found);
}

/* By index if there is one, but for one equation of higher order, where the plane does as well. A system that
 * cannot be counted may still be searched, unless the fault lies in `near` itself. */
static bool find_near(workspace *work, const equation *eq, spectrum *found)
{
    const eigen_request *request = &eq->problem->eigen;
    const char *obstacle = NULL;
    if (!spectrum_expect(work, eq->problem, found, (double)request->count))
        return false;
    if (is_second_order(eq) || eq->system) {
        const bool done = find_by_index(work, eq, &obstacle, found);
        if (done && !obstacle)
            return true;
        if (!done &&
            (!eq->system || strcmp(work->fault.place, "/eigen/near") == 0 || !eigenvalue_forgiven(work)))
            return false;
        *found = (spectrum){0};
    }
    return near_point(work, eq, equation_value(eq, &request->near), request->count, found);
}

static bool find_counted(workspace *work, const equation *eq, spectrum *found)
{
    const char *obstacle = NULL;
    if (!find_by_index(work, eq, &obstacle, found))
        return false;
    if (!obstacle)
        return true;
    return fault_set(
        &work->fault, FAULT_INVALID, FIELD("eigen"),
        "Only the eigenvalues of %s, have an index, and this problem is not of that kind: %s. Add "
        "`near` for those closest to a value, or give a `range` for the real ones.",
        is_second_order(eq) ? "-(p y')' + q y = E w y, with real p > 0 and w >= 0"
        : eq->system        ? "a self-adjoint system, such as -(P Y')' + Q Y = E W Y with P > 0 and W >= 0"
                     : "a self-adjoint equation, such as (p y'')'' + q y = E w y with p > 0 and w >= 0",
        obstacle);
}

/* Rigid motions have the eigenvalue 0, which should not come out as a rounding error of either sign. One
 * whose error is a fair share of the spacing is merely uncertain, and keeps its value. */
static void round_to_zero(spectrum *found)
{
    static const double FAIR_SHARE = 1e-2;
    for (size_t i = 0; i < found->count; i++)
        if (cabs(found->items[i].value) <=
            smaller(found->items[i].error, FAIR_SHARE * found->items[i].spacing))
            found->items[i].value = 0;
}

static bool report_eigenvalues(workspace *work, const spectrum *found, result *out)
{
    quantity *q = out->fields[OUT_EIGENVALUES] = quantity_new(work, 1, found->shown, 0, 0);
    if (!q)
        return false;
    double scale = 0, error = 0;
    for (size_t i = 0; i < found->shown; i++) {
        const eigenvalue *item = &found->items[found->first + i];
        q->re[i] = creal(item->value);
        q->im[i] = cimag(item->value);
        scale = larger(scale, larger(norm1(item->value), item->spacing));
        error = larger(error, item->error);
    }
    if (error > 0)
        result_book_error(out, OUT_EIGENVALUES, error / scale);
    return true;
}

static void report_warnings(const problem *p, const spectrum *found, result *out)
{
    if (found->fewer)
        result_warn(out, "fewer_eigenvalues",
                    p->eigen.range.items ? "The range reaches the continuum, where no solution decays. These "
                                           "are the eigenvalues outside it."
                    : found->incomplete  ? "Fewer eigenvalues were found than were asked for."
                                         : "Fewer eigenvalues exist than were asked for.");
    if (found->incomplete)
        result_warn(
            out, "maybe_incomplete",
            "The eigenvalues could not be counted everywhere, so one may be missing. Search a smaller "
            "region, clear of any pole or jump in the eigenvalue.");
}

/* Over where the lowest and the highest of the eigenfunctions live. */
static bool spread_samples(workspace *work, const equation *eq, const spectrum *found, sample_set *samples,
                           result *out)
{
    closing request = {.from = INFINITY, .to = -INFINITY};
    for (size_t k = 0; k < found->shown; k++)
        if (found->shown <= MOST_PROBES || k == 0 || k + 1 == found->shown)
            request.eigenvalues[request.count++] = found->items[found->first + k].value;
    return samples_spread(work, eq, &request, samples, out);
}

bool task_eigen(workspace *work, const equation *eq, sample_set *samples, result *out)
{
    const problem *p = eq->problem;
    spectrum found = {0};
    if (!check_problem(work, eq))
        return false;
    const equation *core = equation_without_uniform_ends(work, eq);
    if (!core || !(p->eigen.range.items  ? find_in_range
                   : p->eigen.near.given ? find_near
                                         : find_counted)(work, core, &found))
        return false;
    if (eq->ends[0].word < WORD_DECAYING || has_open_end(eq))
        round_to_zero(&found);
    if (samples_await_places(samples) && !spread_samples(work, eq, &found, samples, out))
        return false;
    out->panels = found.panels;
    report_warnings(p, &found, out);
    if (problem_wants(p, OUT_EIGENVALUES) && !report_eigenvalues(work, &found, out))
        return false;
    return !wants_eigenfunctions(p) || eigenfunctions_fill(work, eq, core, &found, samples, out);
}
