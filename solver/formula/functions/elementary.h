/* The operations that formulas are made of, and their values at one point. */
#ifndef DTMM_SOLVER_FORMULA_FUNCTIONS_ELEMENTARY_H
#define DTMM_SOLVER_FORMULA_FUNCTIONS_ELEMENTARY_H

#include "solver/base/scaled.h"
#include "solver/formula/functions/special.h"

typedef enum {
    /* A program loads these. */
    OP_NUMBER,
    OP_INPUT, /* a swept parameter or the eigenvalue; in a program, anything computed from them alone */
    OP_FLOOR, /* a switch: floor(a) */
    OP_ENTRY, /* a column of dataset b, in the row that the switch a gives */
    OP_VARIABLE,

    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_POWER,

    OP_NEGATE,
    OP_MODULUS, /* of something that does not vary on a piece */
    OP_SQRT,
    OP_EXP,
    OP_LOG,
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_SINH,
    OP_COSH,
    OP_TANH,
    OP_SECH,
    OP_ASIN,
    OP_ACOS,
    OP_ATAN,
    OP_ASINH,
    OP_ACOSH,
    OP_ATANH,
    OP_ERF,
    OP_SINC,
    OP_EXPM1,
    OP_LOG1P,
    OP_ERFC,
    OP_GAMMA,
    OP_GAMMA_POLES, /* vanishes at the poles of gamma alone. No formula holds it: it serves to find them */
    OP_POLYGAMMA,   /* this and the next two have a whole order b. That of order 0 is gamma' / gamma */
    OP_BESSEL_J,
    OP_BESSEL_Y,

    /* These are taken only of what depends neither on x nor on the eigenvalue, so no program holds them. */
    OP_REAL_PART,
    OP_IMAGINARY_PART,
    OP_ARGUMENT,
    OP_CUBE_ROOT, /* the real one */
    OP_ORDER,     /* a itself, if a Bessel function may have that order */

    /* These are in the graph alone. */
    OP_SIDE,    /* a switch: 0, 1 or 2 as a is negative, zero or positive */
    OP_CELL,    /* a switch: the row or layer of dataset b that holds a */
    OP_CHOOSE,  /* entry a of its list */
    OP_SMOOTH,  /* a, which is a derivative that has a meaning only if b does not jump */
    OP_DATASET, /* made from the values in its list and from dataset a */
    OP_UNKNOWN,
    OP_DERIVE, /* of something that holds the unknown or a delta */
    OP_DELTA,  /* delta(a) b */
    OP_SAMPLE  /* in a condition: a derivative of the unknown at the point a */
} operation;

static const double ROUNDING = DBL_EPSILON / 2;

/* Over a divisor that has overflowed, a dividend below this gives under 1e-208, which may pass for 0. */
static const double HUGE_DIVIDEND = 1e100;

/* Whether `elementary` computes it. */
static inline bool is_arithmetic(operation op)
{
    return op >= OP_ADD && op <= OP_ORDER;
}

static inline bool has_order(operation op)
{
    return op >= OP_POLYGAMMA && op <= OP_BESSEL_Y;
}

static inline bool is_binary(operation op)
{
    return (op >= OP_ADD && op <= OP_POWER) || has_order(op);
}

static inline bool is_bessel(operation op)
{
    return op == OP_BESSEL_J || op == OP_BESSEL_Y;
}

static inline bessel_kind bessel_kind_of(operation op)
{
    return op == OP_BESSEL_J ? FIRST_KIND : SECOND_KIND;
}

/* Whether it has poles at 0, -1, -2 and so on. */
static inline bool has_gamma_poles(operation op)
{
    return op == OP_GAMMA || op == OP_POLYGAMMA;
}

static inline bool branches_at_zero(operation op)
{
    return op == OP_POWER || op == OP_SQRT || op == OP_LOG || op == OP_BESSEL_Y;
}

/* Whether it has a branch cut, and whether that lies on the imaginary axis rather than the real one. */
static inline bool has_cut(operation op)
{
    return branches_at_zero(op) || op == OP_LOG1P || (op >= OP_ASIN && op <= OP_ATANH);
}

static inline bool has_imaginary_cut(operation op)
{
    return op == OP_ATAN || op == OP_ASINH;
}

/* Whether the stretch from `low` to `high` of the axis that holds a function's cut reaches that cut. */
static inline bool reaches_cut(operation op, double low, double high)
{
    if (branches_at_zero(op))
        return low < 0;
    return op == OP_ACOSH ? low < 1 : low < -1 || (op != OP_LOG1P && high > 1);
}

/* Arithmetic on principal branches; a function of one argument ignores b. Real arguments give an
 * imaginary part of exactly 0 wherever the value is real. */
cplx elementary(operation op, cplx a, cplx b);

/* A function of one argument on the real line; NaN where its value is not real. */
double elementary_real(operation op, double a);

/* erfc, gamma or a Bessel function, where its value overflows or underflows a double. */
scaled elementary_wide(operation op, cplx a, cplx b);

/* Roughly the microseconds that a value takes, for the functions from OP_ERFC on, which take far longer than
 * the others. */
static inline double elementary_cost(operation op, cplx a, cplx b)
{
    const double order = has_order(op) && is_finite(b) ? norm1(b) : 0;
    return op == OP_POLYGAMMA || cimag(a) != 0 ? 5 + 0.1 * order : 0.2 + 0.01 * order;
}

#endif
