/* A problem as the user stated it: plain data, which the caller fills in and keeps alive. docs/interface.md
 * gives the meaning of each field. */
#ifndef DTMM_SOLVER_PROBLEM_H
#define DTMM_SOLVER_PROBLEM_H

#include "solver/base/fault.h"

#include <stdint.h>

/* A number or a formula. */
typedef struct {
    const char *text; /* UTF-8; NULL for a plain number */
    cplx number;
    origin where;
    const int *positions; /* of text that was translated or cut from a longer one: see notation/translate.h */
    bool dotted;          /* as that translation says */
    bool given;           /* false: the field was left out */
    int slot;             /* belongs to model_compile */
} value;

typedef struct {
    value *items; /* NULL: the field was left out */
    size_t count;
} value_list;

typedef struct {
    const char *name;
    value value;
} parameter;

typedef enum { INTERPOLATE_LINEAR, INTERPOLATE_CUBIC, INTERPOLATE_PCHIP } interpolation;

/* One layer, or, when `layers` is not NULL, a group of layers that is repeated. */
typedef struct layer {
    value thickness, value;
    size_t repeat;
    struct layer *layers;
    size_t layer_count;
} layer;

typedef struct {
    const char *name;
    origin where;
    enum { FUNCTION_FORMULA, FUNCTION_TABLE, FUNCTION_LAYERS } kind;
    value formula;

    value_list x, values; /* of equal length, at least 2 */
    interpolation interpolation;

    value start, before, after;
    layer *layers;
    size_t layer_count;
} function;

typedef enum { TASK_SOLVE, TASK_SCATTER, TASK_EIGEN, TASK_FLOQUET } task;
typedef enum { METHOD_AUTO, METHOD_KERNEL, METHOD_EXPONENT, METHOD_DYSON, METHOD_JUMP } method;
/* A word in place of a list holds for both ends. */
typedef enum {
    CONDITIONS_NONE,
    CONDITIONS_LISTED,
    CONDITIONS_PERIODIC,
    CONDITIONS_DECAYING,
    CONDITIONS_BOUNDED,
    CONDITIONS_OUTGOING,
    CONDITIONS_DIRICHLET,
    CONDITIONS_NEUMANN
} condition_kind;

typedef enum {
    OUT_TRANSFER_MATRIX,
    OUT_WAVENUMBERS_START,
    OUT_WAVENUMBERS_END,
    OUT_DETERMINANT_COMPUTED,
    OUT_DETERMINANT_CLOSED_FORM,
    OUT_STATE_MATRIX,
    OUT_WRONSKIAN_COMPUTED,
    OUT_WRONSKIAN_CLOSED_FORM,
    OUT_EXPONENT_MATRIX,
    OUT_SINGULARITIES,
    OUT_REFLECTION,
    OUT_TRANSMISSION,
    OUT_REFLECTANCE,
    OUT_TRANSMITTANCE,
    OUT_ABSORPTANCE,
    OUT_LOG10_TRANSMITTANCE,
    OUT_LAYER_ABSORPTANCE,
    OUT_EIGENVALUES,
    OUT_ELEMENTS,
    OUT_MULTIPLIERS,
    OUT_EXPONENTS,
    OUT_MONODROMY,
    OUT_DISCRIMINANT,
    OUT_STABLE,
    OUT_SAMPLES_X,
    OUT_SAMPLES_Y,
    OUT_SAMPLES_BASIS,
    OUT_SAMPLES_DERIVATIVES,
    OUT_SAMPLES_STATE,
    OUT_SAMPLES_WRONSKIAN,
    OUT_SAMPLES_WAVENUMBERS,
    OUT_SAMPLES_ENVELOPES,
    OUT_SAMPLES_KERNEL,
    OUT_SAMPLES_EIGENFUNCTIONS,
    OUT_SAMPLES_AMPLITUDE,
    OUT_SAMPLES_MIDLINE,
    OUT_SAMPLES_FREQUENCY,
    OUT_SAMPLES_POTENTIAL,
    OUTPUT_COUNT
} output;

