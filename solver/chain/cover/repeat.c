/* A repeated group of layers by binary powers. The cell's error is the same in every repeat, so its shadows
 * go through the powers as derivatives: near a band edge they grow as the square of the count. */
#include "solver/base/matrix.h"
#include "solver/base/shadow.h"
#include "solver/chain/cover/builder.h"

typedef struct {
    cplx *matrix; /* times 2^exponent */
    cplx *shadow[SHADOWS];
    cplx *room; /* for three matrices, shared by all products */
    double exponent;
    scaled determinant;
} product;

/* Keeps the entries within 2^+-100, so that a product of two stays in the range of a `scaled` mantissa. */
static void normalise(int n, product *p)
{
    double size = 0;
    for (int k = 0; k < n * n; k++)
        size = larger(size, norm1(p->matrix[k]));
    if (size == 0 || !isfinite(size) || (size > 0x1p-100 && size < 0x1p100))
        return;
    const int shift = ilogb(size);
    for (int k = 0; k < n * n; k++) {
        p->matrix[k] = times_power_of_two(p->matrix[k], -shift);
        for (int s = 0; s < SHADOWS; s++)
            p->shadow[s][k] = times_power_of_two(p->shadow[s][k], -shift);
    }
    p->exponent += shift;
}

/* *p becomes a times *p. They may be the same. */
static void multiply(int n, const product *a, product *p, uint64_t *random)
{
    cplx *matrix = p->room, *first = matrix + n * n, *second = first + n * n;
    matrix_multiply(n, a->matrix, p->matrix, matrix);
    for (int s = 0; s < SHADOWS; s++) {
        matrix_multiply(n, a->shadow[s], p->matrix, first);
        matrix_multiply(n, a->matrix, p->shadow[s], second);
        for (int k = 0; k < n * n; k++)
            p->shadow[s][k] =
                first[k] + second[k] + DBL_EPSILON * norm1(matrix[k]) * shadow_direction(random);
    }
    for (int k = 0; k < n * n; k++)
        p->matrix[k] = matrix[k];
    p->exponent += a->exponent;
    p->determinant = scaled_multiply(a->determinant, p->determinant);
    normalise(n, p);
}

static void from_panel(int n, const panel *source, product *p, uint64_t *random)
{
    cplx *grown = p->room, *factor = grown + n * n;
    p->exponent = -INFINITY;
    for (int j = 0; j < n; j++)
        p->exponent = larger(p->exponent, source->factor[j].exponent);
    for (int j = 0; j < n; j++)
        factor[j] = times_power_of_two(source->factor[j].mantissa, source->factor[j].exponent - p->exponent);
    for (int k = 0; k < n * n; k++)
        grown[k] = source->right[k] * factor[k / n];
    matrix_multiply(n, grown, source->inverse, p->matrix);
    for (int s = 0; s < SHADOWS; s++) {
        for (int j = 0; j < n; j++) {
            const cplx growth_error = source->growth_error[j] * shadow_direction(random);
            for (int k = j * n; k < (j + 1) * n; k++)
                grown[k] =
                    (source->state_error[k] * shadow_direction(random) + source->right[k] * growth_error) *
                    factor[j];
        }
        matrix_multiply(n, grown, source->inverse, p->shadow[s]);
    }
    p->determinant = source->determinant;
    normalise(n, p);
}

/* The matrices of a product take this many entries. */
static size_t product_size(int n)
{
    return (size_t)(1 + SHADOWS) * n * n;
}

static product product_in(int n, cplx *matrices, cplx *room)
{
    product p = {.matrix = matrices, .room = room};
    for (int s = 0; s < SHADOWS; s++)
        p.shadow[s] = matrices + (s + 1) * n * n;
    return p;
}

bool builder_repeat(builder *b, size_t first, size_t count, double to)
{
    chain *c = b->chain;
    const int n = c->order;
    uint64_t random = first;
    cplx *room = workspace_take(b->work, 2 * product_size(n) + 3 * (size_t)n * n, sizeof *room);
    if (!room)
        return false;
    cplx *shared = room + 2 * product_size(n);
    product cell = product_in(n, room, shared), power = product_in(n, room + product_size(n), shared);
    cplx abel = c->panels[first].abel;
    from_panel(n, &c->panels[first], &cell, &random);
    for (size_t k = first + 1; k < c->count; k++) {
        if (!workspace_spend(b->work, 0.02 * n * n * n))
            return false;
        from_panel(n, &c->panels[k], &power, &random);
        multiply(n, &power, &cell, &random);
        abel += c->panels[k].abel;
    }
    memcpy(power.matrix, cell.matrix, product_size(n) * sizeof *room);
    power.exponent = cell.exponent;
    power.determinant = cell.determinant;
    for (size_t left = count - 1; left > 0; left /= 2) {
        if (!workspace_spend(b->work, 0.005 * n * n * n))
            return false;
        if (left % 2)
            multiply(n, &cell, &power, &random);
        if (left > 1)
            multiply(n, &cell, &cell, &random);
    }
    c->count = first;
    b->at = c->panels[first].from;
    panel *p = builder_panel(b, c->panels[first].piece, to, false);
    if (!p)
        return false;
    p->kind = PANEL_PRODUCT;
    matrix_identity(n, p->left);
    matrix_identity(n, p->inverse);
    for (int k = 0; k < n * n; k++) {
        p->right[k] = power.matrix[k];
        p->state_error[k] = 0;
        for (int s = 0; s < SHADOWS; s++)
            p->state_error[k] += norm1(power.shadow[s][k]) / SHADOWS;
    }
    for (int j = 0; j < n; j++) {
        p->growth[j] = power.exponent * M_LN2;
        p->factor[j] = (scaled){1, power.exponent};
        p->growth_error[j] = 0;
    }
    p->volume = (scaled){1, 0};
    p->determinant = power.determinant;
    p->abel = abel * (double)count;
    builder_keep(b);
    return true;
}
