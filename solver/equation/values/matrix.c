/* The entries at one place, spread out into rows and matrices over the state. */
#include "solver/equation/compiled.h"

static void clear(size_t count, cplx *values, double *noise)
{
    memset(values, 0, count * sizeof *values);
    if (noise)
        memset(noise, 0, count * sizeof *noise);
}

bool equation_matrix_at(const equation *eq, const piece *p, double along, cplx *matrix, double *noise)
{
    const int n = eq->order;
    const entry_room *room = &eq->state->room;
    if (!equation_at(eq, p, along, room->values, noise ? room->noise : NULL))
        return false;
    clear((size_t)n * (n + 1), matrix, noise);
    for (int row = 0; !eq->system && row + 1 < n; row++)
        matrix[row + n * (row + 1)] = 1;
    for (int m = 0; m < eq->entry_count; m++) {
        const entry_place at = eq->system ? eq->system->places[m] : (entry_place){n - 1, m};
        if (!has_entry(eq, m))
            continue;
        matrix[at.row + n * at.column] = eq->system || m == n ? room->values[m] : -room->values[m];
        if (noise)
            noise[at.row + n * at.column] = room->noise[m];
    }
    return true;
}

bool equation_eliminated_at(const equation *eq, const piece *p, double along, int unknown, cplx *weights,
                            double *noise)
{
    const int n = eq->order;
    const skeleton_part *form = &eq->model->system->eliminated[unknown];
    const entry_room *room = &eq->state->room;
    const bool finite = piece_values(eq, p, along, form->form, form->order + 2, room->values, room->noise);
    clear((size_t)n + 1, weights, noise);
    for (int k = 0; k <= form->order + 1; k++) {
        const int state = k <= form->order ? form->states[k] : n;
        weights[state] = room->values[k];
        noise[state] = room->noise[k];
    }
    return finite;
}
