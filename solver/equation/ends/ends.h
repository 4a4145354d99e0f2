/* What happens at an end of the domain where solutions go on: into a uniform medium, towards a singular
 * point, or to infinity.
 *
 * Every task needs one thing from such an end: at some place that a chain can reach, the conditions that pick
 * the solutions which are kept. A uniform medium gives them at once. An open end must first be closed, which
 * chooses that place. There the solutions that go as powers of the distance come from Frobenius' series,
 * which also give them between the place and the end. Those that are exponential start on the roots of the
 * characteristic polynomial, so far out that the error of that has died away where anything is read. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_ENDS_H
#define DTMM_SOLVER_EQUATION_ENDS_ENDS_H

#include "solver/base/scaled.h"
#include "solver/equation/ends/medium.h"

enum { MOST_PROBES = 8 };

typedef struct {
    cplx eigenvalues[MOST_PROBES]; /* the extremes of those for which it must hold; the first is typical */
    int count;                     /* 0 for the equation as it is bound */
    double from, to;   /* places at which solutions will be read; INFINITY and -INFINITY for none */
    bool reads_end[2]; /* their limits will be, too */
    double depth;      /* the e-folds by which a solution must fall into a wall */
} closing;

/* Enough for the solution that is excluded to be lost in the rounding of the one that is kept. */
static const double CLOSING_DEPTH = 20;

/* The equation on a part of its domain, with a closure at each open end. Refuses an end that cannot be
 * treated, or that has no solution of the kind that is asked for. */
const equation *equation_close(workspace *work, const equation *eq, const closing *request);

static inline bool is_closed(const equation *eq)
{
    return eq->ends[0].closure || eq->ends[1].closure;
}

/* The relative error that the closures leave at the eigenvalues for which they were made, beyond that of the
 * weights of their conditions. It is 1 if a well may lie beyond them. */
double closure_error(const equation *closed);

/* The same at another eigenvalue, for exponential solutions. */
bool closure_error_at(workspace *work, const equation *closed, cplx eigenvalue, double *error);

/* Whether the outgoing wave of this eigenvalue decays along each ray on which the path ends. */
bool rays_reach(const equation *closed, cplx eigenvalue);

/* About the logarithm of the factor by which its rays multiply the determinant of a closed equation. It is
 * analytic, and without it that determinant would be all but an exponential of the eigenvalue. */
cplx rays_growth(const equation *closed);

/* The end of the part of the path that is real. Solutions beyond it come from an end_solution. */
double closure_place(const equation *closed, int side);

/* What an eigenfunction does past an end of the path. */
typedef enum {
    BEYOND_NOTHING,
    BEYOND_MEDIUM, /* it decays into a uniform medium */
    BEYOND_WALL,   /* it is small beside every other solution, and as a rule negligible */
    BEYOND_SERIES, /* see beyond.h */
    BEYOND_WAVES   /* it goes out */
} beyond_end;

beyond_end what_lies_beyond(const equation *eq, int side);

/* The part of an infinite domain where solutions live, or the domain itself where it is finite. */
bool equation_living_part(workspace *work, const equation *eq, const closing *request, double part[2]);

/* At order 2, of an equation that is not closed: solutions near the end go as exp(+-sqrt(square) s) times a
 * common factor, where s is the distance outward or, at a regular singular end, its logarithm. */
bool end_square(workspace *work, const equation *eq, int side, cplx *square);

/* For an end of order 2 that has no natural solution. */
bool refuse_oscillation(workspace *work, const equation *eq, int side);

/* The furthest place towards an open end at which the coefficients are well within the range of a double, and
 * not lost in their rounding. */
double end_horizon(const equation *eq, int side);

/* Appends the conditions that one end stands for, which may be any number up to the order. Those of `listed`
 * that lie wholly at an open end are among them. */
bool end_conditions(workspace *work, const equation *eq, int side, sheet which, const condition *listed,
                    condition *rows, int *count);

/* A condition follows from the others if it holds to this share of its terms. */
static const double FOLLOWS = 1e-9;

/* Whether all the terms of a condition are limits at this open end. */
bool is_limit_condition(const equation *eq, int side, const condition *c);

/* Rewrites the terms of a condition that are limits as terms at the closure. */
bool end_rewrite_limits(workspace *work, const equation *closed, int side, const condition *listed,
                        condition *c);

#endif
