/* Assertions on answers that the paper's tests share. */
#ifndef DTMM_TESTS_SOLVER_PAPER_EXPECT_H
#define DTMM_TESTS_SOLVER_PAPER_EXPECT_H

#include "tests/support/jobs.h"

#include <criterion/criterion.h>

/* The entries by rows, within a tolerance relative to the largest. */
#define EXPECT_ENTRIES(r, path, tolerance, ...) \
    expect_entries(r, path, tolerance, (cplx[]){__VA_ARGS__}, sizeof((cplx[]){__VA_ARGS__}) / sizeof(cplx))

void expect_entries(const json_t *r, const char *path, double tolerance, const cplx *expected, size_t count);

/* The largest difference in a field between two answers, over its largest entry in the second. */
double distance_between(const json_t *r, const json_t *exact, const char *path);

void expect_same(const json_t *r, const json_t *exact, const char *path, double tolerance);

#endif
