/* A job as plain data: the solver's problem, and what only the API needs to know, such as a sweep's axes. */
#ifndef DTMM_API_READ_REQUEST_H
#define DTMM_API_READ_REQUEST_H

#include "solver/problem.h"

typedef struct {
    value_list values; /* left out: `count` of them, evenly spaced */
    value from, to;
    size_t count;
} axis_request;

typedef struct {
    problem problem;
    axis_request axes[MAX_SWEPT]; /* one for each of problem.swept */
    size_t layer_count;           /* where exactly one function is layers: with repeats written out */
    size_t stack_count;           /* the functions that are layers */
    bool wants_latex, wants_names;
    bool inferred_task;
    const char *conditions_field; /* the field that holds the conditions, if that is not `conditions` */
    double seconds;               /* the time limit, lowered by `timeout` */
} request;

#endif
