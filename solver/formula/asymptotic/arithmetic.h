/* Arithmetic on what a value does towards an end, where the small variable t falls to 0.
 *
 * The operands are known, and the result v is none of them. `reach` is lowered to the largest t up to which
 * the operation stays in the regime that it has at the end. */
#ifndef DTMM_SOLVER_FORMULA_ASYMPTOTIC_ARITHMETIC_H
#define DTMM_SOLVER_FORMULA_ASYMPTOTIC_ARITHMETIC_H

#include "solver/formula/asymptotic/log_series.h"
#include "solver/formula/functions/noise.h"

/* The series times exp(offset + rate t^-steepness). With a negative rate it is flat: smaller than any power.
 * A bounded oscillation is a series of order 0 without terms. */
typedef struct {
    bool known; /* false: it has no such form, as 1 / log t has none */
    bool vague; /* the exponent has further terms, so that only the size is known, and that roughly */
    double rate, steepness, offset;
    log_series series;
} asymptotic;

/* The series of a value that is not exponentially large: 0 if it is flat. NULL if there is none. */
const log_series *asymptotic_series(const asymptotic *a);

static const monomial PLUS = {.factor = 1}, MINUS = {.factor = -1};

/* An argument whose limit is infinite must be above this, which keeps a pulse or a step out of reach. */
static const double FAR_ARGUMENT = 2;

/* Whether it grows without bound. */
bool asymptotic_is_large(const asymptotic *a);

/* For a series that grows as a power: the reach ends where it falls below `least`. */
void asymptotic_keep_large(const log_series *s, double least, double *reach);

void asymptotic_set_constant(asymptotic *v, cplx z, double error);
void asymptotic_set_bounded(asymptotic *v);
void asymptotic_set_multiple(asymptotic *v, const asymptotic *a, monomial by);

/* a + sign b */
void asymptotic_add(const asymptotic *a, const asymptotic *b, monomial sign, double *reach, asymptotic *v);
void asymptotic_multiply(const asymptotic *a, const asymptotic *b, asymptotic *v);
void asymptotic_divide(const asymptotic *a, const asymptotic *b, double *reach, asymptotic *v);
void asymptotic_power(const asymptotic *a, estimate p, double *reach, asymptotic *v);
void asymptotic_logarithm(const asymptotic *a, double *reach, asymptotic *v);

/* exp(sign a) */
void asymptotic_exponential(const asymptotic *a, double sign, double *reach, asymptotic *v);

/* A function of an argument that has a limit, by its Taylor series there. Most functions ignore the order. */
void asymptotic_compose(operation op, int order, const log_series *argument, double *reach, asymptotic *v);

#endif
