/* A problem with all its formulas compiled. It never changes afterwards, so threads may share it. */
#ifndef DTMM_SOLVER_EQUATION_MODEL_H
#define DTMM_SOLVER_EQUATION_MODEL_H

#include "solver/base/workspace.h"
#include "solver/equation/system.h"
#include "solver/problem.h"

typedef struct model model;

/* Parses and checks every formula and value of *p, counts initial values and conditions against the order,
 * and works out all that depends on no swept parameter and no eigenvalue. The model borrows *p and lives in
 * work->memory, which the caller may move elsewhere and keep: the model holds no pointer to `work`. */
const model *model_compile(workspace *work, problem *p);

const problem *model_problem(const model *m);
int model_order(const model *m);                   /* without hidden states */
const system_layout *model_system(const model *m); /* NULL for one equation in its monic form */

/* For a refusal: the field that states the equation or the system, and the one that states its forcing. */
const origin *model_field(const model *m);
const origin *model_forcing_field(const model *m);

/* A value that is not part of the problem, such as the end of a sweep's axis. It may use the parameters that
 * are not swept. */
bool model_constant(workspace *work, const model *m, const value *v, cplx *out);

/* The equation as it was understood, in LaTeX. */
const char *model_latex(workspace *work, const model *m);

#endif
