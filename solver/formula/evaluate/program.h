/* Straight-line code for one way that the switches stand, and the ways to run it.
 *
 * Instruction i writes register i. Every evaluator runs the first `count` instructions. */
#ifndef DTMM_SOLVER_FORMULA_EVALUATE_PROGRAM_H
#define DTMM_SOLVER_FORMULA_EVALUATE_PROGRAM_H

#include "solver/base/scaled.h"
#include "solver/formula/evaluate/bindings.h"
#include "solver/formula/evaluate/interval.h"

typedef struct {
    uint8_t op, flags; /* of VARIES, SWEPT and EIGEN */
    uint16_t column;
    int node;
    int a, b; /* registers, alike for a function of one; for a load its slot or cell, and its dataset */
    cplx number;
    double noise; /* of the number */
} instruction;

typedef struct {
    const instruction *code;
    int count;
    const int *results; /* the register of each root */
    int main_count;     /* the instructions that the coefficients, the forcing and the flux need */
    bool varies;        /* any of those */
    bool has_cut;       /* any of those that vary */
    unsigned inputs;    /* SWEPT and EIGEN, if any of those depends on them */
    bool may_hide;
    int cell_count; /* the switches whose values it loads */
} program;

/* All that a program reads, besides the place. */
typedef struct {
    const instruction *code;
    int count;
    const double *cells;
    const bindings *bindings;
    bool complex_path;
    double from; /* x = start + direction (along - from); on a real path both start and from are 0 */
    cplx start, direction;
    bool exact_place; /* noise leaves out the rounding of x itself */
} setting;

static inline cplx setting_x(const setting *s, double along)
{
    return s->start + s->direction * (along - s->from);
}

static inline cplx load(const instruction *in, const bindings *b, const double *cells)
{
    if (in->op == OP_NUMBER)
        return in->number;
    if (in->op == OP_INPUT)
        return b->values[in->a];
    if (in->op == OP_FLOOR)
        return cells[in->a];
    const dataset *set = b->sets[in->b];
    return set ? set->entries[(long)cells[in->a] * set->width + in->column] : NAN;
}

static inline double load_noise(const instruction *in, const bindings *b, const double *cells)
{
    if (in->op == OP_ENTRY)
        return dataset_noise(b->sets[in->b], (size_t)(long)cells[in->a], in->column);
    return in->op == OP_INPUT ? b->noise[in->a] : in->noise;
}

enum { MOST_TERMS = 32 }; /* of a Taylor series, with room to cancel a removable singularity */

/* Room for the registers of every evaluator. */
typedef struct {
    nodal *vectors;
    bool *imaginary; /* whether a vector's imaginary part is set */
    cplx *values;
    double *noise;
    void *extra; /* EXTRA_BYTES a register, for whichever evaluator ran last */
    workspace *work;
} registers;

/* Callers count the time of a run by its instructions. A special function adds that of its own values. */
static inline void charge_values(const registers *r, operation op, cplx a, cplx b, int count)
{
    if (op >= OP_ERFC)
        r->work->credit -= count * elementary_cost(op, a, b);
}

enum { EXTRA_BYTES = 512 };

bool registers_take(workspace *work, size_t count, registers *out);

/* Fills r->values and, if asked, r->noise. */
void scalar_run(const setting *s, double along, bool with_noise, const registers *r);

/* The same at the end of a piece: a function whose argument lies on its branch cut takes the side that it has
 * at `inside`, and the root of what is 0 but for rounding is 0. */
void scalar_run_beside(const setting *s, double along, double inside, const registers *r);

/* Fills r->values again without overflow or underflow in between, for quotients such as exp(x)/cosh(x). Gives
 * the registers with their exponents. */
const scaled *wide_run(const setting *s, double along, const registers *r);

/* The same for one register, with what the roundings inside the formula do to it. That of x is left out. */
estimate wide_estimate(const setting *s, double along, int reg, const registers *r);

/* Encloses each register on [from, to], and its derivative by `along`. Runs scalar_run at the middle. */
void range_run(const setting *s, double from, double to, const registers *r, box **values, box **slopes);

/* After a scalar run with noise: Taylor series in x, at [register * terms], with NaN for what does not exist.
 * Each quotient 0/0 costs as many terms at the top as its zero has order. */
const cplx *taylor_run(const setting *s, int terms, double scale, const registers *r);

/* The Taylor series at `at` of a function of one argument, or of one whose exponent or order is `fixed`. */
void taylor_of_function(operation op, cplx at, cplx fixed, int terms, cplx *out);

/* out = a b and out = a / b, for series. */
void series_multiply(const cplx *a, const cplx *b, int terms, cplx *out);
void series_divide(const cplx *a, const cplx *b, int terms, cplx *out);

#endif
