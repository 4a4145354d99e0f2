/* The closed form for a constant layer at order 2. Its roots are mean +- spread. */
#include "solver/base/roots.h"
#include "solver/chain/cover/builder.h"

/* Roots that are far enough apart: the modes are the two exponentials. */
static void set_exponentials(panel *p, const cplx *a, const double *noise, cplx length)
{
    cplx k[2];
    roots_find(2, a, false, k);
    const double gain = 1 / norm1(k[0] - k[1]);
    p->kind = PANEL_FAST;
    for (int j = 0; j < 2; j++) {
        const double error = (noise[0] + noise[1] * norm1(k[j])) * gain + DBL_EPSILON * norm1(k[j]);
        p->left[2 * j] = p->right[2 * j] = 1;
        p->left[2 * j + 1] = p->right[2 * j + 1] = k[j];
        p->state_error[2 * j] = DBL_EPSILON;
        p->state_error[2 * j + 1] = error;
        p->growth[j] = k[j] * length;
        p->growth_error[j] = error * norm1(length);
    }
}

/* Otherwise cosh z and sinh z / z, as series in z^2 = (spread length)^2, which is at most 1. Then
 * 1 / 20! is below rounding, so they end at degree 18. */
static void set_series(panel *p, const cplx *a, const double *noise, cplx length, cplx square)
{
    cplx even = 1, odd = 1;
    for (int k = 18; k > 0; k -= 2) {
        even = 1 + even * square * (1.0 / (k * (k - 1)));
        odd = 1 + odd * square * (1.0 / (k * (k + 1)));
    }
    const cplx mean = -a[1] / 2, sine = odd * length;
    const double size = norm1(length), speed = norm1(mean);
    const double push =
        (noise[0] + noise[1] * speed + DBL_EPSILON * norm1(a[0])) * size; /* the error of y' / y */
    p->kind = PANEL_SLOW;
    p->left[0] = p->left[3] = 1;
    p->left[1] = p->left[2] = 0;
    p->right[0] = even - mean * sine;
    p->right[1] = -a[0] * sine;
    p->right[2] = sine;
    p->right[3] = even + mean * sine;
    p->state_error[0] = p->state_error[3] = (DBL_EPSILON + push * size) * (1 + speed * size);
    p->state_error[1] = push * (1 + speed * size);
    p->state_error[2] = (DBL_EPSILON + push * size) * size;
    p->growth[0] = p->growth[1] = mean * length;
    p->growth_error[0] = p->growth_error[1] = DBL_EPSILON * (0.5 + speed * size) + noise[1] * size;
}

/* As for a sampled panel: the account, and the bias that a series would count as random. */
static void book_layer(builder *b, panel *next, const cplx *a, const double *noise, double length)
{
    const equation *eq = b->chain->equation;
    const double root = sqrt(norm1(a[0])) + norm1(a[1]), rounding = DBL_EPSILON * root * length;
    const double error = (noise[0] / larger(2 * root, 1 / (eq->to - eq->from)) + noise[1]) * length;
    const double place = smaller(next->piece->jump_error * root * length, error);
    const double unusual = larger(LIKELY_NOISE_SHARE * (error - place) - rounding, 0);
    b->account.booked[SOURCE_PHASE] += rounding;
    b->account.booked[SOURCE_PLACE] += place;
    b->account.booked[SOURCE_NOISE] += unusual;
    for (int j = 0; j < 2 && next->kind == PANEL_SLOW; j++)
        next->growth_error[j] += unusual + place;
}

bool builder_add_constant(builder *b, const piece *p, double to, double length, bool *done)
{
    const equation *eq = b->chain->equation;
    cplx a[3];
    double noise[3];
    *done = is_second_order(eq) && !builder_wants_interior(b, to) && equation_at(eq, p, p->from, a, noise) &&
            (b->options->homogeneous || (a[2] == 0 && noise[2] == 0));
    if (!*done)
        return true;
    panel *next = builder_panel(b, p, to, false);
    if (!next)
        return false;
    const cplx step = length * p->direction, square = (a[1] * a[1] / 4 - a[0]) * step * step;
    if (norm1(square) > 1)
        set_exponentials(next, a, noise, step);
    else
        set_series(next, a, noise, step, square);
    *done = panel_complete(b, next);
    if (*done) {
        next->abel = -a[1] * step;
        b->chain->abel_error += noise[1] * length + DBL_EPSILON * norm1(next->abel);
        b->chain->real = b->chain->real && cimag(a[0]) == 0 && cimag(a[1]) == 0;
        book_layer(b, next, a, noise, length);
        builder_keep(b);
    }
    return true;
}
