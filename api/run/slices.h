/* Running a job's points. A slice is a run of consecutive points with a buffer of its own, so threads share
 * only the model, which is constant, and a few atomic counters. Every point starts from a fresh workspace:
 * its result cannot depend on the thread, or on the points that ran before it. */
#ifndef DTMM_API_RUN_SLICES_H
#define DTMM_API_RUN_SLICES_H

#include "api/run/job_state.h"

/* Decides on the slices, once the layout is known. */
bool slices_cut(workspace *work, job *j);

/* Runs the points from `first` up to but not including `end`, and writes their text to *out. False when the
 * job as a whole has failed. */
bool slice_run(job *j, slice_output *out, size_t first, size_t end, workspace *work);

#endif
