/* Products and powers of the 2 x 2 matrices of layers, with their errors. */
#ifndef DTMM_SOLVER_LAYERS_STACK_PRODUCT_H
#define DTMM_SOLVER_LAYERS_STACK_PRODUCT_H

#include "solver/equation/equation.h"

/* The matrix of one layer or of many, by columns: (re + i im +- error) 2^exponent. Its determinant is 1. */
typedef struct {
    double re[4], im[4], error[4];
    double exponent;
} transfer;

/* The product of `count` entries of an equation's pieces, given the matrices of those that are not heads,
 * into matrices[0]. It overwrites the others. With `real`, imaginary parts are known to be 0. */
SIMD_DECLARE(bool, stack_multiply, workspace *work, const piece *pieces, size_t count, bool real,
             transfer *matrices);

#endif
