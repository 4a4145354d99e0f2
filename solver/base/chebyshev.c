/* The tables are worked out in long double, so that each entry is correct to its last bit or so. */
#include "solver/base/chebyshev.h"

#include <stdlib.h>

enum {
    TERMS = NODES + MAX_ORDER + 2, /* room for a series that each of MAX_ORDER + 1 integrations lengthens */
    TURN = 4 * NODES               /* every angle is a multiple of 2 pi / TURN */
};

typedef long double extended;

typedef struct {
    extended cosine[TURN]; /* of 2 pi j / TURN */
} cosine_table;

/* T_k at node i, which is cos(pi - (2i + 1) pi / (2 NODES)) in the first half. */
static extended polynomial_at(const cosine_table *c, int k, int i)
{
    const int angle = i < HALF ? 2 * NODES - (2 * i + 1) : 2 * (i - HALF) + 1;
    return c->cosine[k * angle % TURN];
}

static extended series_at(const cosine_table *c, const extended *series, int i)
{
    extended sum = 0;
    for (int k = 0; k < TERMS; k++)
        sum += series[k] * polynomial_at(c, k, i);
    return sum;
}

static extended series_at_end(const extended *series, int end)
{
    extended sum = 0;
    for (int k = 0; k < TERMS; k++)
        sum += end == 0 && k % 2 ? -series[k] : series[k];
    return sum;
}

/* The polynomial that is 1 at node i and 0 at the others. */
static void cardinal_series(const cosine_table *c, int i, extended *series)
{
    for (int k = 0; k < TERMS; k++)
        series[k] = k < NODES ? (k ? 2 : 1) * polynomial_at(c, k, i) / NODES : 0;
}

static void differentiate(const extended *series, extended *result)
{
    result[TERMS - 1] = result[TERMS - 2] = 0;
    for (int k = TERMS - 2; k > 0; k--)
        result[k - 1] = result[k + 1] + 2 * k * series[k];
    result[0] /= 2;
}

static void integrate_from_centre(extended *series)
{
    extended before = 2 * series[0], at_centre = 0;
    for (int k = 1; k < TERMS - 1; k++) {
        const extended own = series[k];
        series[k] = (before - series[k + 1]) / (2 * k);
        before = own;
        if (k % 2 == 0)
            at_centre += k % 4 ? -series[k] : series[k];
    }
    series[0] = -at_centre;
}

/* Row i of a map from values to values, given the image of cardinal polynomial i. The parts that a folded
 * map takes are f(t) + f(-t) and f(t) - f(-t); `swaps` says that it turns even into odd. */
static void fold_row(const cosine_table *c, folded_map *map, int i, const extended *image, bool swaps)
{
    for (int j = 0; j < HALF; j++) {
        const extended here = series_at(c, image, j),
                       mirrored = (swaps ? -1 : 1) * series_at(c, image, HALF + j);
        map->even[i][j] = (double)((here + mirrored) / 2);
        map->odd[i][j] = (double)((here - mirrored) / 2);
    }
}

static void fill_for_node(const cosine_table *c, chebyshev *t, int i)
{
    extended series[TERMS], slope[TERMS];
    cardinal_series(c, i, series);
    if (i < HALF) {
        for (int j = 0; j < HALF; j++) {
            t->series.even[i][j] = (double)series[2 * j];
            t->series.odd[i][j] = (double)series[2 * j + 1];
        }
        differentiate(series, slope);
        fold_row(c, &t->derivative, i, slope, true);
    }
    for (int p = 0; p <= MAX_ORDER; p++) {
        for (int end = 0; end < 2; end++)
            t->at_end[p][end][i] = (double)series_at_end(series, end);
        if (i < HALF)
            fold_row(c, &t->integral[p], i, series, p % 2);
        if (p == 1) {
            const extended at_left = series_at_end(series, 0);
            t->weight[i] = (double)(series_at_end(series, 1) - at_left);
            for (int j = 0; j < NODES; j++)
                t->mean_from[i][j] =
                    (double)((series_at(c, series, j) - at_left) / (1 + polynomial_at(c, 1, j)));
        }
        integrate_from_centre(series);
    }
}

chebyshev *chebyshev_new(void)
{
    chebyshev *t = aligned_alloc(alignof(chebyshev), sizeof *t);
    if (!t)
        return NULL;
    cosine_table c;
    for (int j = 0; j < TURN; j++)
        c.cosine[j] = cosl(2 * M_PIl * j / TURN);
    for (int i = 0; i < NODES; i++) {
        t->node[i] = (double)polynomial_at(&c, 1, i);
        t->degree[series_index(i)] = i;
        fill_for_node(&c, t, i);
        extended power = 1;
        for (int p = 0; p < MAX_ORDER; p++) {
            t->monomial[p][i] = (double)power;
            power *= polynomial_at(&c, 1, i) / (p + 1);
        }
    }
    for (int k = 0; k < NODES; k++) {
        extended series[TERMS] = {0}, slope[TERMS];
        series[k] = 1;
        differentiate(series, slope);
        for (int j = 0; j < HALF; j++) {
            (k % 2 ? t->values.odd : t->values.even)[k / 2][j] = (double)polynomial_at(&c, k, j);
            (k % 2 ? t->series_derivative.odd : t->series_derivative.even)[k / 2][j] =
                (double)series_at(&c, slope, j);
        }
    }
    return t;
}
