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
    double state[2][2]; /* separated: a y and an inward slope that meet the condition at `from`, at `to` */
    double link[4];     /* coupled: by columns, with a positive determinant and trace */
    double cosine, sine;
} ends;

bool ends_read(workspace *work, const equation *eq, ends *out);

/* Coupled conditions are self-adjoint only if det(link) det(M) = 1, where M is the state matrix from `from`
 * to `to`. Given log det(M), returns the size of the logarithm of that product. */
double ends_imbalance(const ends *e, double log_determinant);

/* The imbalance that counts as none: a generous allowance for the rounding of det(M). */
static const double ENDS_BALANCE = 1e-11;

#endif
