/* An answer is a head, the text of each point in order, and a tail. Points are written by whichever thread
 * solves them, so a point's text depends on nothing but the layout and its own outcome. */
#ifndef DTMM_API_WRITE_WRITER_H
#define DTMM_API_WRITE_WRITER_H

#include "api/base/outputs.h"
#include "api/sweep/grid.h"
#include "api/write/buffer.h"
#include "solver/equation/model.h"
#include "solver/result.h"

/* What is known of an answer before anything is solved. */
typedef struct {
    output_set outputs;
    extents sizes;
    const system_layout *system; /* for its names; NULL unless the job states a system */
    bool has_sources;            /* the system scatters, so a wave comes in by each unknown in turn */
    size_t first_index;          /* of the eigenvalues */
    const parameter *elements;   /* for their names */
    grid grid;
    bool may_be_complex; /* the path */
    const char *latex;   /* NULL unless asked for */
    const problem_names *names;
    const used_names *used; /* NULL unless `names` is asked for */
    size_t condition_count;
    bool inferred_task;
} layout;

typedef struct {
    size_t index;
    cplx swept[MAX_SWEPT];
    const result *result; /* NULL: this point of a sweep failed */
    const fault *fault;
} outcome;

typedef struct {
    size_t panels;
    double seconds;
} effort;

typedef struct {
    const char *content_type;
    void (*head)(buffer *b, const layout *l);
    bool (*point)(buffer *b, const layout *l, const outcome *o, workspace *work); /* false: told to stop */
    void (*tail)(buffer *b, const layout *l, effort spent);                       /* may be NULL */
} writer;

extern const writer JSON_WRITER, CSV_WRITER;

/* The rough cost of writing one, for workspace_spend. */
#define MICROSECONDS_PER_NUMBER 0.05

/* The marks of a derivative, to follow the name of an unknown. */
static inline const char *primes(int derivative)
{
    static const char MOST[] = "''''''''''''''''";
    _Static_assert(sizeof MOST == MAX_ORDER + 1, "one for each order");
    return MOST + MAX_ORDER - derivative;
}

static inline const char *singularity_name(singularity_type type)
{
    return (const char *[]){"A", "B", "C", "other"}[type];
}

#endif
