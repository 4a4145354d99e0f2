/* A problem with a closed form is written once, in a variable t of order 1. A frame poses it as a user might:
 * shifted, in units of any size, mirrored, and from either end. */
#ifndef DTMM_TESTS_SOLVER_TASKS_FRAMES_H
#define DTMM_TESTS_SOLVER_TASKS_FRAMES_H

#include "tests/support/random.h"

#include <stdbool.h>

/* Part of a job, returned by value so that it can stand in the arguments of a format. */
typedef struct {
    char text[2000];
} phrase;

phrase phrase_of(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* x = shift + length t. Jobs know these as the parameters a, L and U, and the function t(x). */
typedef struct {
    double shift, length; /* a negative length mirrors the problem */
    double unit;          /* of the eigenvalue, or of whatever else a test wants to scale */
    bool backward;        /* the domain starts at the larger t */
} frame;

/* Each of shifting, scaling, mirroring and going backward is drawn with a chance of a half. */
frame random_frame(unsigned short *rng);

double frame_x(frame f, double t);
long double frame_t(frame f, double x);

/* Where a sample or an end that was meant for t really lies, since its x is rounded. */
long double frame_sampled(frame f, double t);

/* The place t, which may be infinite, as it is written in a condition. */
phrase frame_place(frame f, double t);

/* The members `parameters`, `functions` and `domain`, for t from `low` to `high`. */
phrase frame_members(frame f, double low, double high);

/* The member `samples`, at `count` values of t. */
phrase frame_samples(frame f, const double *t, int count);

#endif