typedef uint64_t output_set;
#define OUTPUT_BIT(o) ((output_set)1 << (o))

/* The outline of a sampled solution: what is left of it when its waves are too fast to be drawn. */
#define OUTLINE_OUTPUTS \
    (OUTPUT_BIT(OUT_SAMPLES_AMPLITUDE) | OUTPUT_BIT(OUT_SAMPLES_MIDLINE) | OUTPUT_BIT(OUT_SAMPLES_FREQUENCY))

typedef struct {
    const char *parameter; /* NULL: it is inferred */
    size_t first, count;   /* count is 0 with `range` */
    value_list range;
    value near;
    value weight;        /* a formula in the variable, by which eigenfunctions are normalised */
    parameter *elements; /* named formulas in the variable, whose matrix elements are wanted */
    size_t element_count;
} eigen_request;

enum { MAX_SWEPT = 2 };

typedef struct {
    int order; /* of a system; no derivative is above MAX_ORDER either */
    size_t formula_bytes, formula_depth;
    size_t layers; /* with repeats written out; also bounds the switching points */
    size_t result_numbers;
} problem_limits;

typedef struct {
    /* One of four: an equation, its coefficients, the equations of a system, or a system's matrix. */
    value equation;
    value_list coefficients;
    value forcing;
    value_list equations;
    value_list unknowns; /* names, as text; may be left out */
    value_list matrix;   /* by rows */
    size_t matrix_order;
    value_list forcings; /* one a row; may be left out */

    const char *variable; /* NULL: it is inferred */
    parameter *parameters;
    size_t parameter_count;
    function *functions;
    size_t function_count;
    const char *swept[MAX_SWEPT]; /* parameters whose values come with each solve */
    size_t swept_count;

    value_list domain;
    value_list initial, initial_envelope;
    condition_kind condition_kind;
    value_list conditions;
    size_t sample_count;      /* 0: none */
    value_list sample_points; /* left out: evenly spaced */

    task task;
    output_set outputs;  /* defaults filled in, and all of them fit the task and the data given */
    bool outputs_listed; /* they are the user's own choice, so none may be left out for an open end */
    bool si_constants;   /* hbar, eV and the like are defined */
    double tolerance;
    method method;
    size_t terms, steps;
    value jump_width;
    value substitute; /* a formula in the variable */
    bool normal_form; /* instead of `substitute` */
    bool from_right;
    eigen_request eigen;
    problem_limits limits;
} problem;

/* Whether it is stated as a system, even of one equation. Its outputs then have an axis for the unknowns. */
static inline bool problem_is_system(const problem *p)
{
    return p->equations.items || p->matrix.items;
}

/* Whether the task `solve` or `scatter` has one solution to report, rather than a basis. */
static inline bool picks_solution(const problem *p)
{
    return p->task == TASK_SCATTER || p->initial.items || p->initial_envelope.items ||
           p->condition_kind != CONDITIONS_NONE;
}

static inline bool problem_wants(const problem *p, output o)
{
    return (p->outputs & OUTPUT_BIT(o)) != 0;
}

static inline bool wants_outline(const problem *p)
{
    return (p->outputs & OUTLINE_OUTPUTS) != 0;
}

/* The sampled solutions that an outline describes. */
static inline output outlined_output(const problem *p)
{
    return p->task == TASK_EIGEN ? OUT_SAMPLES_EIGENFUNCTIONS
           : picks_solution(p)   ? OUT_SAMPLES_Y
                                 : OUT_SAMPLES_BASIS;
}

static inline bool wants_eigenfunctions(const problem *p)
{
    return problem_wants(p, OUT_SAMPLES_EIGENFUNCTIONS) || problem_wants(p, OUT_ELEMENTS);
}

/* The first of these outputs that the problem wants. It must want one. */
static inline output first_wanted(const problem *p, output_set among)
{
    return (output)__builtin_ctzll(p->outputs & among);
}

#endif
