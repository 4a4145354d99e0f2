/* The warning that an answer has missed its tolerance, with the cause and what would help. */
#ifndef DTMM_SOLVER_TASKS_DIAGNOSIS_H
#define DTMM_SOLVER_TASKS_DIAGNOSIS_H

#include "solver/result.h"

/* After a task has filled in *out and the workspace's account of errors. */
void warn_of_missed_tolerance(const workspace *work, const problem *p, result *out);

bool misses_tolerance(const problem *p, double error); /* by enough to be warned of */

/* Some default outputs of a system are far worse conditioned than the rest, and few who get them want them.
 * This is false for such a number if its relative error alone would spoil the estimate `so_far`. It is then
 * null, unless the job names it. */
bool is_worth_giving(const problem *p, double so_far, double error);

#endif
