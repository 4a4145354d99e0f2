/* What a solve returns. All of it lives in the workspace's memory. */
#ifndef DTMM_SOLVER_RESULT_H
#define DTMM_SOLVER_RESULT_H

#include "solver/base/scaled.h"
#include "solver/base/workspace.h"
#include "solver/problem.h"

/* A number or an array, by rows. Entry i is (re[i] + i im[i]) 2^exponent[i]; a NaN in `re` marks an entry
 * that does not exist. Real outputs use the real part, and `stable` is 0 or 1. */
typedef struct {
    int rank;
    size_t shape[3];
    size_t count;
    double *re, *im, *exponent;
} quantity;

typedef enum { SINGULARITY_A, SINGULARITY_B, SINGULARITY_C, SINGULARITY_OTHER } singularity_type;

typedef struct {
    cplx x;
    singularity_type type;
} singularity;

typedef struct {
    const char *code, *message;
    output field; /* whose accuracy the message is about; OUTPUT_COUNT for none */
} warning;

enum { MAX_WARNINGS = 8 };

typedef struct {
    int order;
    bool complex_path;              /* every x has an imaginary part to report */
    quantity *fields[OUTPUT_COUNT]; /* a wanted field that stays NULL does not exist */
    output_set omitted; /* wanted fields that have no meaning with these ends, and are left out altogether */
    const singularity *singularities; /* OUT_SINGULARITIES */
    size_t singularity_count;
    double error_estimate; /* finite */
    output least_accurate; /* the field that it belongs to */
    size_t panels;
    warning warnings[MAX_WARNINGS];
    int warning_count;
} result;

/* A quantity of zeros with the first `rank` of the three extents. */
quantity *quantity_new(workspace *work, int rank, size_t first, size_t second, size_t third);

static inline scaled quantity_get(const quantity *q, size_t i)
{
    return scaled_make(CMPLX(q->re[i], q->im[i]), q->exponent[i]);
}

static inline void quantity_set(quantity *q, size_t i, scaled z)
{
    q->re[i] = creal(z.mantissa);
    q->im[i] = cimag(z.mantissa);
    q->exponent[i] = z.exponent;
}

bool result_set_number(workspace *work, result *r, output o, scaled z);
void result_warn(result *r, const char *code, const char *message); /* once a code; keeps the pointers */
void result_warn_of(result *r, const char *code, output field, const char *message);

/* Every field reports its error here. The largest is kept, and NaN counts as huge. */
void result_book_error(result *r, output field, double relative_error);

#endif
