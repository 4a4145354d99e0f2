/* A matrix is filled in blocks, one for each pair of groups. Every block is worked out again from the moved
 * eigenfunctions, which measures its error. */
#include "solver/tasks/eigen/functions/elements.h"

#include "solver/tasks/eigen/functions/overlap.h"

typedef struct {
    workspace *work;
    const spectrum *spectrum;
    quantity *matrices;
    size_t element;
    double scale; /* the largest integral of a modulus, which no symmetry makes 0 */
    double error;
} matrix_filler;

static bool integrate(const matrix_filler *f, const eigenbasis *rows, const eigenbasis *columns, overlap *out)
{
    const solution_set sets[2] = {eigenbasis_solutions(rows), eigenbasis_solutions(columns)};
    return overlap_integrate(f->work, &sets[0], &sets[1], 1 + f->element, out);
}

/* The functions of a multiple eigenvalue may mix freely, but a block's sum of squared moduli is fixed. */
static cplx invariant_of(const overlap *block, int entries, bool mixed)
{
    double size = 0;
    for (int k = 0; k < entries; k++)
        size = hypot(size, cabs(block->integrals[k]));
    return mixed ? size : block->integrals[0];
}

static void set_entry(const matrix_filler *f, size_t row, size_t column, cplx z)
{
    const size_t shown = f->spectrum->shown;
    quantity_set(f->matrices, (f->element * shown + row) * shown + column, scaled_from(z));
}

/* A real integrand gives a Hermitian matrix, so its block is mirrored as well. */
static void store_block(const matrix_filler *f, const group *rows, const group *columns, const overlap *block)
{
    const int height = rows->basis.count, width = columns->basis.count;
    const bool real = block->real && rows->basis.functions->real && columns->basis.functions->real;
    for (int i = 0; i < rows->count; i++)
        for (int j = 0; j < columns->count; j++) {
            size_t row, column;
            if (!group_shows(f->spectrum, rows, i, &row) || !group_shows(f->spectrum, columns, j, &column))
                continue;
            const cplx z = block->integrals[i % height * width + j % width];
            const bool drop_imaginary = real || (block->real && row == column);
            set_entry(f, row, column, drop_imaginary ? creal(z) : z);
            if (block->real)
                set_entry(f, column, row, drop_imaginary ? creal(z) : conj(z));
        }
}

static bool fill_block(matrix_filler *f, const group *rows, const group *columns, bool *mirrored)
{
    const arena_mark mark = arena_here(&f->work->memory);
    overlap block, moved;
    if (!integrate(f, &rows->basis, &columns->basis, &block) ||
        !integrate(f, &rows->moved, &columns->moved, &moved))
        return false;
    const int entries = rows->basis.count * columns->basis.count;
    const cplx change = invariant_of(&block, entries, entries > 1) -
                        invariant_of(&moved, rows->moved.count * columns->moved.count, entries > 1);
    f->scale = larger(f->scale, block.size);
    f->error = larger(f->error, norm1(change) + block.error);
    store_block(f, rows, columns, &block);
    *mirrored = block.real;
    arena_release(&f->work->memory, mark);
    return workspace_spend(f->work, 0.05 * rows->count * columns->count);
}

static bool check_common_domain(workspace *work, const group *groups, size_t count)
{
    for (size_t k = 1; k < count; k++) {
        const equation *first = groups->basis.chain->equation, *eq = groups[k].basis.chain->equation;
        if (eq->from != first->from || eq->to != first->to || eq->start != first->start ||
            eq->end != first->end)
            return fault_set(
                &work->fault, FAULT_INVALID, EIGEN_FIELD("elements"),
                "The domain moves with the eigenvalue, so two eigenfunctions have none in common. "
                "Scale the variable to fix the ends, or ask for one eigenvalue.");
    }
    return true;
}

bool elements_fill(workspace *work, const spectrum *s, const group *groups, size_t group_count,
                   quantity *matrices, double *error)
{
    if (!check_common_domain(work, groups, group_count))
        return false;
    const double pairs = (double)matrices->shape[0] * (double)group_count * (double)(group_count + 1) / 2;
    const double step = (1 - work->progress) / larger(pairs, 1);
    *error = 0;
    for (size_t element = 0; element < matrices->shape[0]; element++) {
        matrix_filler f = {.work = work, .spectrum = s, .matrices = matrices, .element = element};
        for (const group *a = groups; a < groups + group_count; a++)
            for (const group *b = groups; b <= a; b++) {
                bool mirrored;
                if (!fill_block(&f, a, b, &mirrored) ||
                    (!mirrored && a != b && !fill_block(&f, b, a, &mirrored)))
                    return false;
                work->progress = smaller(work->progress + step, 1);
            }
        *error = f.error == 0 ? *error : larger(*error, f.error / f.scale);
    }
    return true;
}
