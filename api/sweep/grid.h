/* The points of a sweep. A job without one is a grid with no axes and one point. */
#ifndef DTMM_API_SWEEP_GRID_H
#define DTMM_API_SWEEP_GRID_H

#include "api/read/request.h"
#include "solver/equation/model.h"

typedef struct {
    const char *name;
    cplx *values;
    size_t count;
    bool is_complex;
} axis;

typedef struct {
    axis axes[MAX_SWEPT];
    size_t axis_count;
    size_t points;
} grid;

/* Works out the value of every step of the axes, in work->memory. */
bool grid_lay_out(workspace *work, const request *asked, const model *m, grid *out);

/* The parameters at a point. The first axis varies slowest. */
void grid_point(const grid *g, size_t index, cplx swept[MAX_SWEPT]);

#endif
