#include "solver/equation/values/slopes.h"

#include "solver/equation/compiled.h"

/* The rows from `first` on. */
static bool find_slopes(const equation *eq, const piece *p, double along, int first, cplx *slope)
{
    const int rows = eq->order - first;
    cplx *series = eq->state->room.values;
    piece_series(eq, p, along, 0, first_forcing(eq), 2, series);
    memset(slope, 0, (size_t)rows * eq->order * sizeof *slope);
    for (int m = 0; m < first_forcing(eq); m++) {
        const entry_place at = eq->system->places[m];
        if (!is_finite(series[2 * m + 1]))
            return false;
        if (at.row >= first)
            slope[at.row - first + rows * at.column] = series[2 * m + 1];
    }
    return true;
}

bool equation_matrix_slope(const equation *eq, const piece *p, double along, cplx *slope)
{
    return find_slopes(eq, p, along, 0, slope);
}

bool equation_last_row_slope(const equation *eq, const piece *p, double along, cplx *slope)
{
    return find_slopes(eq, p, along, eq->order - 1, slope);
}

bool equation_matrix_varies(const equation *eq, const piece *p)
{
    for (int m = 0; !p->constant && m < first_forcing(eq); m++)
        if (has_entry(eq, m) && equation_entry_varies(p, m))
            return true;
    return false;
}
