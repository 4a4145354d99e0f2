/* The size of a matrix's eigenvalues, from the moduli of its entries alone. No change of units changes it. */
#ifndef DTMM_SOLVER_BASE_PERRON_H
#define DTMM_SOLVER_BASE_PERRON_H

/* The largest eigenvalue, to about a tenth, of an n x n matrix without negative entries. For the moduli of
 * another matrix it bounds all its eigenvalues. */
double matrix_perron_root(int n, const double *sizes);

/* The square root of the same for the squares of the entries. That is about the largest eigenvalue, were
 * their signs at random, and it is exact for y'' = -k^2 y. */
double matrix_typical_root(int n, const double *sizes);

#endif
