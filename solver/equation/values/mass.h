/* The mass matrix of a system as it was written: the factor that the highest derivative of unknown j has in
 * equation i, at [i + size j]. It is kept for the tasks eigen and scatter alone. */
#ifndef DTMM_SOLVER_EQUATION_VALUES_MASS_H
#define DTMM_SOLVER_EQUATION_VALUES_MASS_H

#include "solver/equation/equation.h"

/* The count of the equations and of the unknowns, with the eliminated and the hidden ones. */
int equation_mass_size(const equation *eq);

/* At one place of a piece, which may be an outside one, and with its errors. False if it is not finite. */
bool equation_mass_at(const equation *eq, const piece *p, double along, cplx *mass, double *noise);

/* Taylor coefficients in x, at out[entry * terms + d], with NaN for one that does not exist: of the mass
 * matrix, and of the entries of any equation. */
void equation_mass_series(const equation *eq, const piece *p, double along, int terms, cplx *out);
void equation_entry_series(const equation *eq, const piece *p, double along, int terms, cplx *out);

#endif
