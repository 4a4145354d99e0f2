/* The output `singularities`: the place of each turning point, with the paper's type. */
#ifndef DTMM_SOLVER_PAPER_OUTPUTS_SINGULARITIES_H
#define DTMM_SOLVER_PAPER_OUTPUTS_SINGULARITIES_H

#include "solver/paper/singular/turning_points.h"
#include "solver/result.h"

bool singularities_output(const route *r, const turning_point_list *points, result *out);

#endif
