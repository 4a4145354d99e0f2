/* samples_fill_unknown: the unknowns of a solution, as against the entries of its state. */
#include "solver/base/sums.h"
#include "solver/chain/samples.h"

/* An eliminated unknown needs the whole state, so it is sampled this many places at a time. */
enum { BATCH = 256 };

static amplitude combine(const equation *eq, bool forced, int unknown, double along, const quantity *states,
                         size_t index, const accuracy *errors)
{
    const int n = eq->order;
    cplx weights[MAX_STATES + 1];
    double noise[MAX_STATES + 1];
    if (!equation_eliminated_at(eq, equation_piece_at(eq, along), along, unknown, weights, noise))
        return (amplitude){NAN, 0, 0};
    amplitude sum = tidy_amplitude(forced ? (amplitude){weights[n], noise[n], 0} : (amplitude){0});
    for (int r = 0; r < n; r++) {
        if (weights[r] == 0 && noise[r] == 0)
            continue;
        const scaled z = quantity_get(states, r * states->shape[1] + index);
        amplitude state = {z.mantissa, DBL_EPSILON * norm1(z.mantissa), z.exponent};
        if (errors[r].error > -INFINITY)
            add_amplitude(&state, (amplitude){0, exp2(errors[r].error - floor(errors[r].error)),
                                              floor(errors[r].error)});
        add_amplitude(&sum, amplitude_product(tidy_amplitude(state),
                                              tidy_amplitude((amplitude){weights[r], noise[r], 0})));
    }
    return sum;
}

bool samples_fill_unknown(workspace *work, const chain *c, const trajectory *t, bool forced, int unknown,
                          const sample_set *samples, quantity *q, size_t offset, accuracy *a)
{
    const system_unknown u = unknown_of(c->equation, unknown);
    if (u.order > 0)
        return samples_fill(work, c, t, u.first, samples, q, offset, a);
    for (size_t first = 0; first < samples->count; first += BATCH) {
        const sample_set batch = {samples->count - first < BATCH ? samples->count - first : BATCH,
                                  samples->along + first, NULL};
        const arena_mark mark = arena_here(&work->memory);
        quantity *states = quantity_new(work, 2, (size_t)c->order, batch.count, 0);
        accuracy *errors = workspace_take(work, c->order, sizeof *errors);
        if (!states || !errors)
            return false;
        for (int r = 0; r < c->order; r++) {
            errors[r] = ACCURACY_START;
            if (!samples_fill(work, c, t, r, &batch, states, r * batch.count, &errors[r]))
                return false;
        }
        for (size_t i = 0; i < batch.count; i++) {
            const amplitude z = combine(c->equation, forced, unknown, batch.along[i], states, i, errors);
            quantity_set(q, offset + sample_index(samples, first + i), (scaled){z.mantissa, z.exponent});
            if (!isnan(creal(z.mantissa)))
                accuracy_add(a, z);
        }
        arena_release(&work->memory, mark);
    }
    return true;
}

quantity *samples_new_quantity(workspace *work, const equation *eq, const size_t *solutions, size_t samples)
{
    size_t shape[3] = {0};
    int rank = 0;
    if (solutions)
        shape[rank++] = *solutions;
    if (problem_is_system(eq->problem))
        shape[rank++] = (size_t)unknown_count(eq);
    shape[rank++] = samples;
    return quantity_new(work, rank, shape[0], shape[1], shape[2]);
}
