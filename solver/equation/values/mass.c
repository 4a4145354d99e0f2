#include "solver/equation/values/mass.h"

#include "solver/equation/compiled.h"

int equation_mass_size(const equation *eq)
{
    return eq->model->system->count;
}

bool equation_mass_at(const equation *eq, const piece *p, double along, cplx *mass, double *noise)
{
    const compiled_system *s = eq->model->system;
    return piece_values(eq, p, along, s->mass_root, s->count * s->count, mass, noise);
}

void equation_mass_series(const equation *eq, const piece *p, double along, int terms, cplx *out)
{
    const compiled_system *s = eq->model->system;
    piece_series(eq, p, along, s->mass_root, s->count * s->count, terms, out);
}

void equation_entry_series(const equation *eq, const piece *p, double along, int terms, cplx *out)
{
    piece_series(eq, p, along, 0, eq->entry_count, terms, out);
}
