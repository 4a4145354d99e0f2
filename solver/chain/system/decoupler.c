#include "solver/chain/system/decoupler.h"

#include "solver/chain/system/sizes.h"

static const double *moduli(const algebra *a, const cplx *matrix, double *out)
{
    for (int i = 0; i < a->size * a->size; i++)
        out[i] = modulus(matrix[i]);
    return out;
}

/* Entry (i, j) of W or X is how much of mode i there is in mode j. In balanced units the modes have length 1,
 * and an error counts against that. But it must also be small in the unknowns as the user measures them. And
 * where nothing goes back from i to j, as with forcing, no balance exists and only the coupling itself gives
 * a scale. `couplings` are the sizes of the terms in inverse(V) B V. */
static void find_units(const decoupler *k, const double *couplings)
{
    const algebra *a = k->algebra;
    const equation *eq = k->draft->equation;
    const int n = a->size, constant = k->draft->system.forced ? n - 1 : -1;
    double *shown = k->room[0];
    for (int j = 0; j < n; j++) {
        shown[j] = DBL_MIN;
        for (int u = 0; u < unknown_count(eq); u++)
            if (unknown_of(eq, u).order > 0)
                shown[j] = larger(k->basis_sizes[unknown_of(eq, u).first + n * j], shown[j]);
    }
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) {
            const double own = couplings[i + n * j] /
                               larger(larger(norm1(group_of(a, i)->mean), norm1(group_of(a, j)->mean)), 1);
            const bool one_way = couplings[j + n * i] == 0 && own > 0;
            const double unit =
                j == constant ? own : smaller(one_way ? own : larger(own, shown[j] / shown[i]), 1);
            k->units[i + n * j] = larger(unit, DBL_MIN / DBL_EPSILON);
        }
}

void decoupler_start_errors(const decoupler *k)
{
    const algebra *a = k->algebra;
    const nodal_matrix *m = &k->draft->system;
    const int n = a->size;
    const double *inverse_sizes = moduli(a, a->splitting->inverse, k->room[1]);
    moduli(a, a->splitting->basis, k->basis_sizes);
    sizes_multiply(n, m->errors, k->basis_sizes, k->room[0]);
    sizes_multiply(n, inverse_sizes, k->room[0], k->centred_errors);
    sizes_multiply(n, m->sizes, k->basis_sizes, k->room[0]);
    sizes_multiply(n, inverse_sizes, k->room[0], k->room[2]);
    find_units(k, k->room[2]);
    memcpy(k->out->block_errors, k->centred_errors, (size_t)n * n * sizeof(double));
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            if (group_of(a, i) != group_of(a, j))
                k->noise[i + n * j] =
                    k->centred_errors[i + n * j] /
                    larger(norm1(group_of(a, i)->mean - group_of(a, j)->mean), k->least_gap);
}

void decoupler_find_noise(const decoupler *k, const double *inverse_sizes)
{
    const algebra *a = k->algebra;
    const splitting *s = a->splitting;
    const int n = a->size;
    sizes_multiply(n, k->centred_errors, k->w_sizes, k->room[0]);
    sizes_multiply(n, inverse_sizes, k->room[0], k->out->block_errors);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            if (s->group_of[i] != s->group_of[j])
                k->noise[i + n * j] =
                    k->out->block_errors[i + n * j] / k->gaps[s->group_of[i] + s->count * s->group_of[j]] +
                    DBL_EPSILON * k->w_sizes[i + n * j];
}

void decoupler_finish_errors(const decoupler *k)
{
    decoupled *out = k->out;
    const int n = k->algebra->size;
    double *turned = k->room[0], *errors = k->room[1];
    sizes_multiply(n, k->basis_sizes, k->w_sizes, turned);
    for (int j = 0; j < n; j++)
        for (int i = 0, at = n * j; i < n; i++, at++)
            errors[at] = k->noise[at] +
                         resonance(k, i, j) * (k->changes[at] + k->x_tails[at] + k->w_tails[at]) +
                         2 * DBL_EPSILON * k->x_sizes[at];
    sizes_multiply(n, turned, errors, out->mode_errors);
    sizes_multiply(n, turned, k->x_sizes, out->mode_sizes);
    sizes_multiply(n, out->block_errors, k->x_sizes, k->room[2]);
    out->block_errors = k->room[2];
}
