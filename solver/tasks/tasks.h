/* One function a task. Each fills in the outputs that eq->problem wants, their error and the panel count. */
#ifndef DTMM_SOLVER_TASKS_TASKS_H
#define DTMM_SOLVER_TASKS_TASKS_H

#include "solver/chain/samples.h"

bool task_solve(workspace *work, const equation *eq, const sample_set *samples, result *out); /* by `auto` */
bool task_solve_by_paper(workspace *work, const equation *eq, const sample_set *samples, result *out);
bool task_scatter(workspace *work, const equation *eq, const sample_set *samples, result *out);
bool task_eigen(workspace *work, const equation *eq, sample_set *samples, result *out);
bool task_floquet(workspace *work, const equation *eq, result *out); /* all but samples.basis */

#endif
