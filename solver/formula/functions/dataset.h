/* Tables and layers, as numbers.
 *
 * Each such function has two datasets: its layout, which says what cell an argument falls in, and its
 * content. They are apart so that sweeping a layer's value leaves the pieces of the path alone. A table's
 * cells are the gaps between its rows, ascending. A stack's are `before`, each layer as it is written (not as
 * it is repeated), and `after`. */
#ifndef DTMM_SOLVER_FORMULA_FUNCTIONS_DATASET_H
#define DTMM_SOLVER_FORMULA_FUNCTIONS_DATASET_H

#include "solver/base/workspace.h"
#include "solver/formula/functions/noise.h"
#include "solver/problem.h"

enum { DEEPEST_STACK = 32 };

/* The columns of a stack's layout: which formula gives the value (0: the content does), whether the argument
 * is held at an end of the stack, and at which. A table's layout has the knot alone; its content has the
 * coefficients of a polynomial in the distance from the knot. */
enum { COLUMN_SHAPE, COLUMN_HELD, COLUMN_HELD_AT, STACK_COLUMNS };

/* A layer, or a group of them, that has some thickness. */
typedef struct stack_part {
    double offset;       /* from the start of the repeat that holds it */
    double period;       /* the thickness of one repeat */
    double period_noise; /* of a layer whose thickness is a formula */
    size_t repeat;
    size_t first_layer, layers_per_repeat; /* with repeats written out, within the repeat that holds it */
    int cell;
    const struct stack_part *parts;
    size_t part_count;
} stack_part;

typedef struct {
    const function *source;
    cplx *entries; /* a row of `width` for each cell */
    double *noise; /* of each entry; NULL if all are exact */
    int width;
    size_t cell_count;

    /* Of a layout alone. */
    double start, end;
    bool descending;  /* a table's rows, as given */
    stack_part whole; /* a stack */
    int first, last;  /* the cells that reach a stack's ends */
} dataset;

/* What is fixed about a table or stack when it is compiled. */
typedef struct {
    const function *source;
    value **cells;     /* a stack's values */
    const int *shapes; /* for each, its COLUMN_SHAPE */
    size_t cell_count;
} dataset_plan;

/* Gives the number that a value stands for and the noise of its formula, if it is one, or sets the fault. */
typedef struct {
    bool (*read)(workspace *work, const void *context, const value *v, estimate *out);
    const void *context;
} value_reader;

bool dataset_read_real(workspace *work, value_reader reader, const value *v, const char *what, double *out,
                       double *noise);

const dataset *table_layout(workspace *work, const dataset_plan *plan, value_reader reader);
const dataset *table_content(workspace *work, const dataset *layout, value_reader reader);
const dataset *stack_layout(workspace *work, const dataset_plan *plan, value_reader reader);
const dataset *stack_content(workspace *work, const dataset_plan *plan, const dataset *layout,
                             value_reader reader);

/* A switch gives `value` for arguments from low to high. Outside a table the value is NaN. */
typedef struct {
    double value, low, high;
} cell;

/* One repeat of a group, and the repeats before and after it. */
typedef struct {
    const stack_part *group;
    double base; /* where the first repeat starts */
    double low, high;
    size_t before, after;
} stack_level;

typedef struct {
    cell cell;
    double thickness, thickness_noise;
    size_t layer; /* SIZE_MAX outside the stack */
    int depth;
    stack_level levels[DEEPEST_STACK + 1]; /* the groups round it, outermost first */
} stack_place;

/* On a boundary these take the upper cell, except at a table's last row. */
cell table_find(const dataset *layout, double x);
void stack_find(const dataset *layout, double x, stack_place *out);

static inline double dataset_noise(const dataset *set, size_t row, int column)
{
    return set && set->noise ? set->noise[row * set->width + column] : 0;
}

/* How far rounding may have moved a boundary near x. */
static inline double dataset_margin(const dataset *layout, double x)
{
    return 4 * DBL_EPSILON * (fabs(x) + (layout->source->kind == FUNCTION_LAYERS ? fabs(layout->start) : 0));
}

/* Refuses the argument x, which is outside a table or not real. */
bool dataset_refuse(workspace *work, const dataset *layout, cplx x);

#endif
