/* A problem with all its formulas compiled. It never changes afterwards, so threads may share it. */
#ifndef DTMM_SOLVER_EQUATION_MODEL_H
#define DTMM_SOLVER_EQUATION_MODEL_H

#include "solver/base/workspace.h"
#include "solver/equation/system.h"
#include "solver/problem.h"

typedef struct model model;

/* Where the text of an equation or a condition holds several statements, moves each to its place in *p:
 * equations, conditions, definitions and the domain. It comes before model_compile, since what a problem can
 * give depends on them. */
bool problem_sort_statements(workspace *work, problem *p);

/* Parses and checks every formula and value of *p, counts initial values and conditions against the order,
 * and works out all that depends on no swept parameter and no eigenvalue. The model borrows *p and lives in
 * work->memory, which the caller may move elsewhere and keep: the model holds no pointer to `work`. */
const model *model_compile(workspace *work, problem *p);

const problem *model_problem(const model *m);
int model_order(const model *m);                   /* without hidden states */
const system_layout *model_system(const model *m); /* NULL for one equation in its monic form */

/* The names that a problem goes by, and what was inferred because it left that out. */
typedef struct {
    const char *variable, *unknown; /* of a system, the first */
    const char *eigenvalue;         /* NULL in other tasks */
    bool inferred_variable, inferred_eigenvalue, inferred_domain;
    double domain[2]; /* if it was inferred; NaN for an end that is swept */
} problem_names;

const problem_names *model_names(const model *m);

/* The parameters and functions that a problem uses, as it spells them. */
typedef struct {
    const char **parameters, **functions;
    size_t parameter_count, function_count;
} used_names;

/* `others` are constants that count as a part of the problem, such as the ends of a sweep's axis. */
bool model_used_names(workspace *work, const model *m, const value *const *others, size_t count,
                      used_names *out);

/* Sentences on formulas that may not mean what their author thinks; NULL if there are none. */
const char *model_doubts(const model *m);

/* For a refusal: the field that states the equation or the system, and the one that states its forcing. */
const origin *model_field(const model *m);
const origin *model_forcing_field(const model *m);

/* A value that is not part of the problem, such as the end of a sweep's axis. It may use the parameters that
 * are not swept. */
bool model_constant(workspace *work, const model *m, const value *v, cplx *out);

/* The equation as it was understood, in LaTeX. */
const char *model_latex(workspace *work, const model *m);

#endif
