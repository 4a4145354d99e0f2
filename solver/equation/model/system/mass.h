/* Solving a system for its highest derivatives, whose factors make up the mass matrix M. */
#ifndef DTMM_SOLVER_EQUATION_MODEL_SYSTEM_MASS_H
#define DTMM_SOLVER_EQUATION_MODEL_SYSTEM_MASS_H

#include "solver/equation/compiled.h"

/* M Z = R, in nodes. */
typedef struct {
    int count;       /* M is count x count */
    const int *mass; /* by columns */
    int width;
    int *right;  /* R, a row of `width` for each equation. It is spoiled */
    int *solved; /* gets Z, such a row for each unknown */
} mass_system;

/* Refuses a matrix that is singular all along. One that is so at a point leaves a pole there. */
bool mass_solve(model *m, const mass_system *s);

#endif
