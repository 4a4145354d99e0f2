/* The curve through a table's rows: on each gap a polynomial in the distance from the row before it. */
#ifndef DTMM_SOLVER_FORMULA_FUNCTIONS_INTERPOLATION_H
#define DTMM_SOLVER_FORMULA_FUNCTIONS_INTERPOLATION_H

#include "solver/formula/functions/dataset.h"

/* Given the values and their noise in the first column of `content`, fills in the others with theirs. */
bool interpolate(workspace *work, const dataset *layout, dataset *content);

#endif
