/* The two conditions of a problem of order 2, in the forms that have a Pruefer angle. Slopes are with
 * respect to the place on the path, so a descending domain looks like any other. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_SHOOTING_ENDS_H
#define DTMM_SOLVER_TASKS_EIGEN_SHOOTING_ENDS_H

#include "solver/equation/equation.h"

typedef enum {
    ENDS_SEPARATED, /* one real condition at each of two places */
    ENDS_COUPLED,   /* state at `from` = exp(i phase) link * state at `to`, with a real link */
    ENDS_OTHER
} ends_kind;

typedef struct {
    ends_kind kind;
    double from, to;
    double length;      /* that makes y and its slope comparable: to - from, unless that is 0 */
    double state[2][2]; /* separated: a y and an inward slope that meet the condition at `from`, at `to` */
    double link[4];     /* coupled: by columns, with a positive determinant and trace */
    double cosine, sine;
    /* From the errors of the weights. Separated: of each state, as error(y) |slope| + error(slope) |y|, which
     * is the error of its angle times its squared length. Coupled: relative, of the link. */
    double state_error[2], link_error;
} ends;

bool ends_read(workspace *work, const equation *eq, ends *out);

/* The same with a wall at each end where solutions go on, so that it holds at any eigenvalue. */
bool ends_read_listed(workspace *work, const equation *eq, ends *out);

/* For conditions that are affine in the eigenvalue: the derivative by it of each `state` of `e`, which was
 * read from `base`, the equation at 0. `stepped` is that at i. Sets *plain unless the derivative is not real,
 * the conditions change their kind, or they are coupled and hold the eigenvalue. */
bool ends_read_rates(workspace *work, const equation *base, const equation *stepped, const ends *e,
                     double rates[2][2], bool *plain);

/* Coupled conditions are self-adjoint only if det(link) det(M) = 1, where M is the state matrix from `from`
 * to `to`. Given log det(M), returns the size of the logarithm of that product. */
double ends_imbalance(const ends *e, double log_determinant);

/* The imbalance that counts as none: a generous allowance for the rounding of det(M). */
static const double ENDS_BALANCE = 1e-11;

#endif
