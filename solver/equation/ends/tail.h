/* The last piece before an open end, and how its exponential solutions grow along it. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_TAIL_H
#define DTMM_SOLVER_EQUATION_ENDS_TAIL_H

#include "solver/equation/ends/closure.h"
#include "solver/equation/ends/system/frozen.h"

/* A place on a tail is a number q that rises outward and keeps all its digits near the end: at infinity it is
 * the place on the path or its negative, and at a singular end minus the distance. */
typedef struct {
    workspace *work;
    const equation *eq;
    int side;
    const piece *piece; /* the outermost, or a ray */
    cplx heading;       /* dx / dq */
    double inner;       /* where the piece begins */
    double horizon;     /* as end_horizon */
    int split;    /* this many of the roots, the least growing, are to be told from the rest; may be 0 */
    int slow;     /* if not negative, all but this many roots must also be told from constant solutions */
    bool goes_on; /* a descent does not end where the coefficients have become uniform */
} tail;

tail tail_start(workspace *work, const equation *eq, int side);

static inline bool is_infinite(const tail *t)
{
    return t->eq->ends[t->side].nature == INFINITE_END;
}

static inline double tail_along(const tail *t, double q)
{
    return (is_infinite(t) ? 0 : equation_domain_end(t->eq, t->side)) + sense_of_side(t->side) * q;
}

static inline double tail_place(const tail *t, double along)
{
    return sense_of_side(t->side) * (along - (is_infinite(t) ? 0 : equation_domain_end(t->eq, t->side)));
}

/* a_0 ... a_{n-1} and f, without the care of equation_at. Near a singular end of order 2, a_1 is that of the
 * equation in the logarithm of the distance, which is Langer's correction. False if one is not finite. */
bool frozen_coefficients(const equation *eq, int side, const piece *p, double along, cplx *a);

/* The same for a system, in the workspace. False without a fault if an entry is not finite. */
bool frozen_system_at(workspace *work, const equation *eq, const piece *p, double along, frozen_system *out);

/* The roots of the characteristic polynomial, from the one that grows least in the direction `heading`. */
bool roots_by_growth(int n, const cplx *a, cplx heading, cplx *roots);

/* The coefficients at a place of the tail, as frozen_coefficients gives them. */
bool tail_coefficients(const tail *t, double q, cplx *a);
bool tail_system(const tail *t, double q, frozen_system *out);

/* The units in which a system is balanced there; all 1 if it is not finite. Nothing for one equation. */
void tail_units(const tail *t, double q, double *units);

/* How large entry m is where the roots are of size `scale`. */
static inline double entry_size(const equation *eq, int m, double scale, const double *units)
{
    return eq->system ? scale * units[eq->system->places[m].row] / units[eq->system->places[m].column]
                      : pow(scale, eq->order - m);
}

/* The registers' enclosures between two places. `slopes` may be NULL. */
const box *tail_enclose(const tail *t, double inner, double outer, const box **slopes);

/* Those roots at a place, as rates of growth by q. */
bool tail_rates(const tail *t, double q, cplx *rates);

/* The largest modulus among them; infinite if there are none. */
double tail_largest_rate(const tail *t, double q);

/* The rate at which the solutions that are to be told apart part. It is 0 or less if they do not. */
double tail_gap(const tail *t, double q);
double tail_gap_of(const tail *t, const cplx *rates);

/* The innermost place, from `inner` on, beyond which interval bounds show that they keep parting: the face of
 * the last wall. Clears *proven if the bounds were too poor for that. */
double tail_face(const tail *t, double inner, bool *proven);

typedef struct {
    double place;
    double depth; /* the e-folds by which they have parted; infinite if the rest of the tail is uniform */
} descent;

/* Goes outward until they have parted by `goal` e-folds, or up to `limit`. */
descent tail_descend(const tail *t, double from, double goal, double limit);

/* Whether the coefficients keep their values from here on, to the last bit or two. */
bool tail_is_uniform(const tail *t, double q);

/* The innermost place, from `inner` on, beyond which the coefficients are within a share of their limits; or
 * `inner` if they have none. */
double tail_last_feature(const tail *t, double inner, double share);

/* Whether a sine in the coefficients turns so often between two places that no chain should follow it. */
bool tail_is_endless(const tail *t, double from, double to);

bool tail_forcing(const tail *t, double q, double *size);               /* false if an entry is not finite */
double tail_largest_forcing(const tail *t, double inner, double outer); /* a bound */

/* Goes outward until the forcing that is left is `goal` e-folds below what has been passed, as it would count
 * at `from`. The depth is how far below it is. */
descent tail_pass_forcing(const tail *t, double from, double goal);

/* Towards a singular end, the furthest place at which the formulas keep half of the digits that matter. Terms
 * that cancel, as those of exp(-x) / x^3 - 1 / x^3 + 1 / x^2 do, leave only noise beyond it. */
double tail_last_clear(const tail *t);

/* Where the forcing is largest or, without any, where a_0 is smallest; of equals, the nearest to 0. */
double tail_centre(const tail *t);

#endif
