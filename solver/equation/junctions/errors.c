#include "solver/equation/junctions/errors.h"

#include "solver/base/perron.h"

/* Relative noise up to this is covered by the rounding that every junction is charged with. */
static const double ORDINARY_NOISE = 4 * DBL_EPSILON;

static bool is_noisy(estimate z)
{
    return z.error > ORDINARY_NOISE * norm1(z.value);
}

/* Adds its noise to each value that the jumps are made from, if that is more than ordinary. A value that is
 * the same on both sides stays so. Returns whether any has changed. */
static bool disturb_values(const meeting *at)
{
    const model *m = at->equation->model;
    bool disturbed = false;
    for (int part = 0; part < m->part_count; part++) {
        const skeleton_part *j = &m->parts[part];
        const bool has_form = j->op == OP_DELTA || j->op == OP_DERIVE,
                   has_factor = j->op == OP_MULTIPLY || j->op == OP_DIVIDE;
        const int first = has_form ? j->form : j->root, end = first + (has_form ? j->order + 2 : has_factor);
        for (int root = first; root < end; root++) {
            if (is_number(&m->graph, m->roots[0].items[root]) &&
                !is_noisy(number_of(&m->graph, m->roots[0].items[root])))
                continue;
            estimate z[2];
            for (int side = 0; side < 2; side++)
                piece_values(at->equation, at->pieces[side], at->places[side], root, 1, &z[side].value,
                             &z[side].error);
            if (!is_noisy(z[0]) && !is_noisy(z[1]))
                continue;
            at->series[0][root * at->terms] += z[0].value == z[1].value ? z[1].error : -z[0].error;
            at->series[1][root * at->terms] += z[1].error;
            disturbed = true;
        }
    }
    return disturbed;
}

/* The jumps are found once more from disturbed values, and the change is their error. */
bool junction_add_noise_errors(meeting *at, const cplx *jumps)
{
    const int n = at->equation->order;
    jump_table other;
    if (!disturb_values(at))
        return true;
    if (!jumps_find_weights(at, 0) || !jumps_find_weights(at, 1) || !jumps_find(at, 1, &other))
        return false;
    for (int k = 0; k < n * (n + 1); k++) {
        const double error = norm1(other.of[k] - jumps[k]);
        at->errors[k] += error < INFINITY ? error : norm1(jumps[k]);
        if (error > 0)
            account_enter(&at->work->account, SOURCE_NOISE, error / (norm1(jumps[k]) + error));
    }
    return true;
}

/* How far a delta may lie from the double at which it is taken: its argument there, with the noise of that,
 * over its slope. It is 0 for delta(x - 0.5), and 2e-8 for delta(3x - 1e9). */
static double displacement_of(const meeting *at, int part)
{
    const int side = at->strength[2 * part + 1] != 0;
    const double strength = at->strength[2 * part + side];
    if (strength == 0)
        return 0;
    const registers *r = &at->equation->state->registers;
    const int reg = at->pieces[side]->branch->program->results[at->equation->model->parts[part].root];
    setting s = setting_of(at->equation, at->pieces[side], reg + 1);
    s.exact_place = true;
    scalar_run(&s, at->places[side], true, r);
    const double distance = (norm1(r->values[reg]) + r->noise[reg]) * strength;
    return distance < INFINITY ? distance : place_margin(at->places[side]);
}

/* Write the equation as s' = A s for the state s with a 1 appended, and the junction as s -> M s. Moving the
 * junction by d changes it by d (A M - M A), with the A of the side on which each stands. */
bool junction_add_place_errors(const meeting *at, const cplx *matrix, const cplx *offset)
{
    const int n = at->equation->order;
    double distance = 0;
    for (int part = 0; part < at->equation->model->part_count; part++)
        distance = larger(distance, displacement_of(at, part));
    if (distance == 0)
        return true;
    const int count = n * (n + 1);
    cplx *before = workspace_take(at->work, 2 * (size_t)count, sizeof *before), *after = before + count;
    double *sizes = workspace_take(at->work, count, sizeof *sizes);
    if (!before || !sizes)
        return false;
    if (!equation_matrix_at(at->equation, at->pieces[0], at->places[0], before, NULL) ||
        !equation_matrix_at(at->equation, at->pieces[1], at->places[1], after, NULL))
        return true;
    for (int k = 0; k < n * n; k++)
        sizes[k] = norm1(after[k]);
    account_enter(&at->work->account, SOURCE_PLACE,
                  distance *
                      larger(matrix_perron_root(n, sizes), 1 / (at->equation->to - at->equation->from)));
    for (int c = 0; c <= n; c++)
        for (int row = 0; row < n; row++) {
            cplx change = c < n ? 0 : after[row + n * n];
            for (int k = 0; k < n; k++)
                change += after[row + n * k] * (c < n ? matrix[k + n * c] : offset[k]) -
                          matrix[row + n * k] * before[k + n * c];
            at->errors[row + n * c] += distance * norm1(change);
        }
    return true;
}
