/* Random formulas with nested switches, against a plain evaluation that knows nothing of pieces. */
#include "tests/solver/bound.h"

#include <stdio.h>
#include <stdlib.h>

enum { PLACES = 128, TRIALS = 400 };

typedef struct {
    unsigned short rng[3];
    FILE *text;
    double x[PLACES];
} generator;

/* Each has its operands at the #. */
static const char *const SHAPES[] = {
    "sin(3#)",       "tanh(#)",      "abs(#)",   "sign(#)",  "floor(2#)",
    "mod(#, 0.7)",   "sqrt(abs(#))", "(#+#)",    "(#-#)",    "(#*#)",
    "(#/(1 + #^2))", "(#<#)",        "min(#,#)", "max(#,#)", "piecewise(#>0.2,#,#)"};

static double shape_value(size_t shape, double a, double b, double c)
{
    const double values[] = {sin(3 * a),      tanh(a),
                             fabs(a),         (a > 0) - (a < 0),
                             floor(2 * a),    a - 0.7 * floor(a / 0.7),
                             sqrt(fabs(a)),   a + b,
                             a - b,           a * b,
                             a / (1 + b * b), isless(a, b),
                             fmin(a, b),      fmax(a, b),
                             a > 0.2 ? b : c};
    return values[shape];
}

static void generate(generator *g, int depth, double *values)
{
    if (depth == 0) {
        const double slope = erand48(g->rng) < 0.8 ? 2 * erand48(g->rng) - 1 : 0,
                     offset = 2 * erand48(g->rng) - 1;
        (void)fprintf(g->text, "(%.17g*x + %.17g)", slope, offset);
        for (int k = 0; k < PLACES; k++)
            values[k] = slope * g->x[k] + offset;
        return;
    }
    const size_t shape = (size_t)nrand48(g->rng) % COUNT(SHAPES);
    double operands[3][PLACES] = {{0}};
    int count = 0;
    (void)fputc('(', g->text);
    for (const char *c = SHAPES[shape]; *c; c++)
        if (*c == '#')
            generate(g, erand48(g->rng) < 0.8 ? depth - 1 : 0, operands[count++]);
        else
            (void)fputc(*c, g->text);
    (void)fputc(')', g->text);
    for (int k = 0; k < PLACES; k++)
        values[k] = shape_value(shape, operands[0][k], operands[1][k], operands[2][k]);
}

Test(random, pieces_agree_with_the_formula_everywhere)
{
    generator g = {.rng = {1618, 0, 0}};
    for (long trial = 0; trial < TRIALS; trial++) {
        char *formula = NULL;
        size_t size = 0;
        double want[PLACES];
        g.text = open_memstream(&formula, &size);
        for (int k = 0; k < PLACES; k++)
            g.x[k] = 6 * erand48(g.rng) - 3;
        generate(&g, 1 + (int)(trial % 5), want);
        cr_assert_eq(fclose(g.text), 0);
        const bound b = bind_formula(formula, trial % 2 ? "-3, 3" : "3, -3");
        for (int k = 0; k < PLACES; k++) {
            const cplx got = coefficient_at(b, 0, trial % 2 ? g.x[k] : -g.x[k]);
            cr_assert_leq(cabs(got - want[k]), 1e-9, "trial %ld at %.17g: %g, not %g: %s", trial, g.x[k],
                          creal(got), want[k], formula);
        }
        unbind(b);
        free(formula);
    }
}
