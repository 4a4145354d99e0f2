/* The account says how much error each source made where it arose. If the largest is about the estimate, that
 * source is the cause. If the estimate is far larger, the problem has amplified it, and the cause is whatever
 * makes this kind of output ill-conditioned. */
#include "solver/tasks/diagnosis.h"

/* Estimates run some tens of times above the true error, so only one this far above the tolerance is warned
 * of. */
static const double WARNING_RATIO = 100;

/* An estimate sums a few terms for each error, and so is up to this many times what the account shows. */
static const double UNAMPLIFIED = 100;

/* An estimate up to this is what the roundings of any short computation come to. */
static const double PLAIN_ROUNDING = 1e-13;

/* An output that is all below 2 to this power is within reach of what underflow does to its forcing. */
static const double NEAR_UNDERFLOW = -900;

static const char *const BY_SOURCE[ERROR_SOURCES] = {
    [SOURCE_PHASE] =
        "The cause is a long phase or a steep growth: a double holds p radians only to about 1e-16 p. "
        "Raise `tolerance` to the accuracy that you need, or ask for a shorter stretch.",
    [SOURCE_NOISE] =
        "The cause is cancellation in a formula: it subtracts nearly equal numbers, its variable is far from "
        "0, "
        "or a spline has rows very close together. Write the difference out, as 2 sin(t/2)^2 for 1 - cos(t), "
        "move the origin, or drop one of the rows.",
    [SOURCE_UNRESOLVED] =
        "The cause is a feature of a coefficient or of the forcing that is too narrow or too fast to "
        "resolve. Move the variable's origin to it, or state a narrow pulse as a delta.",
    [SOURCE_PLACE] =
        "The cause is the rounding of where a jump, a delta or an end lies. Measure the variable from a "
        "nearer origin, or give such places as plain numbers.",
    [SOURCE_UNDERFLOW] =
        "The cause is forcing that underflows: it is too small for a double, and the solution is no "
        "larger. Multiply the forcing by a large constant, inside its exponential.",
    [SOURCE_END] =
        "The cause is an open end that the coefficients near too slowly, or while oscillating, for "
        "its solutions to be told apart within the range of a double. A change of variable that "
        "makes them powers of the distance would help.",
};

static bool is_near_underflow(const quantity *q)
{
    for (size_t i = 0; q && i < q->count; i++)
        if (scaled_log2(quantity_get(q, i)) > NEAR_UNDERFLOW)
            return false;
    return q != NULL;
}

static const char *by_conditioning(const problem *p, output o)
{
    if (p->method != METHOD_AUTO && p->method != METHOD_KERNEL)
        return "The cause is the method, which is an approximation. Use the method `auto`, or refine this "
               "one.";
    if (o == OUT_ELEMENTS)
        return "The cause is eigenvalues that nearly coincide, so that their functions mix, or a formula "
               "that is large where the functions are tiny. Use a symmetry to halve the domain, or raise "
               "`tolerance`.";
    if (p->task == TASK_EIGEN)
        return o == OUT_EIGENVALUES
                   ? "The cause is an ill-conditioned eigenvalue: it is nearly multiple, or small beside the "
                     "other terms "
                     "of the equation. Take a large offset out of the equation, or move a parameter off the "
                     "degeneracy."
                   : "The cause is eigenvalues that nearly coincide, so that their functions mix, or samples "
                     "that all lie "
                     "where the functions are tiny. Use a symmetry to halve the domain, or add samples.";
    if (p->task == TASK_SCATTER)
        return "The cause is a sharp resonance or a medium at its cut-off, which amplifies every rounding. "
               "Move a "
               "parameter off it, or raise `tolerance`.";
    if (p->task == TASK_FLOQUET && o != OUT_SAMPLES_BASIS)
        return "The cause is multipliers that nearly coincide, as at a band edge, or that differ vastly in "
               "size. Use "
               "`discriminant`, or move a parameter off the edge.";
    switch (o) {
    case OUT_SAMPLES_Y:
    case OUT_SAMPLES_DERIVATIVES:
    case OUT_SAMPLES_STATE:
        if (p->condition_kind != CONDITIONS_NONE)
            return "The cause is near-singular conditions: the problem is close to a resonance, at which "
                   "they would not "
                   "determine the solution. Change a condition or a parameter.";
        /* fall through */
    case OUT_STATE_MATRIX:
    case OUT_SAMPLES_BASIS:
    case OUT_WRONSKIAN_COMPUTED:
    case OUT_WRONSKIAN_CLOSED_FORM:
    case OUT_SAMPLES_WRONSKIAN:
        if (problem_is_system(p))
            return "The cause is cancellation: between solutions, or between large terms whose difference is "
                   "a slow rate. "
                   "Solve in the direction in which the solution grows, give `conditions` at both ends, or "
                   "take as "
                   "unknowns the combinations that change slowly.";
        return "The cause is cancellation between solutions: this one is small beside others that any error "
               "excites, or "
               "is sampled only at its zeros. Solve in the direction in which it grows, give `conditions` at "
               "both ends, or add samples.";
    default:
        return "The cause is wavenumbers that nearly coincide, or a phase x k that is long because x is far "
               "from 0. Use "
               "`state_matrix` or `samples.y`, which need no wavenumbers, or move the origin.";
    }
}

static const char *cause_of(const error_account *account, const problem *p, const result *r)
{
    if (account->booked[SOURCE_UNDERFLOW] > 0 && is_near_underflow(r->fields[r->least_accurate]))
        return BY_SOURCE[SOURCE_UNDERFLOW];
    error_source largest = SOURCE_PHASE;
    for (error_source source = 0; source < ERROR_SOURCES; source++)
        largest = account->booked[source] > account->booked[largest] ? source : largest;
    const double booked = account->booked[largest];
    if (r->error_estimate <= PLAIN_ROUNDING)
        return "The cause is plain rounding: `tolerance` asks for every digit of a double. Raise it to 1e-14 "
               "or more.";
    /* From an error near 1, no digit is left to amplify. */
    if (smaller(r->error_estimate, 1) <= UNAMPLIFIED * booked || booked > WARNING_RATIO * p->tolerance)
        return BY_SOURCE[largest];
    return by_conditioning(p, OUTPUT_BIT(r->least_accurate) & OUTLINE_OUTPUTS ? outlined_output(p)
                                                                              : r->least_accurate);
}

bool misses_tolerance(const problem *p, double error)
{
    return error > WARNING_RATIO * p->tolerance;
}

bool is_worth_giving(const problem *p, double so_far, double error)
{
    return p->outputs_listed || !problem_is_system(p) || error <= so_far ||
           (isfinite(error) && !misses_tolerance(p, error));
}

void warn_of_missed_tolerance(const workspace *work, const problem *p, result *out)
{
    if (misses_tolerance(p, out->error_estimate))
        result_warn_of(out, "tolerance_not_met", out->least_accurate, cause_of(&work->account, p, out));
}
