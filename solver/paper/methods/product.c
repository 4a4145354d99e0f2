#include "solver/paper/methods/product.h"

#include "solver/base/roots.h"
#include "solver/paper/kernel/continuation.h"
#include "solver/paper/kernel/scaled_matrix.h"

#include <string.h>

/* Roots within this many times their error are the same. A safety factor. */
static const double SAME_ROOT_MARGIN = 4;

/* D^-1 divides by the gaps between roots. It loses the digits by which gap * (length of the path) falls short
 * of 1, and takes on the relative error of the gap. These limits allow the first two digits and the second
 * 1e-11; beyond them the slower exponential of the companion matrix is used. */
static const double LEAST_GAP_PHASE = 0.01, LARGEST_GAP_ERROR = 1e-11;

void product_copy(const product *t, product *out)
{
    memcpy(out, t, offsetof(product, matrix) + t->order * t->order * sizeof *t->matrix);
}

void product_apply(product *t, const scaled *matrix, scaled determinant)
{
    scaled_matrix_premultiply(t->order, matrix, t->matrix);
    t->determinant = scaled_multiply(t->determinant, determinant);
}

void product_by_frame(product *t, const frame *f, bool inverse)
{
    scaled matrix[MAX_ENTRIES];
    scaled_matrix_from(t->order, inverse ? f->inverse : f->basis, inverse ? -f->exponent : f->exponent,
                       matrix);
    product_apply(t, matrix, inverse ? scaled_divide((scaled){1, 0}, f->determinant) : f->determinant);
}

void product_to_state(product *t)
{
    if (!t->modal)
        return;
    frame f;
    frame_of_roots(t->order, t->k, &f);
    product_by_frame(t, &f, false);
    t->modal = false;
}

/* If the roots are the same but for their order, moves the rows: that leaves a small amplitude beside a large
 * one untouched. */
static bool reorder(product *t, const cplx *k, const double *k_error)
{
    const int n = t->order;
    cplx own[MAX_ORDER];
    int source[MAX_ORDER];
    memcpy(own, t->k, n * sizeof *own);
    roots_follow(n, k, own, source);
    for (int i = 0; i < n; i++)
        if (norm1(own[i] - k[i]) > SAME_ROOT_MARGIN * k_error[i])
            return false;
    for (int j = 0; j < n; j++) {
        scaled column[MAX_ORDER];
        memcpy(column, t->matrix + n * j, n * sizeof *column);
        for (int i = 0; i < n; i++)
            t->matrix[i + n * j] = column[source[i]];
        for (int i = 0; i < j; i++)
            if (source[i] > source[j])
                t->determinant.mantissa = -t->determinant.mantissa;
    }
    return true;
}

void product_to_modes(product *t, const cplx *k, const double *k_error)
{
    if (!t->modal || !reorder(t, k, k_error)) {
        frame f;
        product_to_state(t);
        frame_of_roots(t->order, k, &f);
        product_by_frame(t, &f, true);
    }
    t->modal = true;
    memcpy(t->k, k, t->order * sizeof *k);
}

void product_cross(product *t, const joint *j)
{
    scaled matrix[MAX_ENTRIES];
    product_to_state(t);
    if (!j->state_jumps)
        return;
    scaled_matrix_from(t->order, j->matrix, 0, matrix);
    product_apply(t, matrix, scaled_matrix_determinant(t->order, matrix));
}

static bool roots_are_apart(const equation *eq, const cplx *k, const double *k_error)
{
    for (int i = 1; i < eq->order; i++)
        for (int j = 0; j < i; j++) {
            const double gap = norm1(k[i] - k[j]);
            if (!(gap * (eq->to - eq->from) > LEAST_GAP_PHASE &&
                  k_error[i] + k_error[j] < LARGEST_GAP_ERROR * gap))
                return false;
        }
    return true;
}

bool medium_at(const route *r, const piece *p, double along, medium *out)
{
    const characteristic *c = &out->polynomial;
    if (!characteristic_at(r->eq, p, along, false, &out->polynomial) ||
        !roots_find(c->order, c->a, false, out->k))
        return characteristic_refuse(r->work, r->eq, p, along);
    out->modal =
        !characteristic_errors(c, out->k, out->k_error) && roots_are_apart(r->eq, out->k, out->k_error);
    return true;
}

/* Where roots coincide D exp(step K) D^-1 has a limit, the exponential of the companion matrix. */
static bool step_by_companion(product *t, const route *r, const characteristic *c, cplx step)
{
    const int n = t->order;
    scaled companion[MAX_ENTRIES], power[MAX_ENTRIES], determinant;
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            companion[i + n * j] = scaled_from(i == n - 1 ? -step * c->a[j] : j == i + 1 ? step : 0);
    if (!scaled_matrix_exp(n, companion, power, &determinant))
        return fault_set(&r->work->fault, FAULT_LIMIT, FIELD("method"),
                         "The phase over one layer is too large for a double. Use the method `auto`.");
    product_to_state(t);
    product_apply(t, power, determinant);
    return workspace_spend(r->work, n * n * n);
}

bool product_through(product *t, const route *r, const medium *m, cplx step)
{
    const int n = t->order;
    if (!m->modal)
        return step_by_companion(t, r, &m->polynomial, step);
    product_to_modes(t, m->k, m->k_error);
    for (int i = 0; i < n; i++) {
        const scaled factor = scaled_exp(step * m->k[i]);
        for (int j = 0; j < n; j++)
            t->matrix[i + n * j] = scaled_multiply(t->matrix[i + n * j], factor);
        t->determinant = scaled_multiply(t->determinant, factor);
    }
    return workspace_spend(r->work, 1 + 0.05 * n * n * n);
}
