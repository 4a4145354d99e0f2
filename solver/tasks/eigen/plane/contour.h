/* The argument principle: how many zeros the determinant of the matching system has inside a box. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_PLANE_CONTOUR_H
#define DTMM_SOLVER_TASKS_EIGEN_PLANE_CONTOUR_H

#include "solver/tasks/eigen/conditions.h"

/* The determinant at one eigenvalue. */
typedef struct {
    cplx log;
    double error; /* relative; infinite if the problem is undefined there */
    bool real;    /* the problem is */
} reading;

/* A reading with its derivative, kept because neighbouring boxes share edges. */
typedef struct {
    cplx at, log, slope;
    double step; /* of the difference that gave the slope; 0 marks a free slot */
    int sheets;
    bool usable; /* well above its own error */
} node;

typedef struct {
    workspace *work;
    const equation *eq;
    sheet sheets[2];
    double budget; /* of readings; when it is spent, no box can be counted */
    size_t panels;
    bool ever_usable;
    fault failure; /* the last one that was forgiven */
    node *nodes;   /* a hash table */
    size_t node_count, node_room;
} determinant;

bool determinant_read(determinant *d, cplx at, reading *out);

/* `reach` is the length over which the slope will be used. */
bool determinant_node(determinant *d, cplx at, double reach, node *out);

typedef struct {
    cplx low, high; /* opposite corners */
} box;

static inline cplx box_centre(box b)
{
    return (b.low + b.high) / 2;
}

static inline double box_radius(box b)
{
    return cabs(b.high - b.low) / 2;
}

cplx box_corner(box b, int k); /* anticlockwise, k modulo 4 */

typedef struct {
    bool counted;    /* false: the determinant is too small, or not smooth, somewhere on the edge */
    double count;    /* zeros less poles */
    cplx moments[2]; /* the sums over them of w and w^2, where w = (z - centre) / radius; rough */
    node corners[4];
} census;

bool contour_census(determinant *d, box b, census *out);

#endif
