#include "tests/support/extrapolation.h"

#include <string.h>

typedef long double complex wide;

enum { LEVELS = 8 };

static void midpoint_rule(const plain_system *e, long double x, long double step, int parts,
                          const wide *state, wide *out)
{
    const int n = e->order;
    const long double h = step / parts;
    wide before[MAX_STATES], slope[MAX_STATES];
    memcpy(before, state, n * sizeof *state);
    memcpy(out, state, n * sizeof *state);
    for (int i = 0; i < parts; i++) {
        e->slope(e->context, x + i * h, out, slope);
        for (int j = 0; j < n; j++) {
            const wide next = before[j] + (i ? 2 : 1) * h * slope[j];
            before[j] = out[j];
            out[j] = next;
        }
    }
}

void extrapolate_system(const plain_system *e, long double from, long double to, int steps, wide *state)
{
    const long double step = (to - from) / steps;
    for (int s = 0; s < steps; s++) {
        wide table[LEVELS][MAX_STATES];
        for (int level = 0; level < LEVELS; level++) {
            midpoint_rule(e, from + s * step, step, 2 * level + 2, state, table[level]);
            for (int k = level - 1; k >= 0; k--) {
                const long double weight = (k + 1.0L) * (k + 1) / ((level - k) * (level + k + 2));
                for (int j = 0; j < e->order; j++)
                    table[k][j] = table[k + 1][j] + (table[k + 1][j] - table[k][j]) * weight;
            }
        }
        memcpy(state, table[0], e->order * sizeof *state);
    }
}

static void companion_slope(const void *context, long double x, const wide *state, wide *out)
{
    const plain_equation *e = context;
    memcpy(out, state + 1, (e->order - 1) * sizeof *out);
    out[e->order - 1] = e->top(e->context, x, state);
}

void extrapolate(const plain_equation *e, long double from, long double to, int steps, wide *state)
{
    extrapolate_system(&(plain_system){e->order, companion_slope, e}, from, to, steps, state);
}
