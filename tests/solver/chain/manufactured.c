#include "tests/solver/chain/manufactured.h"

#include <stdio.h>
#include <stdlib.h>

int trial_count(int usual)
{
    const char *factor = getenv("DTMM_MORE_TRIALS");
    return usual * (factor ? (int)strtol(factor, NULL, 10) : 1);
}

double uniform(unsigned short *rng, double low, double high)
{
    return round(1024 * (low + (high - low) * erand48(rng))) / 1024;
}

wide polynomial_at(const polynomial *p, long double x)
{
    wide sum = 0;
    for (int k = TERMS - 1; k >= 0; k--)
        sum = sum * x + p->c[k];
    return sum;
}

static polynomial slope_of(const polynomial *p)
{
    polynomial slope = {0};
    for (int k = 1; k < TERMS; k++)
        slope.c[k - 1] = k * p->c[k];
    return slope;
}

static void add_product(polynomial *sum, long double factor, const polynomial *a, const polynomial *b)
{
    for (int i = 0; i < TERMS; i++)
        for (int j = 0; i + j < TERMS; j++)
            sum->c[i + j] += factor * a->c[i] * b->c[j];
}

void multiply_by_factor(operator_form *op, const polynomial *g, const polynomial *r)
{
    operator_form next = {.order = op->order + 1};
    for (int m = 0; m <= op->order; m++) {
        const polynomial slope = slope_of(&op->a[m]);
        add_product(&next.a[m + 1], 1, g, &op->a[m]);
        add_product(&next.a[m], 1, g, &slope);
        add_product(&next.a[m], -1, r, &op->a[m]);
    }
    *op = next;
}

void write_coefficients(const operator_form *op, bool real, double scale, double shift, char *text)
{
    for (int m = 0; m <= op->order; m++) {
        text += sprintf(text, "%s`(0", m ? "," : "[");
        for (int k = 0; k < TERMS; k++) {
            const wide c = op->a[m].c[k];
            if (c != 0)
                text += sprintf(text, "+(%.17Lg%+.17Lgi)*(%.17g*x%+.17g)^%d", creall(c), real ? 0 : cimagl(c),
                                scale, shift, k);
        }
        text += sprintf(text, ")*%.17g`", pow(scale, -m));
    }
    (void)sprintf(text, "]");
}

void write_values(const wide *values, int count, char *text)
{
    for (int i = 0; i < count; i++)
        text +=
            sprintf(text, "%s{`re`:%.17Lg,`im`:%.17Lg}", i ? "," : "[", creall(values[i]), cimagl(values[i]));
    (void)sprintf(text, "]");
}

/* Derivative j is the function times p_j / g^j, with p_{j+1} = g p_j' - j g' p_j + r p_j. */
void exponential_state(const polynomial *g, const polynomial *r, int order, long double x, wide *state)
{
    const polynomial g_slope = slope_of(g);
    polynomial p = {{1}};
    wide power = 1;
    for (int j = 0; j < order; j++) {
        state[j] = polynomial_at(&p, x) / power;
        const polynomial slope = slope_of(&p);
        polynomial next = {0};
        add_product(&next, 1, g, &slope);
        add_product(&next, -j, &g_slope, &p);
        add_product(&next, 1, r, &p);
        p = next;
        power *= polynomial_at(g, x);
    }
}

warped random_warped(unsigned short *rng, int order, double frequency)
{
    warped w = {.op = {.a = {{{1}}}}, .bend = uniform(rng, 0.05, 2), .real = erand48(rng) < 0.5};
    w.g = (polynomial){{1, 0, w.bend}};
    for (int i = 0; i < order; i++) {
        const double size = erand48(rng) < 0.25 ? 1 : round(frequency);
        const double turn = size * (1 + i + uniform(rng, 0, 0.5)) / order;
        const double damping = erand48(rng) < 0.3 ? 0 : uniform(rng, -1, 1);
        if (w.real && i % 2)
            w.roots[i] = conjl(w.roots[i - 1]);
        else if (w.real && i == order - 1)
            w.roots[i] = damping;
        else
            w.roots[i] = damping + I * (long double)(erand48(rng) < 0.5 ? turn : -turn);
        multiply_by_factor(&w.op, &w.g, &(polynomial){{w.roots[i]}});
    }
    return w;
}

int warped_slow_count(const warped *w)
{
    int slow = 0;
    for (int root = 0; root < w->op.order; root++)
        slow += cabsl(w->roots[root]) < 3;
    return slow;
}

void warped_state(const warped *w, int root, long double x, wide *state)
{
    exponential_state(&w->g, &(polynomial){{w->roots[root]}}, w->op.order, x, state);
    const wide value = cexpl(w->roots[root] * atanl(sqrtl(w->bend) * x) / sqrtl(w->bend));
    for (int j = 0; j < w->op.order; j++)
        state[j] *= value;
}
