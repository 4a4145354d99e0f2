/* The fields of a result: what each is called, its shape, and which jobs can have it. Reading `outputs`,
 * bounding a result's size and both writers work from this one table. */
#ifndef DTMM_API_BASE_OUTPUTS_H
#define DTMM_API_BASE_OUTPUTS_H

#include "solver/problem.h"

typedef enum { ENTRY_COMPLEX, ENTRY_REAL, ENTRY_PLACE, ENTRY_BOOLEAN, ENTRY_SINGULARITY } entry_kind;

typedef enum {
    EXTENT_NONE,
    EXTENT_ORDER,
    EXTENT_STATES,      /* the order again, where the entries are those of the state and not roots */
    EXTENT_DERIVATIVES, /* the order less 1 */
    EXTENT_UNKNOWNS,    /* an axis that only a system has */
    EXTENT_SOURCES,     /* the unknowns again, as the channels in which a wave comes in: only in `scatter` */
    EXTENT_SAMPLES,
    EXTENT_LAYERS,
    EXTENT_EIGENVALUES,
    EXTENT_PARTNERS,  /* the eigenvalues again, as the columns of a matrix whose rows they are too */
    EXTENT_ELEMENTS,  /* written by name, not as a list */
    EXTENT_SOLUTIONS, /* stands for the first axis of whichever solutions the job samples: see `extents` */
    EXTENT_KINDS
} extent;

enum { MAX_RANK = 3 };

/* In bytes. Every point of a sweep repeats the names, and the limit on a result counts only numbers. */
enum { LONGEST_ELEMENT_NAME = 100 };

typedef enum {
    GIVEN_ON_REQUEST,
    GIVEN_BY_DEFAULT,
    GIVEN_WITH_ELEMENTS,   /* by default, if the job names any */
    GIVEN_WITHOUT_SOLUTION /* by default, unless the job picks out one solution */
} output_default;

#define TASK_BIT(t) (1U << (t))

typedef struct {
    const char *group; /* the object that holds the field, or NULL; a group's fields are neighbours */
    const char *name;
    entry_kind kind;
    extent shape[MAX_RANK];
    unsigned tasks; /* TASK_BIT of each task that has the field */
    output_default given;
    bool needs_solution; /* in the task `solve`: initial data or conditions */
} output_field;

extern const output_field OUTPUT_FIELDS[OUTPUT_COUNT];

/* Every field of the group `samples`. */
#define SAMPLED_OUTPUTS (OUTPUT_BIT(OUTPUT_COUNT) - OUTPUT_BIT(OUT_SAMPLES_X))

static inline output first_output(output_set set)
{
    return (output)__builtin_ctzll(set);
}

/* The length of each extent in one job. An axis that the job does not have counts as 1. */
typedef struct {
    size_t of[EXTENT_KINDS];
    extent solutions; /* what EXTENT_SOLUTIONS stands for */
} extents;

/* The first axis of `samples.y` if the job picks out one solution, else of its eigenfunctions or its basis.
 */
extent solutions_extent(const problem *p);

/* EXTENT_NONE past the field's last axis. */
static inline extent axis_of(const output_field *field, int axis, const extents *sizes)
{
    return field->shape[axis] == EXTENT_SOLUTIONS ? sizes->solutions : field->shape[axis];
}

/* How many numbers these outputs come to, `scaled` aside. */
double outputs_size(output_set outputs, const extents *sizes);

#endif
