/* Where Phi changes little, quadrature takes the integral. Elsewhere Levin's method does: the slow solution
 * of P' + Phi' P = F makes P exp(Phi) an antiderivative. */
#include "solver/tasks/eigen/functions/levin.h"

#include <lapacke.h>

void rule_maker_start(rule_maker *maker, const chebyshev *tables)
{
    maker->tables = tables;
    for (int i = 0; i < HALF; i++) {
        for (int j = 0; j < HALF; j++) {
            const double even = tables->derivative.even[i][j], odd = tables->derivative.odd[i][j];
            maker->derivative[i][j] = even + odd;
            maker->derivative[HALF + i][j] = even - odd;
            maker->derivative[i][HALF + j] = odd - even;
            maker->derivative[HALF + i][HALF + j] = -even - odd;
        }
        maker->last_terms[0][i] = maker->last_terms[0][HALF + i] = tables->series.even[i][HALF - 1];
        maker->last_terms[1][i] = tables->series.odd[i][HALF - 1];
        maker->last_terms[1][HALF + i] = -maker->last_terms[1][i];
    }
}

static void quadrature_rule(const rule_maker *maker, double half_width, const cplx *phase, rule *out)
{
    for (int i = 0; i < NODES; i++) {
        const cplx wave = half_width * cexp(phase[i]);
        out->weights[INTEGRAL][i] = maker->tables->weight[i] * wave;
        out->weights[LAST_EVEN][i] = maker->last_terms[0][i] * wave;
        out->weights[LAST_ODD][i] = maker->last_terms[1][i] * wave;
    }
}

/* Solving with the transpose turns weights on P into weights on F. False if the system is singular. */
static bool levin_rule(rule_maker *maker, double half_width, const cplx *phase, rule *out)
{
    const cplx waves[2] = {half_width * cexp(phase[NODES]), half_width * cexp(phase[NODES + 1])};
    for (int j = 0; j < NODES; j++) {
        cplx rate = 0;
        for (int i = 0; i < NODES; i++) {
            maker->system[i + NODES * j] = maker->derivative[i][j];
            rate += maker->derivative[i][j] * (phase[i] - phase[j]);
        }
        maker->system[j + NODES * j] += rate;
        out->weights[INTEGRAL][j] =
            maker->tables->at_end[0][1][j] * waves[1] - maker->tables->at_end[0][0][j] * waves[0];
        out->weights[LAST_EVEN][j] = maker->last_terms[0][j] * (norm1(waves[0]) + norm1(waves[1]));
        out->weights[LAST_ODD][j] = maker->last_terms[1][j] * (norm1(waves[0]) + norm1(waves[1]));
    }
    lapack_int pivots[NODES];
    return LAPACKE_zgesv_work(LAPACK_COL_MAJOR, NODES, FUNCTIONALS, maker->system, NODES, pivots,
                              out->weights[0], NODES) == 0;
}

double phase_change(const cplx *phase)
{
    double change = 0;
    for (int i = 0; i < POINTS; i++)
        change = larger(change, norm1(phase[i] - phase[0]));
    return change;
}

void rule_make(rule_maker *maker, double half_width, const cplx *phase, rule *out)
{
    if (phase_change(phase) <= GENTLE || !levin_rule(maker, half_width, phase, out))
        quadrature_rule(maker, half_width, phase, out);
}
