/* The storage of panels, and what all kinds of them have in common. */
#include "solver/base/matrix.h"
#include "solver/chain/cover/builder.h"
#include "solver/chain/cover/faint_forcing.h"

#include <string.h>

static bool make_room(builder *b)
{
    chain *c = b->chain;
    if (c->count < b->capacity)
        return true;
    b->capacity = b->capacity ? 2 * b->capacity : 16 + c->equation->piece_count * (1 + c->equation->may_jump);
    panel *panels = workspace_take(b->work, b->capacity, sizeof *panels);
    if (panels && c->count)
        memcpy(panels, c->panels, c->count * sizeof *panels);
    c->panels = panels;
    return panels != NULL;
}

panel *builder_panel(builder *b, const piece *p, double to, bool forced)
{
    const size_t n = (size_t)b->chain->order, numbers = 3 * n * n + n + (forced ? 2 * n : 0);
    const size_t bytes = numbers * sizeof(cplx) + n * sizeof(scaled) + n * (n + 2) * sizeof(double);
    cplx *room = make_room(b) ? workspace_take(b->work, bytes, 1) : NULL;
    if (!room)
        return NULL;
    panel *next = &b->chain->panels[b->chain->count];
    next->from = b->at;
    next->to = to;
    next->piece = p;
    next->layer = b->layer;
    next->left = room;
    next->right = room + n * n;
    next->inverse = room + 2 * n * n;
    next->growth = room + 3 * n * n;
    next->forced = forced ? next->growth + n : NULL;
    next->factor = (scaled *)(room + numbers);
    next->growth_error = (double *)(next->factor + n);
    next->state_error = next->growth_error + n;
    next->forced_exponent = 0;
    next->abel = 0;
    next->interior = NULL;
    for (size_t i = 0; i < n; i++)
        next->state_error[n * n + i] = 0;
    return next;
}

void builder_keep(builder *b)
{
    const chain_options *o = b->options;
    if (b->chain->equation->forced && !o->homogeneous && !b->chain->equation->system)
        follow_level(&b->draft, &b->chain->panels[b->chain->count]);
    b->at = b->chain->panels[b->chain->count++].to;
    while (b->next_point < o->point_count && o->points[b->next_point] <= b->at)
        b->next_point++;
    if (o->progress && b->at > b->chain->equation->from)
        b->work->progress =
            (b->at - b->chain->equation->from) / (b->chain->equation->to - b->chain->equation->from);
}

bool builder_wants_interior(const builder *b, double to)
{
    return b->options->everywhere || builder_holds_point(b, to);
}

bool panel_complete(const builder *b, panel *p)
{
    const int n = b->chain->order;
    cplx total = 0;
    for (int j = 0; j < n; j++) {
        total += p->growth[j];
        if (p->growth[j] == 0)
            p->factor[j] = (scaled){1, 0};
        else if (j > 0 && p->growth[j] == conj(p->growth[j - 1]))
            p->factor[j] = (scaled){conj(p->factor[j - 1].mantissa), p->factor[j - 1].exponent};
        else
            p->factor[j] = scaled_exp(p->growth[j]);
    }
    scaled right;
    if (!is_finite(total) || !matrix_invert_in(n, p->left, p->inverse, &p->volume, b->room) ||
        !matrix_invert_in(n, p->right, NULL, &right, b->room))
        return false;
    p->determinant = scaled_divide(right, p->volume);
    if (total != 0)
        p->determinant = scaled_multiply(p->determinant, scaled_exp(total));
    return true;
}

/* The relative error of a jump's determinant. The jump of one equation is triangular. That of a system is
 * inverted, in the place of the panel's own inverse, which is the identity. */
static double determinant_error(const builder *b, const panel *p, const double *errors)
{
    const int n = b->chain->order;
    double error = 0;
    if (!b->chain->equation->system) {
        for (int i = 0; i < n; i++)
            error += errors[i + n * i] / norm1(p->right[i + n * i]);
        return error;
    }
    const bool regular = matrix_invert_in(n, p->right, p->inverse, NULL, b->room);
    for (int k = 0; k < n * n; k++)
        error += regular ? errors[k] * norm1(p->inverse[k / n + n * (k % n)]) : 1;
    matrix_identity(n, p->inverse);
    return error;
}

bool builder_add_matrix(builder *b, const piece *p, panel_kind kind, const cplx *matrix, const cplx *offset,
                        const double *errors)
{
    const int n = b->chain->order;
    bool forced = false;
    for (int i = 0; offset && i < n; i++)
        forced = forced || offset[i] != 0 || (errors && errors[n * n + i] > 0);
    panel *next = builder_panel(b, p, b->at, forced);
    if (!next)
        return false;
    next->kind = kind;
    matrix_identity(n, next->left);
    for (int k = 0; k < n * n; k++) {
        next->right[k] = matrix[k];
        next->state_error[k] =
            (matrix[k] == 1 ? 0 : DBL_EPSILON * norm1(matrix[k])) + (errors ? errors[k] : 0);
        b->chain->real = b->chain->real && cimag(matrix[k]) == 0;
    }
    for (int i = 0; i < n; i++) {
        next->growth[i] = next->growth_error[i] = 0;
        if (!forced)
            continue;
        next->forced[i] = 0;
        next->forced[n + i] = offset[i];
        next->state_error[n * n + i] = DBL_EPSILON * norm1(offset[i]) + (errors ? errors[n * n + i] : 0);
        b->chain->real = b->chain->real && cimag(offset[i]) == 0;
    }
    if (!panel_complete(b, next)) {
        fault_set(
            &b->work->fault, FAULT_SINGULAR_COEFFICIENT, NULL,
            "The solution cannot be continued across this jump, because a coefficient under a derivative "
            "vanishes beside it. Keep that coefficient away from 0.");
        b->work->fault.has_x = true;
        b->work->fault.x = equation_x(b->chain->equation, b->at);
        return false;
    }
    next->abel = scaled_log(next->determinant);
    b->chain->abel_error += DBL_EPSILON * (next->abel != 0);
    if (errors)
        b->chain->abel_error += determinant_error(b, next, errors);
    builder_keep(b);
    return true;
}
