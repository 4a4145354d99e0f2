#include "solver/tasks/eigen/complex_plane/frame.h"

#include "solver/equation/ends/ends.h"
#include "solver/tasks/eigen/common/units.h"

bool frame_reserve(workspace *work, const equation *eq, frame *f)
{
    for (int side = 0; side < 2; side++) {
        if (!f->columns[side])
            f->columns[side] = workspace_take(work, (size_t)eq->order * eq->order, sizeof(cplx));
        if (!f->columns[side])
            return false;
    }
    return true;
}

/* F is the conjugate transpose of this trial's own rows, in the units of the state. */
static bool take_side(workspace *work, const chain *c, int side, sheet which, frame *f)
{
    const equation *eq = c->equation;
    const int n = eq->order, listed_count = equation_condition_count(eq);
    const condition *listed = listed_count ? equation_conditions(work, eq) : NULL;
    condition *rows = workspace_take(work, (size_t)n + listed_count, sizeof *rows);
    const panel *p = &c->panels[side ? c->count - 1 : 0];
    double units[MAX_STATES];
    if (!rows || (listed_count && !listed) ||
        !end_conditions(work, eq, side, which, listed, rows, &f->counts[side]) ||
        !units_read(work, eq, p->piece, side ? p->to : p->from, units))
        return false;
    memset(f->columns[side], 0, (size_t)n * n * sizeof(cplx));
    for (int j = 0; j < f->counts[side]; j++) {
        const condition_term *terms = rows[j].terms;
        double size = DBL_MIN;
        for (size_t k = 0; k < rows[j].term_count; k++)
            size = larger(size, norm1(terms[k].weight) * units[terms[k].derivative]);
        for (size_t k = 0; k < rows[j].term_count; k++) {
            const int r = terms[k].derivative;
            f->columns[side][r + n * j] += conj(terms[k].weight) * units[r] / size * units[r];
        }
    }
    return true;
}

static bool add_side(workspace *work, int n, const condition *rows, int count, const cplx *columns, cplx *log)
{
    cplx *product = workspace_take_zeros(work, (size_t)count * count + matrix_room(count), sizeof *product);
    if (!product)
        return false;
    for (int i = 0; i < count; i++)
        for (const condition_term *term = rows[i].terms; term < rows[i].terms + rows[i].term_count; term++)
            for (int j = 0; j < count; j++)
                product[i + count * j] += term->weight * columns[term->derivative + n * j];
    scaled volume;
    (void)matrix_invert_in(count, product, NULL, &volume, product + count * count);
    *log += scaled_log(volume);
    return workspace_spend(work, 0.005 * n * count * count);
}

bool frame_log(workspace *work, const trial *t, const sheet *sheets, frame *f, cplx *log)
{
    const equation *eq = t->chain->equation;
    for (int side = 0; side < 2 && !f->taken; side++) {
        f->counts[side] = 0;
        if (goes_on(eq, side) && !take_side(work, t->chain, side, sheets[side], f))
            return false;
    }
    f->taken = true;
    *log = 0;
    for (int side = 0; side < 2; side++)
        if (f->counts[side] > 0 && !add_side(work, eq->order, t->conditions + (side ? f->counts[0] : 0),
                                             f->counts[side], f->columns[side], log))
            return false;
    return true;
}
