/* The inside of a job, shared by job.c, which makes and finishes one, and slices.c, which runs it. */
#ifndef DTMM_API_RUN_JOB_STATE_H
#define DTMM_API_RUN_JOB_STATE_H

#include "api/write/writer.h"

#include <stdatomic.h>

/* Belongs to the thread that runs the slice, until job_answer. */
typedef struct {
    buffer text;
    effort spent;
    bool done;
} slice_output;

typedef struct job job;

struct job {
    arena memory; /* holds the job itself, and all that it points to but the slices' text */
    request request;
    const model *model;
    layout layout;
    const writer *writer;
    size_t solve_bytes;

    size_t slice_count, points_per_slice;
    slice_output *slices;

    _Atomic double deadline; /* 0 until the first slice starts */
    atomic_size_t text_bytes;
    atomic_size_t listed_numbers; /* in eigenvalues and singularities, whose count only the solve tells */
    size_t spare_numbers;         /* what the limit on a result leaves for those */
    atomic_bool failed;
    fault failure; /* written by whoever set `failed` */
};

#endif
