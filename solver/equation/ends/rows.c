/* The family of solutions that an end keeps, as conditions on the state where the path stops. */
#include "solver/equation/ends/ends.h"
#include "solver/equation/ends/local.h"

static const double ONLY_ROUNDING = 64 * DBL_EPSILON; /* a relative imaginary part, with a safety factor */

/* Adds weights (state - particular state) to a condition whose terms have room. */
static void add_terms(const equation *eq, int side, const local_family *f, const estimate *weights,
                      int stride, condition_term *terms, condition *c)
{
    estimate particular[MAX_STATES];
    local_state(f, f->order, particular);
    for (int r = 0; r < f->order; r++) {
        estimate w = weights[r * stride];
        const double rounding = eq->system ? w.error : smaller(w.error, ONLY_ROUNDING * norm1(w.value));
        if (!is_second_order(eq) && f->order > 1 && fabs(cimag(w.value)) <= rounding)
            w.value = creal(w.value);
        terms[c->term_count++] = (condition_term){side ? eq->to : eq->from, r, w.value, w.error};
        c->value += w.value * particular[r].value;
        c->value_error += w.error * norm1(particular[r].value) +
                          norm1(w.value) * (particular[r].error + DBL_EPSILON * norm1(particular[r].value));
    }
    if (eq->system && fabs(cimag(c->value)) <= c->value_error) /* Schur vectors are complex */
        c->value = creal(c->value);
}

bool end_conditions(workspace *work, const equation *eq, int side, sheet which, const condition *listed,
                    condition *rows, int *count)
{
    const int n = eq->order;
    if (!is_open(eq, side)) {
        const int first = *count;
        *count += shown_order(eq) / 2;
        return outer_medium_conditions(work, eq, side, which, rows + first);
    }
    local_family f;
    estimate *inverse = workspace_take(work, (size_t)n * n, sizeof *inverse);
    condition_term *terms = workspace_take(work, (size_t)n * n, sizeof *terms);
    if (!inverse || !terms ||
        !local_family_read(work, eq, side, eq->ends[side].closure, which, listed, true, &f))
        return false;
    if (f.kept == 0) {
        for (int i = 0; i < n * n; i++)
            inverse[i] = (estimate){i % (n + 1) == 0, 0};
    } else if (is_second_order(eq) && f.kept == 1) { /* the Wronskian with the one that is kept */
        estimate state[2];
        local_state(&f, 0, state);
        inverse[1] = (estimate){-state[1].value, state[1].error};
        inverse[3] = state[0];
    } else if (f.kept < n) {
        inverse = local_inverse(work, &f);
        if (!inverse)
            return false;
    }
    for (int i = f.kept; i < n; i++, terms += n) {
        condition *row = &rows[(*count)++];
        *row = (condition){.terms = terms};
        add_terms(eq, side, &f, inverse + i, n, terms, row);
    }
    return true;
}

bool end_rewrite_limits(workspace *work, const equation *closed, int side, const condition *listed,
                        condition *c)
{
    const int n = closed->order;
    condition_term *terms = workspace_take(work, c->term_count + n, sizeof *terms);
    if (!terms)
        return false;
    condition others = {terms, 0, c->value, c->value_error};
    for (size_t k = 0; k < c->term_count; k++)
        if (!is_at_end(closed, side, &c->terms[k]))
            terms[others.term_count++] = c->terms[k];
    if (others.term_count == c->term_count)
        return true;
    local_family f;
    estimate weights[MAX_STATES] = {0};
    term_factors form;
    if (!local_family_read(work, closed, side, closed->ends[side].closure, SHEET_PROPER, listed, true, &f))
        return false;
    const estimate *inverse = local_inverse(work, &f);
    if (!inverse)
        return false;
    local_form(&f, closed, side, c, form);
    for (int j = 0; j < f.kept; j++) {
        const estimate limit = local_apply(&f, form, j, DBL_EPSILON);
        for (int r = 0; r < n; r++) {
            const estimate w = inverse[j + n * r];
            weights[r] =
                (estimate){weights[r].value + limit.value * w.value,
                           weights[r].error + limit.error * norm1(w.value) + norm1(limit.value) * w.error};
        }
    }
    const estimate fixed = local_apply(&f, form, n, DBL_EPSILON);
    others.value -= fixed.value;
    others.value_error += fixed.error;
    add_terms(closed, side, &f, weights, 1, terms, &others);
    *c = others;
    return true;
}
