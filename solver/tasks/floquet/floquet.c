/* The task `floquet`: what one period of the equation does to its solutions. */
#include "solver/base/roots.h"
#include "solver/base/sums.h"
#include "solver/tasks/floquet/multipliers.h"
#include "solver/tasks/tasks.h"

/* Moduli this close count as equal, to each other and to 1. The interface promises it:
 * see docs/floquet.md. */
static const double SAME_MODULUS = 1e-9;

static const output_set FROM_MULTIPLIERS =
    OUTPUT_BIT(OUT_MULTIPLIERS) | OUTPUT_BIT(OUT_EXPONENTS) | OUTPUT_BIT(OUT_STABLE);

static bool precedes(scaled a, scaled b)
{
    const cplx a_there = times_power_of_two(a.mantissa, a.exponent - b.exponent);
    const double ratio = modulus(a_there) / modulus(b.mantissa);
    return fabs(ratio - 1) > SAME_MODULUS ? ratio > 1 : root_precedes(a_there, b.mantissa);
}

static void sort_multipliers(int n, multiplier *m)
{
    for (int i = 1; i < n; i++) {
        const multiplier next = m[i];
        int j = i;
        for (; j > 0 && precedes(next.value, m[j - 1].value); j--)
            m[j] = m[j - 1];
        m[j] = next;
    }
}

static bool report_multipliers(workspace *work, int n, const multiplier *m, result *out)
{
    quantity *q = out->fields[OUT_MULTIPLIERS] = quantity_new(work, 1, n, 0, 0);
    for (int i = 0; q && i < n; i++) {
        quantity_set(q, i, m[i].value);
        result_book_error(out, OUT_MULTIPLIERS,
                          m[i].error * modulus(scaled_value(scaled_divide(m[i].value, m[0].value))));
    }
    return q != NULL;
}

/* A multiplier that is negative to within its error takes +i pi, whichever side rounding has put it on. */
static cplx logarithm_of(multiplier m)
{
    const cplx z = m.value.mantissa;
    const bool negative = creal(z) < 0 && fabs(cimag(z)) <= smaller(m.error, SAME_MODULUS) * modulus(z);
    return CMPLX(log(modulus(z)) + m.value.exponent * M_LN2, negative ? M_PI : carg(z));
}

static bool report_exponents(workspace *work, int n, const multiplier *m, cplx period, result *out)
{
    quantity *q = out->fields[OUT_EXPONENTS] = quantity_new(work, 1, n, 0, 0);
    if (!q)
        return false;
    double largest = 0, error = 0;
    for (int i = 0; i < n; i++) {
        const cplx logarithm = logarithm_of(m[i]);
        quantity_set(q, i, scaled_divide(tidy(logarithm, 0), tidy(period, 0)));
        largest = larger(largest, modulus(logarithm));
        error = larger(error, m[i].error);
    }
    /* Exponents that are all 0 to within the error have no size of their own: 1 / period stands in. */
    result_book_error(out, OUT_EXPONENTS, error / (largest > error ? largest : 1));
    return true;
}

/* The verdict carries a multiplier's error only where that error decides it. */
static bool report_stability(workspace *work, int n, const multiplier *m, result *out)
{
    bool stable = true;
    double verdict_error = 0;
    for (int i = 0; i < n; i++) {
        const double excess = 1 - 1 / modulus(scaled_value(m[i].value)); /* relative, like the error */
        stable = stable && excess <= larger(SAME_MODULUS, m[i].error);
        if (fabs(excess - SAME_MODULUS) <= m[i].error)
            verdict_error = larger(verdict_error, m[i].error);
    }
    result_book_error(out, OUT_STABLE, stable ? verdict_error : 0);
    return result_set_number(work, out, OUT_STABLE, tidy(stable, 0));
}

static bool report_monodromy(workspace *work, int n, const propagator *period, result *out)
{
    accuracy a = ACCURACY_START;
    quantity *q = out->fields[OUT_MONODROMY] = quantity_new(work, 2, n, n, 0);
    if (!q)
        return false;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            quantity_set(q, n * i + j, amplitude_value(period->matrix[i + n * j]));
            accuracy_add(&a, period->matrix[i + n * j]);
        }
    result_book_error(out, OUT_MONODROMY, accuracy_relative(a));
    return true;
}

static bool report_discriminant(workspace *work, int n, const propagator *period, result *out)
{
    amplitude trace = {0};
    for (int i = 0; i < n; i++)
        add_amplitude(&trace, period->matrix[i + n * i]);
    result_book_error(out, OUT_DISCRIMINANT,
                      trace.error / larger(modulus(trace.mantissa), exp2(-trace.exponent)));
    return result_set_number(work, out, OUT_DISCRIMINANT, amplitude_value(trace));
}

static bool solve_period(workspace *work, const equation *eq, propagator *period, multiplier *m)
{
    const piece *const sides[2] = {first_layer(eq->pieces), first_layer(eq->pieces)};
    stack s;
    const stack_outcome outcome =
        eq->system ? STACK_UNSUITED : SIMD_PICK(work->simd, stack_solve)(work, eq, sides, &s);
    if (outcome == STACK_FAILED)
        return false;
    const bool wanted = eq->problem->outputs & FROM_MULTIPLIERS;
    if (outcome == STACK_DONE) {
        propagator_of_stack(&s, period);
    } else {
        /* Above order 2 the matrix and its determinant do not tell the middle multipliers. */
        const bool from_panels = wanted && eq->order > 2;
        const chain_options options = {.tolerance = eq->problem->tolerance,
                                       .homogeneous = true,
                                       .products = !from_panels,
                                       .progress = true};
        const chain *c = chain_build(work, eq, &options);
        if (!c || !propagator_of_chain(work, c, NULL, period))
            return false;
        if (from_panels)
            return multipliers_of_chain(work, c, period, m);
    }
    if (wanted)
        multipliers_of_matrix(eq->order, period, m);
    return true;
}

bool task_floquet(workspace *work, const equation *eq, result *out)
{
    const problem *p = eq->problem;
    const int n = eq->order;
    if (eq->from == eq->to)
        return fault_set(&work->fault, FAULT_INVALID, FIELD("domain"),
                         "The task floquet takes the domain as one period, and this one has length 0.");
    if (eq->order > shown_order(eq))
        return fault_set(
            &work->fault, FAULT_INVALID, FIELD("task"),
            "The task floquet takes no integral, which would make each period unlike the last. Give "
            "the integral a name and an equation of its own, or use the task solve.");
    propagator period;
    multiplier m[MAX_STATES];
    memset(m, 0, n * sizeof *m);
    if (!solve_period(work, eq, &period, m))
        return false;
    out->panels = period.panels;
    if (p->outputs & FROM_MULTIPLIERS)
        sort_multipliers(n, m);
    const bool has_exponents = eq->end != eq->start; /* a closed path has none */
    return (!problem_wants(p, OUT_MULTIPLIERS) || report_multipliers(work, n, m, out)) &&
           (!problem_wants(p, OUT_EXPONENTS) || !has_exponents ||
            report_exponents(work, n, m, eq->end - eq->start, out)) &&
           (!problem_wants(p, OUT_STABLE) || report_stability(work, n, m, out)) &&
           (!problem_wants(p, OUT_MONODROMY) || report_monodromy(work, n, &period, out)) &&
           (!problem_wants(p, OUT_DISCRIMINANT) || report_discriminant(work, n, &period, out));
}
