/* The warning that an answer has missed its tolerance, with the cause and what would help. */
#ifndef DTMM_SOLVER_TASKS_DIAGNOSIS_H
#define DTMM_SOLVER_TASKS_DIAGNOSIS_H

#include "solver/result.h"

/* After a task has filled in *out and the workspace's account of errors. */
void warn_of_missed_tolerance(const workspace *work, const problem *p, result *out);

#endif
