/* Searches along the path for where a formula, with its switches frozen, reaches a level. Interval bounds
 * rule out stretches; what is left is halved until the formula is monotone, and the place polished to the
 * last bit. A value within its rounding error of the level counts as on it, so noise makes no crossings. */
#ifndef DTMM_SOLVER_EQUATION_PATH_SEARCH_H
#define DTMM_SOLVER_EQUATION_PATH_SEARCH_H

#include "solver/formula/evaluate/program.h"

/* A share of an interval that lies off the middle and off every simple fraction, where a formula is likeliest
 * to be special. It is the golden section, in full: 0.382 of a thousand periods would be a whole number of
 * them. */
static const double ORDINARY_SHARE = 0.38196601125010515;

/* The shortest step near 0 on a stretch of this length. Elsewhere the spacing of doubles sets it. A huge
 * stretch usually stands for an infinite one, and its features are no larger for that. */
static inline double finest_step(double length)
{
    return 1e-30 * smaller(length, 1);
}

/* The formula is the last register of the setting, or its imaginary part. */
typedef struct {
    workspace *work;
    setting setting;
    const registers *registers;
    bool imaginary_part;
    double first_step; /* of a search; 0 for the whole stretch */
} probe;

typedef struct {
    double along;
    cplx value;
    double margin; /* a safe multiple of its noise */
} reading_at;

reading_at probe_read(const probe *p, double along);

typedef struct {
    int side; /* -1 or 1; 0 if the formula stays inside up to the limit */
    double along, error;
    bool complex_value; /* it stopped there because the formula is not real */
} level_crossing;

/* Where the formula first leaves [low, high] by more than its own margin plus `leeway`. */
bool find_exit(const probe *p, double from, double limit, interval inside, double leeway,
               level_crossing *out);

/* A stretch on which the formula cannot be told from 0, and the best place in it. */
typedef struct {
    bool found;
    double low, high, along;
} zero;

bool find_zero(const probe *p, double from, double limit, zero *out);

#endif
