/* The parts of a job that have a file of their own. Each reader takes the job's top-level fields, or one of
 * them, and may rely on what request_read has filled in before it. */
#ifndef DTMM_API_READ_SECTIONS_H
#define DTMM_API_READ_SECTIONS_H

#include "api/read/node.h"
#include "api/read/request.h"

typedef enum {
    JOB_EQUATION,
    JOB_EQUATIONS,
    JOB_COEFFICIENTS,
    JOB_MATRIX,
    JOB_UNKNOWNS,
    JOB_FORCING,
    JOB_VARIABLE,
    JOB_CONSTANTS,
    JOB_PARAMETERS,
    JOB_FUNCTIONS,
    JOB_DOMAIN,
    JOB_INITIAL,
    JOB_INITIAL_ENVELOPE,
    JOB_CONDITIONS,
    JOB_SAMPLES,
    JOB_OUTPUTS,
    JOB_TOLERANCE,
    JOB_TASK,
    JOB_METHOD,
    JOB_TERMS,
    JOB_STEPS,
    JOB_JUMP_WIDTH,
    JOB_SUBSTITUTE,
    JOB_INCIDENT,
    JOB_EIGEN,
    JOB_SWEEP,
    JOB_TIMEOUT,
    JOB_FIELDS
} job_field;

extern const char *const TASK_NAMES[TASK_FLOQUET + 1];

/* equations.c: the equation or the system, in any of its forms. */
bool read_equations(const reader *r, const node *fields, problem *p);

/* statements.c: moves conditions and definitions out of an equation's text, and checks that they fit the job.
 */
bool read_statements(const reader *r, const node *fields, request *out);

/* definitions.c */
bool read_constants(const reader *r, const node *n, problem *p);
bool read_parameters(const reader *r, const node *n, problem *p);
bool read_elements(const reader *r, const node *n, eigen_request *e);
bool read_functions(const reader *r, const node *n, request *out);

/* spreadsheet.c: the rows of a table, from text. */
bool read_spreadsheet(const reader *r, const node *csv, function *table);

/* task.c: the task, the method, and the fields that go with them. */
bool read_task(const reader *r, const node *fields, request *out);

/* selection.c: `samples` and `outputs`, with their defaults. */
bool read_selection(const reader *r, const node *fields, request *out);

/* axes.c */
bool read_sweep(const reader *r, const node *n, request *out);

#endif
