#include "solver/tasks/solve/redundant.h"

#include "solver/base/sums.h"
#include "solver/boundary/boundary.h"
#include "solver/equation/ends/ends.h"

static const double ERROR_MARGIN = 4; /* a condition also follows if it holds to so many times the error */

static bool is_met(workspace *work, const chain *c, const trajectory *t, const condition *row, bool *met)
{
    amplitude sum = tidy_amplitude(
        (amplitude){-row->value, row->value_error + FOLLOWS / ERROR_MARGIN * norm1(row->value), 0});
    for (const condition_term *term = row->terms; term < row->terms + row->term_count; term++) {
        double re, im, exponent, error;
        if (!chain_sample(work, c, t, term->derivative, &term->along, 1,
                          (sample_row){&re, &im, &exponent, &error}))
            return false;
        const amplitude weight = {term->weight,
                                  term->weight_error + FOLLOWS / ERROR_MARGIN * norm1(term->weight), 0};
        add_amplitude(&sum, amplitude_product(tidy_amplitude(weight),
                                              tidy_amplitude((amplitude){CMPLX(re, im), error, exponent})));
    }
    *met = norm1(sum.mantissa) <= ERROR_MARGIN * sum.error;
    return true;
}

/* Tries each run of `order` neighbours in the list, round its end, until one settles the solution. */
bool solve_with_all(workspace *work, const chain *c, condition_list conditions, trajectory *out)
{
    const int n = c->order, count = conditions.count;
    if (count == n)
        return boundary_solve(work, c, conditions.rows, out);
    if (count < n)
        return fault_set(
            &work->fault, FAULT_NO_UNIQUE_SOLUTION,
            FIELD(c->equation->problem->initial.items ? "initial" : "conditions"),
            "Many solutions meet these conditions. With what holds at the open ends they come to %d, "
            "and order %d needs %d: a limit that all solutions share says nothing. Give a condition "
            "at another place.",
            count, n, n);
    bool solved = false, met = true;
    int first = 0;
    condition *chosen = workspace_take(work, n, sizeof *chosen);
    if (!chosen)
        return false;
    for (; !solved; first++) {
        for (int i = 0; i < n; i++)
            chosen[i] = conditions.rows[(first + i) % count];
        solved = boundary_solve(work, c, chosen, out);
        if (!solved && (work->fault.code != FAULT_NO_UNIQUE_SOLUTION || first + 1 == count))
            return false;
        work->fault.code = FAULT_NONE;
    }
    for (int i = n; i < count && met; i++)
        if (!is_met(work, c, out, &conditions.rows[(first - 1 + i) % count], &met))
            return false;
    return met ||
           fault_set(&work->fault, FAULT_NO_UNIQUE_SOLUTION, FIELD("conditions"),
                     "No solution meets all these conditions. With what holds at the open ends they come "
                     "to %d, and order %d has room for %d: a limit that few solutions have counts for "
                     "more than one. Leave one out, say which end is natural, as in \"decaying at inf\", or "
                     "write \"outgoing\" where waves leave.",
                     count, n, n);
}
