#include "solver/paper/singular/discriminant.h"

#include "solver/base/roots.h"

/* Below this a coefficient has lost digits to underflow, which its noise does not show. */
static const double UNDERFLOW_ERROR = 0x1p-1060;

/* The running product is rescaled outside [1 / this, this], far from where a further factor
 * could overflow. */
static const double RESCALE_ABOVE = 0x1p100;

static const double SAFE_TO_SQUARE = 0x1p500; /* a double ends at 2^1024 */

static void multiply(discriminant *d, cplx factor, double error)
{
    const double size = modulus(factor);
    d->error = d->error * (size + error) + modulus(d->value) * error;
    d->value *= factor;
    const double bound = norm1(d->value) + d->error;
    if (bound > RESCALE_ABOVE || (bound < 1 / RESCALE_ABOVE && bound > 0)) {
        const int shift = ilogb(bound);
        d->value = times_power_of_two(d->value, -shift);
        d->error = ldexp(d->error, -shift);
        d->exponent += shift;
    }
}

discriminant discriminant_of(const characteristic *c, bool warm, cplx *k)
{
    const int n = c->order;
    discriminant d = {.value = 1, .real = true};
    for (int m = 0; m < n; m++)
        d.real &= cimag(c->a[m]) == 0;
    if (n == 2 && norm1(c->a[1]) < SAFE_TO_SQUARE) {
        d.value = 0.25 * c->a[1] * c->a[1] - c->a[0];
        d.error = c->a_error[0] + 0.5 * norm1(c->a[1]) * c->a_error[1] + UNDERFLOW_ERROR;
        d.exponent = 2;
        return d;
    }
    double error[MAX_ORDER];
    roots_find(n, c->a, warm, k);
    characteristic_errors(c, k, error);
    for (int i = 1; i < n; i++)
        for (int j = 0; j < i; j++) {
            multiply(&d, k[i] - k[j], error[i] + error[j]);
            multiply(&d, k[i] - k[j], error[i] + error[j]);
        }
    if (d.real)
        d.value = creal(d.value);
    return d;
}

bool discriminant_at(const route *r, const segment *s, double along, discriminant *out)
{
    characteristic c;
    cplx k[MAX_ORDER];
    if (!characteristic_at(r->eq, s->piece, along, false, &c))
        return characteristic_refuse(r->work, r->eq, s->piece, along);
    *out = discriminant_of(&c, false, k);
    return workspace_spend(r->work, r->eq->order);
}
