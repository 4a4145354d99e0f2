#include "solver/equation/values/derivatives.h"

#include "solver/equation/compiled.h"

bool equation_matrix_derivatives(const equation *eq, const piece *p, double along, int count, cplx *room,
                                 cplx *matrices)
{
    const int n = eq->order, each = n * (n + 1);
    memset(matrices, 0, (size_t)count * each * sizeof *matrices);
    if (!equation_matrix_at(eq, p, along, matrices, NULL))
        return false;
    if (p->constant)
        return true;
    piece_series(eq, p, along, 0, eq->entry_count, count, room);
    for (int m = 0; m < eq->entry_count; m++) {
        const entry_place at = eq->system ? eq->system->places[m] : (entry_place){n - 1, m};
        double factor = eq->system || m == n ? 1 : -1; /* with the factorial of a Taylor coefficient */
        for (int d = 1; d < count && has_entry(eq, m); factor *= ++d)
            if (is_finite(factor * room[m * count + d]))
                matrices[d * each + at.row + n * at.column] = factor * room[m * count + d];
    }
    return true;
}
