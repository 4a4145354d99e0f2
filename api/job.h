/* A job from its text to its answer. The work comes in slices, so that a pool can spread a sweep over its
 * workers and run other jobs between the slices. */
#ifndef DTMM_API_JOB_H
#define DTMM_API_JOB_H

#include "api/base/job_limits.h"
#include "api/write/answer.h"
#include "solver/equation/model.h"

#define DTMM_VERSION "1.0.0"

/* Once a process, before any thread starts. NULL, or what is wrong with the installed libraries. */
const char *job_prepare_process(void);

typedef struct job job;

/* Reads, checks and compiles a job, borrowing `work` for the call. NULL, with *refusal set, if it is refused.
 * Takes time in proportion to `size`, so it belongs on a worker. */
job *job_read(workspace *work, const char *text, size_t size, const job_limits *limits, answer_format format,
              answer *refusal);
void job_free(job *j); /* accepts NULL */

/* 1 unless the job is a sweep. The number does not depend on who runs them. */
size_t job_slice_count(const job *j);

/* Runs each slice once, in any order, on any thread, several at a time. Sets the workspace's deadline and
 * memory limit and resets it; the caller sets its poll, which sees the progress of this slice.
 * False when the job as a whole has failed, so that the remaining slices need not run. */
bool job_run_slice(job *j, size_t slice, workspace *work);

size_t job_bytes_held(const job *j); /* the memory that the job holds now; callable while slices run */

/* After the last slice has returned. Once a job. */
answer job_answer(job *j);

/* All of the above on the calling thread. The workspace's poll sees the progress of the whole job. */
answer job_solve(workspace *work, const char *text, size_t size, const job_limits *limits,
                 answer_format format);

/* The compiled problem, for callers that want numbers from solver_run and no text. */
const model *job_model(const job *j);

#endif
