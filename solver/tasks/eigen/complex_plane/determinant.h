/* The determinant of the matching system as a function of the eigenvalue, whose zeros are the eigenvalues. It
 * is given by its logarithm, since it may lie far outside the range of a double. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_DETERMINANT_H
#define DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_DETERMINANT_H

#include "solver/tasks/eigen/complex_plane/frame.h"

enum { SHEETS = SHEET_BELOW + 1 };

/* The determinant at one eigenvalue. */
typedef struct {
    cplx log;
    double error; /* relative; infinite if the problem is undefined there */
    bool real;    /* the problem is */
} determinant_value;

/* The logarithm with its derivative, kept because neighbouring boxes share edges. */
typedef struct {
    cplx at, log, slope;
    double error; /* of the logarithm */
    double step;  /* of the difference that gave the slope; 0 marks a free slot */
    int variant;  /* of the determinant: its sheets and its frame */
    bool usable;  /* well above its own error */
} node;

typedef struct {
    workspace *work;
    const equation *eq;
    sheet sheets[2];
    frame frame;
    int frames;    /* that have been given up */
    double budget; /* of evaluations; when it is spent, no box can be counted */
    size_t panels;
    bool ever_usable;
    bool regular;  /* round the first places tried, so that a chain which gives up there always will */
    fault failure; /* the last one that was forgiven */
    node *nodes;   /* a hash table */
    size_t node_count, node_room;
} determinant;

/* Lets the next value choose a new frame, if the problem has one. That makes it another function, with the
 * same zeros. */
static inline void determinant_reframe(determinant *d)
{
    d->frames += d->frame.taken;
    d->frame.taken = false;
}

/* Where the problem is undefined this succeeds, with an infinite error. */
bool determinant_read(determinant *d, cplx at, determinant_value *out);

/* `reach` is the length over which the slope will be used. */
bool determinant_node(determinant *d, cplx at, double reach, node *out);

/* The difference of two logarithms, on the branch nearest to a guess. */
static inline cplx log_change(cplx from, cplx to, cplx guess)
{
    return to - from + 2 * M_PI * I * rint(cimag(guess - (to - from)) / (2 * M_PI));
}

#endif
