/* Checks that the tests of eigenvalues share. */
#ifndef DTMM_TESTS_SOLVER_TASKS_EIGEN_EXPECT_H
#define DTMM_TESTS_SOLVER_TASKS_EIGEN_EXPECT_H

#include "tests/support/jobs.h"
#include "tests/support/random.h"

#include <criterion/criterion.h>

/* A job's format, from the members that come before `eigen` and those of `eigen` after its parameter, E. */
#define EIGEN(problem, choice) "{`task`: `eigen`, " problem ", `eigen`: {`parameter`: `E`, " choice "}}"

#define UNIT_STRING "`domain`: [0, 1], `conditions`: [`y(0) = 0`, `y(1) = 0`]"

#define VALUES(...) (const cplx[]){__VA_ARGS__}, sizeof((const cplx[]){__VA_ARGS__}) / sizeof(cplx)

/* The eigenvalues are the expected ones, to within 1e-11 of the largest and within 10 times the estimate, and
 * the only warning is the one named, if any. Releases the answer. */
void expect_eigenvalues(json_t *reply, const char *warning, const cplx *expected, size_t count);

/* The same against the eigenvalues of another answer, less `shift`, and to within both estimates. Releases
 * both. */
void expect_same_eigenvalues(json_t *reply, json_t *other, cplx shift);

void expect_only_warning(const json_t *reply, const char *warning);

/* A refusal points at this field, and its detail holds these words. Releases the answer. */
void expect_cause(json_t *reply, const char *pointer, const char *cause);

/* A power of 10 whose exponent is uniform between two. */
static inline double decades(unsigned short *rng, double low, double high)
{
    return pow(10, uniform(rng, low, high));
}

/* The root of f(x, context) between two values at which its signs differ. */
double root_between(double (*f)(double, const double *), const double *context, double low, double high);

#endif
